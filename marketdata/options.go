package marketdata

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/prices"
	"github.com/regbid/regbid/marketdata/internal/signals"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// ReadOptions supplies what a file does not say. The zero value reads a price
// file in an ISO's own layout. Errors name an option by its flag in `regbid import`.
type ReadOptions struct {
	ISO    string
	Market string // also picks one market from a file that holds both
	// Locations picks locations by name or node number, and keeps system-wide
	// series too. For energy prices that name no location, it gives them one.
	Locations []string
	Sheet     string         // the one sheet of a workbook to read
	Zone      *time.Location // of times without an offset; by default the ISO's
	DateOrder string         // "mdy" or "dmy"
	Decimal   string         // "point" or "comma"
	Step      time.Duration  // the length of a row, where the times do not show it

	// A table in no known layout needs its columns, each by name or by number from 1.
	TimeColumns    []string // a date and time, or a date and then a time of day
	HourColumn     string   // the hour ending, beside a date
	ValueColumn    string
	LocationColumn string
	Series         string
	Stamps         string // "begin" or "end": which edge of its interval a time marks
	Unit           string // "usd/mwh", "usd/kwh" or "cents/kwh"; regulation prices may leave out the "h"

	Signal string    // read the file as a signal, under this name
	Start  time.Time // of a signal without dates
	Scale  float64   // the value of a full request, by which samples are divided
	Invert bool      // positive samples ask for more load, not more generation
}

// ParseZone reads a zone for ReadOptions: a name such as America/New_York or
// UTC, a prevailing time such as EPT, or a fixed offset such as EST or -05:00.
func ParseZone(name string) (*time.Location, error) { return clock.ParseZone(name) }

// Validate reports options that are unknown or that contradict one another.
func (o ReadOptions) Validate() error {
	for _, choice := range []struct {
		flag, value string
		allowed     []string
	}{
		{"--iso", o.ISO, ISOs()},
		{"--market", o.Market, []string{RealTime, DayAhead}},
		{"--series", o.Series, SeriesNames()},
		{"--date-order", o.DateOrder, []string{string(clock.MonthFirst), string(clock.DayFirst)}},
		{"--decimal", o.Decimal, []string{string(table.DecimalPoint), string(table.DecimalComma)}},
		{"--stamps", o.Stamps, []string{"begin", "end"}},
		{"--unit", o.Unit, []string{"usd/mwh", "usd/kwh", "cents/kwh", "usd/mw", "usd/kw", "cents/kw"}},
	} {
		if choice.value != "" && !slices.Contains(choice.allowed, choice.value) {
			return fmt.Errorf("unknown %s %q: use one of %s", choice.flag, choice.value, strings.Join(choice.allowed, ", "))
		}
	}
	if o.Signal == "" {
		return o.validateForPrices()
	}
	return o.validateForSignal()
}

func (o ReadOptions) validateForPrices() error {
	switch {
	case !o.Start.IsZero() || o.Scale != 0 || o.Invert:
		return errors.New("--date, --scale and --invert are for a signal: name it with --signal")
	case o.Step < 0 || o.Step%time.Second != 0 || o.Step > 24*time.Hour:
		return errors.New("--step must be whole seconds, and at most 24h")
	case slices.Contains(o.Locations, ""):
		return errors.New("--location is empty")
	}
	return nil
}

func (o ReadOptions) validateForSignal() error {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("/-_.", r)
	}
	switch {
	case len(o.Signal) > 100 || strings.ContainsFunc(o.Signal, odd):
		return errors.New("--signal takes a name of up to 100 letters, digits and / - _ . such as pjm/regd")
	case o.Market != "" || o.Series != "" || o.Unit != "" || o.HourColumn != "" || o.LocationColumn != "" || len(o.Locations) > 0:
		return errors.New("--market, --series, --unit, --location, --location-column and --hour-column are for prices, " +
			"not for a signal: import the two apart")
	case o.Step < 0 || o.Step%time.Millisecond != 0:
		return errors.New("--step must be a positive number of milliseconds")
	case !(o.Scale >= 0) || math.IsInf(o.Scale, 0):
		return errors.New("--scale must be a positive number; --invert changes the sign")
	case !o.Start.IsZero() && (o.Start.Year() < 1971 || o.Start.Year() > 2099):
		return errors.New("--date must lie between 1971 and 2099")
	}
	return nil
}

func (o ReadOptions) conventions() table.Conventions {
	return table.Conventions{DateOrder: clock.Order(o.DateOrder), Decimal: table.Decimal(o.Decimal)}
}

func (o ReadOptions) forPrices() prices.Options {
	factors := map[string]float64{"usd/mw": 1, "usd/kw": 1000, "cents/kw": 10}
	return prices.Options{
		Conventions: o.conventions(), ISO: o.ISO, Market: o.Market, Locations: o.Locations, Sheet: o.Sheet, Step: o.Step,
		TimeColumns: o.TimeColumns, HourColumn: o.HourColumn, ValueColumn: o.ValueColumn, LocationColumn: o.LocationColumn,
		Series: o.Series, Stamps: o.Stamps, Zone: o.Zone, UnitFactor: factors[strings.TrimSuffix(o.Unit, "h")],
	}
}

func (o ReadOptions) forSignal() signals.Options {
	return signals.Options{
		Conventions: o.conventions(), Name: o.Signal, Sheet: o.Sheet, Start: o.Start, Step: o.Step, Scale: o.Scale,
		Invert: o.Invert, Zone: cmp.Or(o.Zone, clock.ISOZone(o.ISO)), TimeColumns: o.TimeColumns,
		ValueColumn: o.ValueColumn, Stamps: o.Stamps,
	}
}
