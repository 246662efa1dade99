package main

import (
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

func readingsCommand() *cli.Command {
	return &cli.Command{
		Name:  "readings",
		Usage: "print a stored meter or weather",
		Description: cmdline.Describe("Prints the readings that overlap the period: a meter's mean kW, or the temperature in °C. "+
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

func runReadings(c *cli.Context) error {
	kind, name, err := params.Site(givenFlags(c), c.Command.Name)
	if err != nil {
		return cmdline.WrongCall(err)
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
		return printer(c).Readings(stored, printer(c).HourlyRows(intervals, from, to))
	}
	return printer(c).Readings(stored, printing.Rows(intervals))
}
