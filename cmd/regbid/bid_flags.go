package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
)

// priceFlags say which prices a command works at.
func priceFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "hour", Usage: "the `TIME` at which the hour starts, local to the ISO unless it has an offset"},
		&cli.Float64Flag{Name: "energy-price", Usage: "the energy `PRICE` in $/MWh, in place of --hour", DefaultText: "the example's"},
		&cli.Float64Flag{Name: "reserve-price", Usage: "the reserve `PRICE` in $/MW, mileage included", DefaultText: "the example's"},
		pluginDirFlag(),
	}
}

// bidFlags name one bid, and its prices.
func bidFlags() []cli.Flag {
	return append([]cli.Flag{
		&cli.Float64Flag{Name: "energy-kw", Usage: "the energy bought, in `KW`", DefaultText: "required"},
		&cli.Float64Flag{Name: "reserve-kw", Usage: "the reserve sold, in `KW`", DefaultText: "required"},
		&cli.Float64Flag{Name: "penalty", Usage: "how hard to follow: `KAPPA` in $/(kW²·h)", DefaultText: "the scenario's, or the best"},
	}, priceFlags()...)
}

func rankRequest(c *cli.Context) (request host.RankRequest, err error) {
	if c.IsSet("energy-price") != c.IsSet("reserve-price") {
		return request, usageErrorf("give --energy-price and --reserve-price together")
	}
	if c.IsSet("energy-price") && c.IsSet("hour") {
		return request, usageErrorf("give --hour, or --energy-price and --reserve-price, but not both")
	}
	if request.Scenario, err = loadScenario(c); err != nil {
		return request, err
	}
	if c.IsSet("energy-price") {
		request.Prices = &host.Prices{EnergyUSDPerMWh: c.Float64("energy-price"), ReserveUSDPerMW: c.Float64("reserve-price")}
	}
	if request.Hour, err = timeFlag(c, "hour", request.Scenario.Zone()); err != nil {
		return request, err
	}
	if err := request.Validate(); err != nil {
		return request, cmdline.WrongCall(err)
	}
	return request, nil
}

func bidRequest(c *cli.Context) (request host.BidRequest, err error) {
	if err := requireFlags(c, "energy-kw", "reserve-kw"); err != nil {
		return request, err
	}
	if c.IsSet("penalty") && c.Float64("penalty") == 0 {
		return request, usageErrorf("--penalty must be above zero")
	}
	request = host.BidRequest{EnergyKW: c.Float64("energy-kw"), ReserveKW: c.Float64("reserve-kw"), Penalty: c.Float64("penalty")}
	if request.RankRequest, err = rankRequest(c); err != nil {
		return request, err
	}
	if err := request.Validate(); err != nil {
		return request, cmdline.WrongCall(err)
	}
	return request, nil
}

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
	return save.Trace(path, work)
}
