package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func pricesCommand() *cli.Command {
	return &cli.Command{
		Name:  "prices",
		Usage: "print stored prices",
		Description: cmdline.Describe("Prints the intervals of one series that overlap the period, as they were published. "+
			"With --hourly it prints each hour's average by time, and how much of the hour had a price.",
			"regbid prices --iso pjm --market rt --series energy --location DOM --from 2020-07-22 --to 2020-07-23",
			"regbid prices --iso nyiso --market rt --series reg_capacity --hourly --format csv"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "iso", Usage: "the `ISO`: " + strings.Join(marketdata.ISOs(), ", ")},
			&cli.StringFlag{Name: "market", Usage: "`rt|da`: real-time or day-ahead"},
			&cli.StringFlag{Name: "series", Usage: "the series' `NAME`: " + strings.Join(marketdata.SeriesNames(), ", ")},
			&cli.StringFlag{Name: "location", Usage: "the `NAME` of a node, zone or hub, or the number after a shared name", DefaultText: "system-wide, or the only one stored"},
			&cli.StringFlag{Name: "from", Usage: "the period's start, a `TIME` that is local to the ISO unless it has an offset"},
			&cli.StringFlag{Name: "to", Usage: "the period's end, a `TIME` that is not included"},
			&cli.BoolFlag{Name: "hourly", Usage: "average by time over each hour", DisableDefaultText: true},
		},
		Action: runPrices,
	}
}

func runPrices(c *cli.Context) error {
	if err := requireFlags(c, "iso", "market", "series"); err != nil {
		return err
	}
	key, err := seriesKeyFlags(c)
	if err != nil {
		return err
	}
	key.Location = c.String("location")
	zone := params.ZoneOf(key.ISO)
	from, to, err := periodFlags(c, zone)
	if err != nil {
		return err
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	info, err := db.ResolveSeries(c.Context, key)
	if err != nil {
		return err
	}
	rows, err := priceRows(c, db, info.Key, from, to)
	if err != nil {
		return err
	}
	return printer(c).Prices(info, rows)
}

func priceRows(c *cli.Context, db *store.Store, key marketdata.SeriesKey, from, to time.Time) ([]printing.Row, error) {
	hourly := c.Bool("hourly")
	if hourly {
		from, to = from.Truncate(time.Hour), to.Add(time.Hour-1).Truncate(time.Hour)
	}
	intervals, err := db.Intervals(c.Context, key, from, to)
	if err != nil {
		return nil, err
	}
	if len(intervals) == 0 {
		return nil, noPricesInPeriod(c, db, key)
	}
	if hourly {
		return printer(c).HourlyRows(intervals, from, to), nil
	}
	return printing.Rows(intervals), nil
}

func noPricesInPeriod(c *cli.Context, db *store.Store, key marketdata.SeriesKey) error {
	all, err := db.Intervals(c.Context, key, time.Time{}, time.Time{})
	if err != nil || len(all) == 0 {
		return err
	}
	zone := params.ZoneOf(key.ISO)
	return fmt.Errorf("%s has no prices in that period: it is stored from %s to %s, and `regbid data --gaps` lists its gaps",
		key, words.Local(all[0].Start, zone), words.Local(all[len(all)-1].End, zone))
}
