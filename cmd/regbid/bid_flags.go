package main

import (
	"cmp"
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
		&cli.Float64Flag{Name: "up-price", Usage: "the `PRICE` of reserve up in $/MW, with --down-price in place of --reserve-price", DefaultText: "none"},
		&cli.Float64Flag{Name: "down-price", Usage: "the `PRICE` of reserve down in $/MW", DefaultText: "none"},
		pluginDirFlag(),
	}
}

// bidFlags name one bid, and its prices.
func bidFlags() []cli.Flag {
	return append([]cli.Flag{
		&cli.Float64Flag{Name: "energy-kw", Usage: "the energy bought, in `KW`", DefaultText: "required"},
		&cli.Float64Flag{Name: "reserve-kw", Usage: "the reserve sold, in `KW`", DefaultText: "required"},
		upKWFlag(), downKWFlag(),
		&cli.Float64Flag{Name: "penalty", Usage: "how hard to follow: `KAPPA` in $/(kW²·h)", DefaultText: "the scenario's, or the best"},
	}, priceFlags()...)
}

func upKWFlag() cli.Flag {
	return &cli.Float64Flag{Name: "reserve-up-kw", Usage: "the reserve sold up (less load) in `KW`, with --reserve-down-kw in place of --reserve-kw", DefaultText: "none"}
}

func downKWFlag() cli.Flag {
	return &cli.Float64Flag{Name: "reserve-down-kw", Usage: "the reserve sold down (more load), in `KW`", DefaultText: "none"}
}

// sideFlags reads one flag, or two that stand for it by side. It returns the one's value or the sum of the two, and up if that was given.
func sideFlags(c *cli.Context, whole, up, down string) (total, upPart *float64, err error) {
	switch {
	case c.IsSet(whole) && (c.IsSet(up) || c.IsSet(down)):
		return nil, nil, usageErrorf("give --%s, or --%s and --%s, but not both", whole, up, down)
	case c.IsSet(up) != c.IsSet(down):
		return nil, nil, usageErrorf("give --%s and --%s together; either may be 0", up, down)
	case c.IsSet(up):
		return new(c.Float64(up) + c.Float64(down)), new(c.Float64(up)), nil
	case c.IsSet(whole):
		return new(c.Float64(whole)), nil, nil
	}
	return nil, nil, nil
}

// reserveFlags returns the reserve, which is the mean of up and down if those are given. Either is nil if it is not.
func reserveFlags(c *cli.Context) (reserveKW, upKW *float64, err error) {
	if reserveKW, upKW, err = sideFlags(c, "reserve-kw", "reserve-up-kw", "reserve-down-kw"); upKW == nil {
		return reserveKW, nil, err
	}
	if !(*upKW >= 0 && c.Float64("reserve-down-kw") >= 0) {
		return nil, nil, usageErrorf("--reserve-up-kw and --reserve-down-kw must be numbers, and neither negative")
	}
	return new(*reserveKW / 2), upKW, nil
}

func rankRequest(c *cli.Context) (request host.RankRequest, err error) {
	reserveUSDPerMW, upUSDPerMW, err := sideFlags(c, "reserve-price", "up-price", "down-price")
	if err != nil {
		return request, err
	}
	prices := "--energy-price and --reserve-price"
	if request.UpUSDPerMW = upUSDPerMW; upUSDPerMW != nil {
		prices = "--energy-price, --up-price and --down-price"
	}
	if c.IsSet("hour") && (upUSDPerMW != nil || reserveUSDPerMW != nil && c.IsSet("energy-price")) {
		return request, usageErrorf("give --hour, or %s, but not both", prices)
	}
	if c.IsSet("energy-price") != (reserveUSDPerMW != nil) {
		return request, usageErrorf("give %s together", prices)
	}
	if request.Scenario, err = loadScenario(c); err != nil {
		return request, err
	}
	if c.IsSet("energy-price") {
		request.Prices = &host.Prices{EnergyUSDPerMWh: c.Float64("energy-price"), ReserveUSDPerMW: *reserveUSDPerMW}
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
	reserveKW, upKW, err := reserveFlags(c)
	if err := cmp.Or(requireFlags(c, "energy-kw"), err); err != nil {
		return request, err
	}
	if reserveKW == nil {
		return request, usageErrorf("%s needs --reserve-kw, or --reserve-up-kw and --reserve-down-kw", c.Command.Name)
	}
	if c.IsSet("penalty") && c.Float64("penalty") == 0 {
		return request, usageErrorf("--penalty must be above zero")
	}
	request = host.BidRequest{EnergyKW: c.Float64("energy-kw"), ReserveKW: *reserveKW, UpKW: upKW, Penalty: c.Float64("penalty")}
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
