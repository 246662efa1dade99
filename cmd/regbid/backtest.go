package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func backtestCommand() *cli.Command {
	return &cli.Command{
		Name:  "backtest",
		Usage: "bid hour by hour on what was known, and settle on what happened",
		Description: cmdline.Describe("Walks through stored prices. Each bid sees only what was published by its gate. Each hour is then "+
			"played out on the recorded signal, or else on a simulated one, and measured against selling no reserve.\n\n"+
			"The strategies are ranked (the best bid at forecast prices), offered (the same, cleared only from its break-even price), "+
			"fixed (one bid throughout) and hindsight (ranked on the actual prices). CSV is the hourly ledger of them all.\n\n"+
			"If a run is stopped, the same command goes on from what was stored.",
			"regbid backtest -s campus.toml --from 2024-01-01 --to 2025-01-01",
			"regbid backtest --from 2024-07-01 --to 2024-08-01 --energy-kw 700 --reserve-kw 200 --format csv",
			"regbid backtest --example battery --from 2024-07-01 --to 2024-08-01 --vary energy_kwh=125,250,500"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "the first `TIME` or date, local to the ISO unless it has an offset", DefaultText: "required"},
			&cli.StringFlag{Name: "to", Usage: "the `TIME` or date at which the period ends; it is not included", DefaultText: "required"},
			&cli.StringSliceFlag{Name: "strategy", Usage: "run only these `NAMES`, with commas between them", DefaultText: "all four"},
			&cli.StringFlag{Name: "forecast", Usage: "the `METHOD`: blend, persistence, profile or day-ahead", DefaultText: "the scenario's"},
			&cli.IntFlag{Name: "seeds", Usage: "play the hours out `N` times, for the spread", DefaultText: "the scenario's, or 3"},
			&cli.Float64Flag{Name: "energy-kw", Usage: "the energy that fixed buys, in `KW`", DefaultText: "the best before the start"},
			&cli.Float64Flag{Name: "reserve-kw", Usage: "the reserve that fixed sells, in `KW`", DefaultText: "the best before the start"},
			&cli.BoolFlag{Name: "restart", Usage: "start afresh, even if an unfinished run could go on", DisableDefaultText: true},
			traceFlag("the first strategy named, on the first seed,"),
			varyFlag(),
			pluginDirFlag(),
		},
		Action: runBacktest,
	}
}

func runBacktest(c *cli.Context) error {
	request, err := backtestRequest(c)
	if err != nil {
		return err
	}
	if c.IsSet("vary") {
		return runVaried(c, request)
	}
	var result *host.Backtest
	err = withTrace(c, func(trace io.Writer) (err error) {
		request.Trace = trace
		result, err = withSession(c, func(s *host.Session) (*host.Backtest, error) { return s.Backtest(c.Context, request) })
		return err
	})
	if err != nil {
		return err
	}
	return printResult(c, results.Backtest(result))
}

func backtestRequest(c *cli.Context) (request host.BacktestRequest, err error) {
	if err := requireFlags(c, "from", "to"); err != nil {
		return request, err
	}
	if c.IsSet("energy-kw") != c.IsSet("reserve-kw") {
		return request, usageErrorf("give --energy-kw and --reserve-kw together")
	}
	if c.IsSet("seeds") && c.Int("seeds") < 1 {
		return request, usageErrorf("--seeds must be 1 or more")
	}
	request = host.BacktestRequest{Forecast: c.String("forecast"), Seeds: c.Int("seeds"), Restart: c.Bool("restart")}
	request.Notify = func(message string) { fmt.Fprintln(c.App.ErrWriter, message) }
	for _, names := range c.StringSlice("strategy") {
		for name := range strings.SplitSeq(names, ",") {
			request.Strategies = append(request.Strategies, strings.TrimSpace(name))
		}
	}
	if c.IsSet("energy-kw") {
		request.Fixed = &host.FixedBid{EnergyKW: c.Float64("energy-kw"), ReserveKW: c.Float64("reserve-kw")}
	}
	if request.Scenario, err = loadScenario(c); err != nil {
		return request, err
	}
	if request.From, request.To, err = periodFlags(c, request.Scenario.Zone()); err != nil {
		return request, err
	}
	if err := request.Validate(); err != nil {
		return request, cmdline.WrongCall(err)
	}
	return request, nil
}
