package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// warnOf prints a result's warnings, and its assumptions too where the format has no room for them.
func warnOf(c *cli.Context, audit host.Audit) {
	for _, warning := range audit.Warnings {
		warnf(c, "%s", warning)
	}
	if outputFormat(c) == formatCSV {
		for _, assumption := range audit.Assumptions {
			fmt.Fprintln(c.App.ErrWriter, "assumed:", words.Printable(assumption))
		}
	}
}
