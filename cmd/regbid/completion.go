package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/marketdata"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and flags",
		ArgsUsage: "bash|zsh|fish|powershell",
		Description: cmdline.Describe("Put the line for your shell into its start-up file.",
			"source <(regbid completion bash)", "source <(regbid completion zsh)", "regbid completion fish | source",
			"regbid completion powershell | Out-String | Invoke-Expression"),
		Action: func(c *cli.Context) error {
			if c.Args().First() == "words" {
				fmt.Fprintln(c.App.Writer, strings.Join(cmdline.NextWords(newApp(nil, nil, nil), c.Args().Tail(), flagValues()), "\n"))
				return nil
			}
			script := cmdline.CompletionScripts[c.Args().First()]
			if script == "" || c.NArg() > 1 {
				return usageErrorf("completion needs one of: bash, zsh, fish, powershell")
			}
			fmt.Fprint(c.App.Writer, script)
			return nil
		},
	}
}

func flagValues() map[string][]string {
	return map[string][]string{
		"--format": {printing.Table, printing.JSON, printing.CSV},
		"--iso":    marketdata.ISOs(),
		"--market": {marketdata.RealTime, marketdata.DayAhead},
		"--series": marketdata.SeriesNames(),
	}
}
