package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

func init() {
	runPrinters["vary"] = func(c *cli.Context, run store.Run) error {
		result, err := host.StoredVaried(run)
		if err != nil {
			return err
		}
		return printVaried(c, result)
	}
}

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
	return printVaried(c, result)
}

func printVaried(c *cli.Context, result *host.Varied) error {
	warnOf(c, result.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, result)
	case formatCSV:
		return results.VariedCSV(c.App.Writer, result)
	}
	context := words.Counted(len(result.Rows), "run")
	if result.Generated {
		context += ", on generated data"
	}
	printBrief(c.App.Writer, result.Brief(), context+", from "+result.Scenario+".")
	printAssumptions(c.App.Writer, result.Audit, result.Run)
	return nil
}
