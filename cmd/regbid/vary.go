package main

import (
	"errors"
	"io"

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
	context := counted(len(result.Rows), "run")
	if result.Generated {
		context += ", on generated data"
	}
	printBrief(c.App.Writer, result.Brief(), context+", from "+result.Scenario+".")
	printAssumptions(c.App.Writer, result.Audit, result.Run)
	return nil
}

func printVariedCSV(w io.Writer, result *host.Varied) error {
	var header []string
	for _, key := range result.Keys {
		header = append(header, key.Path)
	}
	out := newCSV(w, append(header, "cash_usd", "occupant_cost_usd", "net_benefit_usd", "net_benefit_noise_usd", "payment_usd", "bill_change_usd",
		"demand_change_usd", "wear_usd", "fee_usd", "energy_kw", "reserve_kw", "score", "hours", "hours_sold", "strategy", "caveat", "generated", "run")...)
	for _, row := range result.Rows {
		var cells []any
		for _, key := range result.Keys {
			if whole, err := row.Values[key.Path].Int64(); err == nil {
				cells = append(cells, whole)
			} else {
				x, _ := row.Values[key.Path].Float64() // JSON holds only numbers there.
				cells = append(cells, x)
			}
		}
		for _, figure := range []host.Figure{row.CashUSD, row.OccupantCostUSD, row.NetBenefitUSD, row.NoiseUSD, row.PaymentUSD, row.BillChangeUSD,
			row.DemandChangeUSD, row.WearUSD, row.FeeUSD, row.EnergyKW, row.ReserveKW, row.Score} {
			cells = append(cells, knownOrNil(figure))
		}
		out.add(append(cells, row.Hours, row.HoursSold, row.Strategy, row.Caveat, result.Generated, row.Run)...)
	}
	return out.flush()
}
