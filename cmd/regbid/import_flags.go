package main

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
)

func importFlags() []cli.Flag {
	const doubts, signals, tables = "Where a file is ambiguous:", "For a signal:", "For a table in no known layout:"
	const sites = "For a site:"
	text := func(category, name, usage string) cli.Flag {
		return &cli.StringFlag{Category: category, Name: name, Usage: usage}
	}
	return []cli.Flag{
		&cli.BoolFlag{Name: "dry-run", Usage: "say what would be stored, and store nothing", DisableDefaultText: true},
		&cli.StringSliceFlag{Name: "location", Usage: "keep only this node, zone, hub, meter or station, by `NAME` or number; may be repeated"},
		text("", "sheet", "read only the workbook's sheet of this `NAME`"),

		text(doubts, "iso", "the `ISO`: "+strings.Join(marketdata.ISOs(), ", ")),
		text(doubts, "market", "`rt|da`: real-time or day-ahead"),
		text(doubts, "zone", "the `ZONE` of times without an offset, such as UTC, EST or America/Chicago (default: the ISO's, or the site's stored one)"),
		text(doubts, "date-order", "`mdy|dmy`: whether 01/02/2024 has the month or the day first"),
		text(doubts, "decimal", "`point|comma`: the mark before a fraction"),
		text(doubts, "step", "the `DURATION` of a row, such as 2s, 5m or 1h"),

		text(sites, "meter", "read the files as a meter's readings, and store them under this `NAME`, such as hq"),
		text(sites, "weather", "read the files as outdoor temperatures, and store them under this `NAME`"),

		text(signals, "signal", "read the files as a regulation signal, and store it under this `NAME`, such as pjm/regd"),
		text(signals, "date", "the `DATE` or time at which a signal without dates starts"),
		&cli.Float64Flag{Category: signals, Name: "scale", DefaultText: "1",
			Usage: "the `VALUE` of a full request, such as 10 for a 10 MW fleet"},
		&cli.BoolFlag{Category: signals, Name: "invert", DisableDefaultText: true,
			Usage: "change the sign, for a file in which positive asks for more load rather than more generation"},

		&cli.StringSliceFlag{Category: tables, Name: "time-column",
			Usage: "the `COLUMN` of times, by name or number; give it twice for a date and a time of day"},
		text(tables, "hour-column", "the `COLUMN` of hours ending, beside a --time-column of dates"),
		text(tables, "value-column", "the `COLUMN` of prices, samples or readings"),
		text(tables, "location-column", "the `COLUMN` of locations"),
		text(tables, "series", "the series' `NAME`: "+strings.Join(marketdata.SeriesNames(), ", ")),
		text(tables, "stamps", "`begin|end`: which edge of its interval a time marks"),
		text(tables, "unit", "the values' `UNIT`: usd/mwh (the default), usd/kwh or cents/kwh; for a meter kw, kwh, w, wh, mw or mwh; for weather c or f"),
	}
}

func readOptions(c *cli.Context) (o marketdata.ReadingOptions, err error) {
	key, err := seriesKeyFlags(c)
	if err != nil {
		return o, err
	}
	if o.Kind, o.Name, err = readingsFlags(c); err != nil {
		return o, err
	}
	lower := func(name string) string { return strings.ToLower(c.String(name)) }
	o.ReadOptions = marketdata.ReadOptions{
		ISO: key.ISO, Market: key.Market, Series: key.Series, Locations: c.StringSlice("location"), Sheet: c.String("sheet"),
		DateOrder: lower("date-order"), Decimal: lower("decimal"), Stamps: lower("stamps"),
		Unit:        strings.Replace(lower("unit"), "$", "usd", 1),
		TimeColumns: c.StringSlice("time-column"), HourColumn: c.String("hour-column"),
		ValueColumn: c.String("value-column"), LocationColumn: c.String("location-column"),
		Signal: c.String("signal"), Scale: c.Float64("scale"), Invert: c.Bool("invert"),
	}
	if c.IsSet("scale") && o.Scale == 0 {
		return o, usageErrorf("--scale must be a positive number")
	}
	if err := readTimeOptions(c, &o.ReadOptions); err != nil {
		return o, err
	}
	validate := o.Validate
	if o.Kind == "" {
		validate = o.ReadOptions.Validate
		if slices.Contains([]string{"kw", "kwh", "c", "f"}, o.Unit) {
			return o, usageErrorf("--unit %s is for a site's readings: name them with --meter or --weather", o.Unit)
		}
	}
	if err := validate(); err != nil {
		return o, usageError{err}
	}
	return o, nil
}

func readTimeOptions(c *cli.Context, o *marketdata.ReadOptions) (err error) {
	if c.IsSet("zone") {
		if o.Zone, err = marketdata.ParseZone(c.String("zone")); err != nil {
			return usageErrorf("--zone: %w", err)
		}
	}
	if step := c.String("step"); c.IsSet("step") {
		if _, err := strconv.ParseFloat(step, 64); err == nil && o.Signal != "" {
			step += "s" // Everyone gives a signal's step in seconds.
		}
		if o.Step, err = time.ParseDuration(step); err != nil || o.Step <= 0 {
			return usageErrorf("--step %q is not a length of time, such as 2s, 5m or 1h", c.String("step"))
		}
	}
	o.Start, err = timeFlag(c, "date", cmp.Or(o.Zone, zoneOf(cmp.Or(o.ISO, o.Signal))))
	return err
}
