package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func init() { register(52, pricesCommand) }

func pricesCommand() *cli.Command {
	return &cli.Command{
		Name:  "prices",
		Usage: "print stored prices",
		Description: describe("Prints the intervals of one series that overlap the period, as they were published. "+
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

// priceList is the output of prices.
type priceList struct {
	ISO       string     `json:"iso"`
	Market    string     `json:"market"`
	Series    string     `json:"series"`
	Location  string     `json:"location"`
	Unit      string     `json:"unit"`
	Generated bool       `json:"generated"`
	Prices    []priceRow `json:"prices"`
}

type priceRow struct {
	Start    time.Time `json:"start_utc"`
	End      time.Time `json:"end_utc"`
	Value    float64   `json:"value"`
	Coverage float64   `json:"coverage"` // the share of the interval that had a price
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
	return printPrices(c, info, rows)
}

func priceRows(c *cli.Context, db *store.Store, key marketdata.SeriesKey, from, to time.Time) ([]priceRow, error) {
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
		return hourlyRows(c, intervals, from, to), nil
	}
	rows := make([]priceRow, len(intervals))
	for i, interval := range intervals {
		rows[i] = priceRow{interval.Start, interval.End, interval.Value, 1}
	}
	return rows, nil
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

func hourlyRows(c *cli.Context, intervals []marketdata.Interval, from, to time.Time) []priceRow {
	var rows []priceRow
	partial, hour := 0, from
	for _, span := range marketdata.Covered(intervals) {
		if first := span.Start.Truncate(time.Hour); first.After(hour) {
			hour = first
		}
		for ; hour.Before(span.End) && (to.IsZero() || hour.Before(to)); hour = hour.Add(time.Hour) {
			mean, covered := marketdata.Average(intervals, hour, hour.Add(time.Hour))
			rows = append(rows, priceRow{hour, hour.Add(time.Hour), mean, covered.Hours()})
			if covered < time.Hour {
				partial++
			}
		}
	}
	if partial > 0 {
		warnf(c, "%s only partly covered: the average is of the part that is stored", words.Counted(partial, "hour"))
	}
	return rows
}

func unitOf(series string) string {
	switch series {
	case marketdata.Energy:
		return "$/MWh"
	case marketdata.MileageRatio:
		return "ratio"
	}
	return "$/MW"
}

func printPrices(c *cli.Context, info store.SeriesInfo, rows []priceRow) error {
	key, w := info.Key, c.App.Writer
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, priceList{key.ISO, key.Market, key.Series, key.Location, unitOf(key.Series), info.Generated, rows})
	case formatCSV:
		out := encode.NewCSV(w, "start_utc", "end_utc", "value", "coverage", "location", "generated")
		for _, row := range rows {
			out.Add(row.Start, row.End, row.Value, row.Coverage, key.Location, info.Generated)
		}
		return out.Flush()
	}
	printParagraph(w, "%s%s", key, words.GeneratedMark(info.Generated))
	t := newTable(textColumn("Start (local)"), textColumn("Start (UTC)"), numberColumn("Minutes"),
		numberColumn(unitOf(key.Series)), textColumn(""))
	for _, row := range rows {
		note := ""
		if row.Coverage < 1 {
			note = fmt.Sprintf("partly covered: %.3g of 60 minutes", 60*row.Coverage)
		}
		t.add(words.Local(row.Start, params.ZoneOf(key.ISO)), words.UTC(row.Start),
			strconv.FormatFloat(row.End.Sub(row.Start).Minutes(), 'g', 4, 64), fmt.Sprintf("%.2f", row.Value), note)
	}
	t.print(w)
	return nil
}
