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

// timeFlag reads a flag that holds a time, local to zone unless it has an
// offset. It returns the zero time if the flag is not set.
func timeFlag(c *cli.Context, name string, zone *time.Location) (time.Time, error) {
	if !c.IsSet(name) {
		return time.Time{}, nil
	}
	t, err := marketdata.ParseTime(c.String(name), zone)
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
