package main

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/marketdata"
)

func outputFormat(c *cli.Context) string { return strings.ToLower(c.String("format")) }

func printer(c *cli.Context) printing.Printer {
	return printing.Printer{Out: c.App.Writer, Err: c.App.ErrWriter, Format: outputFormat(c), Store: storePath(c)}
}

func printResult(c *cli.Context, result results.Result) error {
	return printer(c).Result(result, c.Bool("all"))
}

func warnf(c *cli.Context, format string, args ...any) { printer(c).Warnf(format, args...) }

func usageErrorf(format string, args ...any) error {
	return cmdline.WrongCall(fmt.Errorf(format, args...))
}

// requireFlags returns a usage error for the first of the flags that is not set.
func requireFlags(c *cli.Context, names ...string) error {
	for _, name := range names {
		if !c.IsSet(name) {
			return usageErrorf("%s needs --%s", c.Command.Name, name)
		}
	}
	return nil
}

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

func seriesKeyFlags(c *cli.Context) (marketdata.SeriesKey, error) {
	key, err := params.SeriesKey(givenFlags(c))
	return key, cmdline.WrongCall(err)
}

func choiceFlag(c *cli.Context, name string, choices ...string) (string, error) {
	if !c.IsSet(name) {
		return c.String(name), nil // its default
	}
	value, err := params.Choice(givenFlags(c), name, choices...)
	return value, cmdline.WrongCall(err)
}

func timeFlag(c *cli.Context, name string, zone *time.Location) (time.Time, error) {
	t, err := params.Time(givenFlags(c), name, zone)
	return t, cmdline.WrongCall(err)
}

func periodFlags(c *cli.Context, zone *time.Location) (from, to time.Time, err error) {
	from, to, err = params.Period(givenFlags(c), zone)
	return from, to, cmdline.WrongCall(err)
}
