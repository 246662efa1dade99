package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// printBids prints a ranking or an evaluation in the format asked for.
func printBids(c *cli.Context, ranking *host.Ranking, printTable func()) error {
	warnOf(c, ranking.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, ranking)
	case formatCSV:
		return results.BidsCSV(c.App.Writer, ranking)
	}
	printTable()
	return nil
}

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

func hourLine(r *host.Ranking) string {
	when := map[string]string{"given": "Given prices", "example": "Example prices"}[r.PriceSource]
	if !r.Hour.IsZero() {
		when = words.Local(r.Hour, results.Zone(r.Audit)) + " (" + r.Hour.UTC().Format("15:04 MST") + ")"
	}
	if r.PriceSource == "forecast" {
		when += ", forecast"
	}
	if r.Generated {
		when += ", on generated data"
	}
	energy := words.Fixed(r.EnergyUSDPerMWh, 2) + " $/MWh"
	if retail := r.RetailUSDPerMWh; retail != nil && words.Fixed(*retail, 2) != words.Fixed(r.EnergyUSDPerMWh, 2) {
		energy += " (retail " + words.Fixed(*retail, 2) + ")"
	}
	return fmt.Sprintf("%s: energy %s, reserve %.2f $/MW, rules %s", when, energy, r.ReserveUSDPerMW, r.Rules)
}

// printAssumptions closes a table. A run of 0 was not stored.
func printAssumptions(w io.Writer, audit host.Audit, run int64) {
	fmt.Fprintln(w, "\n"+styled(w, styleBold, "Assumed"))
	for _, assumption := range audit.Assumptions {
		printHanging(w, "- ", assumption)
	}
	if run > 0 {
		fmt.Fprintf(w, "\nStored as run %d; `regbid report %d -o report.html` charts it.\n", run, run)
	}
}

func dollars[T ~float64](x T) string {
	if text, negative := strings.CutPrefix(words.Fixed(x, 2), "-"); negative && text != "" {
		return "-$" + text
	}
	return "$" + words.Fixed(x, 2)
}
