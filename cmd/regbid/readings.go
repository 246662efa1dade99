package main

import (
	"fmt"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func init() { register(53, readingsCommand) }

func readingsCommand() *cli.Command {
	return &cli.Command{
		Name:  "readings",
		Usage: "print a stored meter or weather",
		Description: describe("Prints the readings that overlap the period: a meter's mean kW, or the temperature in °C. "+
			"With --hourly it prints each hour's average by time, and how much of the hour had a reading. "+
			"A typical year is laid on the period's dates.",
			"regbid readings --meter hq --from 2016-07-22 --to 2016-07-23", "regbid readings --weather dca --hourly --format csv"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "meter", Usage: "the `NAME` of a stored meter"},
			&cli.StringFlag{Name: "weather", Usage: "the `NAME` of a stored weather"},
			&cli.StringFlag{Name: "from", Usage: "the period's start, a `TIME` that is local to the site unless it has an offset"},
			&cli.StringFlag{Name: "to", Usage: "the period's end, a `TIME` that is not included"},
			&cli.BoolFlag{Name: "hourly", Usage: "average by time over each hour", DisableDefaultText: true},
		},
		Action: runReadings,
	}
}

// readingList is the output of readings.
type readingList struct {
	Kind        string     `json:"kind"`
	Name        string     `json:"name"`
	Unit        string     `json:"unit"`
	Zone        string     `json:"zone"`
	TypicalYear bool       `json:"typical_year"`
	Generated   bool       `json:"generated"`
	Readings    []priceRow `json:"readings"`
}

func runReadings(c *cli.Context) error {
	kind, name, err := params.Site(givenFlags(c), c.Command.Name)
	if err != nil {
		return usageError{err}
	}
	if kind == "" {
		return usageErrorf("readings needs --meter or --weather; `regbid data` lists what is stored")
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	stored, err := db.Readings(c.Context, kind, name)
	if err != nil {
		return err
	}
	zone := coverage.ZoneOrUTC(stored.Readings)
	from, to, err := periodFlags(c, zone)
	if err != nil {
		return err
	}
	if c.Bool("hourly") {
		from, to = from.Truncate(time.Hour), to.Add(time.Hour-1).Truncate(time.Hour)
	}
	intervals := stored.During(from, to)
	if len(intervals) == 0 {
		return fmt.Errorf("%s %s has no readings in that period: it is stored from %s to %s, and `regbid data --gaps` lists its gaps", kind,
			stored.Name, words.Local(stored.Intervals[0].Start, zone), words.Local(stored.Intervals[len(stored.Intervals)-1].End, zone))
	}
	if c.Bool("hourly") {
		return printReadings(c, stored, hourlyRows(c, intervals, from, to))
	}
	rows := make([]priceRow, len(intervals))
	for i, x := range intervals {
		rows[i] = priceRow{Start: x.Start, End: x.End, Value: x.Value, Coverage: 1}
	}
	return printReadings(c, stored, rows)
}

func printReadings(c *cli.Context, stored store.StoredReadings, rows []priceRow) error {
	w, zone, unit := c.App.Writer, coverage.ZoneOrUTC(stored.Readings), "kW"
	if stored.Kind == marketdata.Weather {
		unit = "°C"
	}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, readingList{stored.Kind, stored.Name, unit, zone.String(), stored.Typical, stored.Generated, rows})
	case formatCSV:
		out := encode.NewCSV(w, "start_utc", "end_utc", "value", "coverage", "unit", "generated")
		for _, row := range rows {
			out.Add(row.Start, row.End, row.Value, row.Coverage, unit, stored.Generated)
		}
		return out.Flush()
	}
	printParagraph(w, "%s%s", coverage.OfReadings(stored.Readings).Site(), words.GeneratedMark(stored.Generated))
	t := newTable(textColumn("Start (local)"), textColumn("Start (UTC)"), numberColumn("Minutes"), numberColumn(unit), textColumn(""))
	for _, row := range rows {
		note := ""
		if row.Coverage < 1 {
			note = fmt.Sprintf("partly covered: %.3g of 60 minutes", 60*row.Coverage)
		}
		t.add(words.Local(row.Start, zone), words.UTC(row.Start), strconv.FormatFloat(row.End.Sub(row.Start).Minutes(), 'g', 4, 64),
			fmt.Sprintf("%.2f", row.Value), note)
	}
	t.print(w)
	return nil
}
