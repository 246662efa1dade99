package main

import (
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
)

// The values of --format.
const (
	formatTable = "table"
	formatJSON  = "json"
	formatCSV   = "csv"
)

func outputFormat(c *cli.Context) string { return strings.ToLower(c.String("format")) }

// parseDay returns the midnight that starts a date in zone, or the day that is today or tomorrow there.
func parseDay(text string, now time.Time, zone *time.Location) (time.Time, error) {
	ahead, named := map[string]int{"yesterday": -1, "today": 0, "tomorrow": 1}[strings.ToLower(text)]
	if !named {
		return time.ParseInLocation(time.DateOnly, text, zone)
	}
	year, month, day := now.In(zone).Date()
	return time.Date(year, month, day+ahead, 0, 0, 0, 0, zone), nil
}

// timeFlag reads a flag that holds a time, local to zone unless it has an
// offset. It returns the zero time if the flag is not set.
func timeFlag(c *cli.Context, name string, zone *time.Location) (time.Time, error) {
	if !c.IsSet(name) {
		return time.Time{}, nil
	}
	t, err := marketdata.ParseTime(c.String(name), zone)
	if day, dayErr := parseDay(c.String(name), time.Now(), zone); err != nil && dayErr == nil && !strings.Contains(c.String(name), "-") {
		return day.UTC(), nil
	}
	if err != nil {
		return t, usageErrorf("--%s: %w", name, err)
	}
	return t, nil
}

// periodFlags reads --from and --to as timeFlag does, and checks their order.
func periodFlags(c *cli.Context, zone *time.Location) (from, to time.Time, err error) {
	if from, err = timeFlag(c, "from", zone); err != nil {
		return from, to, err
	}
	if to, err = timeFlag(c, "to", zone); err != nil {
		return from, to, err
	}
	if !from.IsZero() && !to.IsZero() && !to.After(from) {
		return from, to, usageErrorf("--to must be later than --from: the period includes --from but not --to")
	}
	return from, to, nil
}
