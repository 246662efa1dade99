package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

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
		return printJSON(c.App.Writer, result)
	case formatCSV:
		return printVariedCSV(c.App.Writer, result)
	}
	printVariedTable(c.App.Writer, result)
	return nil
}

func printVariedCSV(w io.Writer, result *host.Varied) error {
	var header []string
	for _, key := range result.Keys {
		header = append(header, key.Path)
	}
	out := newCSV(w, append(header, "cash_usd", "occupant_cost_usd", "net_benefit_usd", "net_benefit_noise_usd", "payment_usd", "bill_change_usd",
		"demand_change_usd", "wear_usd", "fee_usd", "energy_kw", "reserve_kw", "score", "hours", "hours_sold", "strategy", "generated", "run")...)
	for _, row := range result.Rows {
		var cells []any
		for _, key := range result.Keys {
			cells = append(cells, key.Number(row))
		}
		for _, figure := range []host.Figure{row.CashUSD, row.OccupantCostUSD, row.NetBenefitUSD, row.NoiseUSD, row.PaymentUSD, row.BillChangeUSD,
			row.DemandChangeUSD, row.WearUSD, row.FeeUSD, row.EnergyKW, row.ReserveKW, row.Score} {
			cells = append(cells, knownOrNil(figure))
		}
		out.add(append(cells, row.Hours, row.HoursSold, row.Strategy, result.Generated, row.Run)...)
	}
	return out.flush()
}

func printVariedTable(w io.Writer, result *host.Varied) {
	headline, lead := result.Verdict(dollars)
	for _, line := range wrap(printable(headline), pageWidth) {
		fmt.Fprintln(w, styled(w, styleBold, line))
	}
	if result.Generated {
		lead += " It rests on generated data."
	}
	printParagraph(w, "%s", lead)
	fmt.Fprintln(w)

	var columns []column
	for _, key := range result.Keys {
		columns = append(columns, numberColumn(twoLines(result.ShortName(key))))
	}
	figures := result.Columns()
	for _, figure := range figures {
		columns = append(columns, numberColumn(strings.TrimSpace(figure.Title+"\n"+figure.Unit)))
	}
	mixed := len(result.Strategies()) > 1
	if columns = append(columns, numberColumn("Run")); mixed {
		columns = append(columns, textColumn("Strategy"))
	}
	t := newTable(columns...)
	for _, row := range result.Rows {
		var cells []string
		for _, key := range result.Keys {
			cells = append(cells, row.Values[key.Path].String())
		}
		for _, figure := range figures {
			cells = append(cells, fixed(figure.Of(row), figure.Decimals))
		}
		t.add(slices.Concat(cells, []string{strconv.FormatInt(row.Run, 10), row.Strategy})[:len(columns)]...)
	}
	t.print(w)
	printAssumptions(w, result.Audit, result.Run)
}

// twoLines breaks a long key near its middle, so that the table fits the page.
func twoLines(key string) string {
	const longest = 12
	if at := strings.LastIndexAny(key[:min(len(key), len(key)/2+3)], "._"); len(key) > longest && at > 0 {
		return key[:at+1] + "\n" + key[at+1:]
	}
	return key
}
