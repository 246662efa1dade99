package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func varyFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "vary", Usage: "compare values of a numeric scenario key, as `KEY=V1,V2`; several give every combination"}
}

func runVaried(c *cli.Context, request host.Variable) error {
	for _, other := range []string{"all", "trace"} {
		if c.IsSet(other) {
			return usageErrorf("--vary does not go with --%s, which is for one run", other)
		}
	}
	result, err := withSession(c, func(s *host.Session) (*host.Varied, error) {
		return s.Vary(c.Context, request, c.StringSlice("vary"))
	})
	if _, refused := errors.AsType[host.VaryError](err); refused {
		return usageErrorf("--vary: %w", err)
	} else if err != nil {
		return err
	}
	return printResult(c, results.Varied(result))
}
