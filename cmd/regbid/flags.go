package main

import (
	"net/url"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/marketdata"
)

// The values of --format.
const (
	formatTable = "table"
	formatJSON  = "json"
	formatCSV   = "csv"
)

func outputFormat(c *cli.Context) string { return strings.ToLower(c.String("format")) }

// givenFlags returns the command's flags that are set, as a form would send them.
func givenFlags(c *cli.Context) url.Values {
	given := url.Values{}
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if _, repeats := flag.(*cli.StringSliceFlag); repeats && c.IsSet(name) {
			given[name] = c.StringSlice(name)
		} else if c.IsSet(name) {
			given.Set(name, c.String(name))
		}
	}
	return given
}

// wrongCall marks an error, if there is one, as a wrong call.
func wrongCall(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func seriesKeyFlags(c *cli.Context) (marketdata.SeriesKey, error) {
	key, err := params.SeriesKey(givenFlags(c))
	return key, wrongCall(err)
}

func choiceFlag(c *cli.Context, name string, choices ...string) (string, error) {
	if !c.IsSet(name) {
		return c.String(name), nil // its default
	}
	value, err := params.Choice(givenFlags(c), name, choices...)
	return value, wrongCall(err)
}

func timeFlag(c *cli.Context, name string, zone *time.Location) (time.Time, error) {
	t, err := params.Time(givenFlags(c), name, zone)
	return t, wrongCall(err)
}

func periodFlags(c *cli.Context, zone *time.Location) (from, to time.Time, err error) {
	from, to, err = params.Period(givenFlags(c), zone)
	return from, to, wrongCall(err)
}
