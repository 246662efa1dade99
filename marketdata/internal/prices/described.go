package prices

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

var errUndescribed = errors.New("a table in no known layout needs --time-column (twice for a date and a time of day), " +
	"--series and, unless it has a column for each hour from 1 to 24, --value-column")

// described reads any table whose columns the user names.
func described(p page) (*layout, error) {
	o := p.options
	if len(o.TimeColumns) == 0 || len(o.TimeColumns) > 2 || o.Series == "" {
		return nil, errUndescribed
	}
	missing := false
	column := func(name string) int {
		if name == "" {
			return absent
		}
		missing = missing || p.Named(name) == absent
		return p.Named(name)
	}
	when := stamps(column(o.TimeColumns[0]), nil)
	if len(o.TimeColumns) == 2 {
		when.clockColumn = column(o.TimeColumns[1])
	}
	when.hourColumn = column(o.HourColumn)
	price, location := column(o.ValueColumn), column(o.LocationColumn)
	if missing || when.column == absent {
		return nil, nil
	}
	if price == absent {
		return describedByHours(p, when, location)
	}
	headless := table.LooksLikeDate(p.Cell(when.column)) || table.LooksLikeNumber(p.Cell(price)) && p.Cell(price) != o.ValueColumn
	if !headless && p.Line < p.table.LikelyHeader().Line && p.Cell(price) != o.ValueColumn && table.LooksLikeNumber(o.ValueColumn) {
		return nil, nil // Numbers name columns in a title too.
	}
	adoptKnownTimes(&when, p)
	if name := p.Keys[when.column]; o.Zone == nil && containsAny(name, "utc", "gmt") {
		when.zone = time.UTC
	}
	settleStamps(&when, p)
	l := newLayout(o.ISO, "a table described by flags", when, value{column: price, series: o.Series})
	l.headless, l.location = headless, knownLocation(p, location)
	l.adoptKnownRows(p)
	if err := checkUnit(p, price); err != nil {
		return nil, err
	}
	return l, l.makeLoose(o)
}

// describedByHours reads a table with a row a day.
func describedByHours(p page, when timing, location int) (*layout, error) {
	values, err := hourColumns(p)
	if values == nil {
		return nil, err
	}
	if p.options.Stamps == "begin" || when.hourColumn != absent || when.clockColumn != absent {
		return nil, errors.New("its columns are hours ending: give one --time-column, and leave out --stamps and --hour-column")
	}
	when.hourColumn = values[0].column
	l := newLayout(p.options.ISO, "a table with a column an hour, described by flags", when, values...)
	l.location = knownLocation(p, location)
	l.adoptKnownRows(p)
	return l, l.makeLoose(p.options)
}

// settleStamps takes from the user, or else from the column's name, whether stamps begin or end their interval.
func settleStamps(when *timing, p page) {
	stamps := p.options.Stamps
	if when.hourColumn != absent {
		when.hoursFromZero = stamps == "begin"
		if stamps == "" {
			p.table.Notef("Hours were read as hours ending, from 1; --stamps begin reads them from 0.")
		}
		return
	}
	if when.endColumn != absent || stamps == "" && when.dispatchEnds {
		return // The rows show it.
	}
	if stamps == "" {
		name := p.Keys[max(when.column, when.clockColumn)]
		if stamps = "begin"; when.marksEnd || strings.Contains(name, "end") && !containsAny(name, "calendar", "start", "begin") {
			stamps = "end"
		}
		p.table.Notef("Each time was taken to %s its interval; --stamps says otherwise.", stamps)
	}
	when.marksEnd = stamps == "end"
}

// checkUnit refuses a column whose name shows another unit than the one that would be assumed.
func checkUnit(p page, price int) error {
	perKW := slices.ContainsFunc([]string{"kwh", "kw"}, func(unit string) bool { return strings.HasSuffix(p.Keys[price], unit) })
	if perKW && p.options.UnitFactor == 0 {
		return errors.New("its value column seems to be per kW, not per MW: add --unit usd/kwh or --unit cents/kwh")
	}
	return nil
}
