package prices

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// A recogniser returns the layout that a header belongs to, or nil.
type recogniser func(page) (*layout, error)

// recognise finds the header among the table's first rows, and moves past it.
func recognise(t *table.Table, options Options) (*layout, page, error) {
	recognisers := []recogniser{pjm, isone, nyiso, ercot, caiso, miso, spp, gridstatus}
	if options.namesColumns() {
		recognisers = []recogniser{described}
	}
	for i, row := range t.Head {
		p := page{Header: table.NewHeader(row), table: t, above: t.Head[:i], options: options}
		for _, try := range recognisers {
			p.Twice = ""
			l, err := try(p)
			if err != nil {
				return nil, p, err
			}
			if l == nil {
				continue
			}
			if !l.nameLocation(p) {
				continue
			}
			t.SkipDataAbove(i)
			if !l.headless {
				i++
			}
			t.StartAt(i)
			return l, p, errors.Join(p.CheckUnique(), l.adopt(options))
		}
	}
	return nil, page{}, unrecognised(t, options)
}

func (o Options) namesColumns() bool {
	return len(o.TimeColumns) > 0 || o.ValueColumn != "" || o.HourColumn != ""
}

// nameLocation applies --location-column to a known layout, and reports whether the table has that column.
func (l *layout) nameLocation(p page) bool {
	if p.options.LocationColumn == "" || p.options.namesColumns() {
		return true
	}
	column := p.Named(p.options.LocationColumn)
	if column != absent {
		l.location, l.needsLocation = knownLocation(p, column), false
	}
	return column != absent
}

// adopt checks the user's options against the layout, and fills in what the table leaves open.
func (l *layout) adopt(options Options) error {
	if options.ISO != "" && options.ISO != l.iso {
		return fmt.Errorf("it is in the layout %q, but --iso says %s: leave --iso out", l.name, options.ISO)
	}
	if !l.loose && (options.Stamps != "" || options.UnitFactor != 0 || options.Series != "") {
		return fmt.Errorf("it is in the layout %q, which fixes what --series, --stamps and --unit say: "+
			"leave them out, or name the columns with --time-column and --value-column", l.name)
	}
	// Columns in UTC stay so, whatever zone the user names for the others.
	if options.Zone != nil && l.when.zone != time.UTC {
		l.when.zone = options.Zone
	}
	open := slices.ContainsFunc(l.values, func(v value) bool { return v.market == "" })
	if open && l.market == "" && !l.marketBySpacing {
		if l.market = options.Market; l.market == "" {
			return errors.New("it does not say whether its prices are real-time or day-ahead: add --market rt or --market da")
		}
	}
	if l.needsLocation {
		if len(options.Locations) != 1 {
			return errors.New("it does not say which location its prices are for: name one with --location")
		}
		l.fixedLocation = options.Locations[0]
	}
	return nil
}

func unrecognised(t *table.Table, options Options) error {
	header := t.LikelyHeader()
	switch {
	case len(t.Head) == 0:
		return table.ErrNoRows
	case options.namesColumns() && options.ValueColumn == "" && header.Named(options.TimeColumns[0]) != absent:
		return table.Unrecognised(errUndescribed.Error())
	case len(t.Head) == 1 && header.Filled() == 1 && !table.LooksLikeNumber(header.Cell(0)):
		return table.Unrecognised("it holds only the text " + header.List() + ": download it again, for a period that has data")
	case options.namesColumns() || options.LocationColumn != "" && header.Named(options.LocationColumn) == absent:
		return table.Unrecognised("no row has all the columns that the flags name: its columns are " + header.List())
	case looksLikeSignal(t):
		return table.Unrecognised("it looks like a regulation signal, not prices: name it with --signal, such as --signal pjm/regd; " +
			"or describe its prices with --iso, --market, --series, --time-column and --value-column")
	}
	return table.Unrecognised("it is in no known layout of prices (its columns are " + header.List() + "): describe it with " +
		"--iso, --market, --series, --time-column and (unless each hour has a column) --value-column, or name a signal with --signal")
}

// looksLikeSignal reports whether the last of the first rows holds small numbers beside at most a time.
func looksLikeSignal(t *table.Table) bool {
	last := t.Head[len(t.Head)-1]
	small := 0
	for _, cell := range last.Cells[min(1, len(last.Cells)-1):] {
		if value, err := strconv.ParseFloat(cell, 64); err == nil && math.Abs(value) <= 1.1 {
			small++
		}
	}
	return small > 0 && small >= last.Filled()-1 || t.LikelyHeader().Has("timestepsec")
}
