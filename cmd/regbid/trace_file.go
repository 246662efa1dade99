package main

import (
	"bytes"
	"io"

	"github.com/urfave/cli/v2"
)

func traceFlag(of string) cli.Flag {
	return &cli.StringFlag{Name: "trace", TakesFile: true, Usage: "write every step of " + of + " to a CSV `FILE`"}
}

// withTrace gives work the file that --trace names, or nil. The file is written whole or not at all, and replaces only another trace.
func withTrace(c *cli.Context, work func(io.Writer) error) error {
	path := c.String("trace")
	switch {
	case !c.IsSet("trace"):
		return work(nil)
	case path == "" || path == "-":
		return usageErrorf("--trace needs a file's name, as the result goes to standard output")
	}
	isTrace := func(_ string, start []byte) bool {
		return bytes.HasPrefix(start, []byte("time_utc,signal,energy_kw,reserve_kw,"))
	}
	var workErr error
	err := saveFile(path, "a trace", isTrace, func(w io.Writer) error {
		workErr = work(w)
		return workErr
	})
	if workErr != nil {
		return workErr
	}
	return err
}
