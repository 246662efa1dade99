package prices

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// Key names a series.
type Key struct{ ISO, Market, Series, Location string }

// Interval is a price over [Start, End), in Unix seconds.
type Interval struct {
	Start, End int64
	Value      float64
}

// Series holds sorted intervals that do not overlap.
type Series struct {
	Key       Key
	Node      string // the number of its location, where the file gives one
	Intervals []Interval
}

// part is what one table gives for one series.
type part struct {
	key      Key
	id       string // of the node
	merged   bool   // several locations give this one system-wide series
	readings []reading
}

func byTime(a, b reading) int { return cmp.Compare(a.at, b.at) }

// parts turns the rows that were read into sorted readings with starts and lengths.
func (r *tableReader) parts() ([]part, error) {
	for _, where := range r.places {
		r.dropStandbys(where)
		for _, readings := range where.tracks {
			r.roundOffSeconds(readings)
		}
	}
	r.settleMarket()
	times, err := r.settleTimes()
	if err != nil {
		return nil, err
	}
	times = r.dropLookAhead(times)
	var parts []part
	for _, where := range r.places {
		for i, readings := range where.tracks {
			if err := r.fillLengths(readings, times); err != nil {
				return nil, err
			}
			p := part{key: Key{r.iso, cmp.Or(r.tracks[i].market, r.market), r.tracks[i].series, where.name}, id: where.id,
				readings: slices.DeleteFunc(readings, func(x reading) bool { return math.IsNaN(x.value) })}
			if isSystemWide(r.iso, p.key.Series, where.name) {
				p.key.Location, p.id, p.merged = "", "", r.iso == "nyiso"
			}
			if len(p.readings) > 0 {
				parts = append(parts, p)
			}
		}
	}
	return parts, nil
}

// dropStandbys leaves out a location's second choices where it has the first.
func (r *tableReader) dropStandbys(where *place) {
	for i, t := range r.tracks {
		first := slices.Index(r.tracks, track{t.market, t.series, false})
		if t.standby && slices.ContainsFunc(where.tracks[first], func(x reading) bool { return !math.IsNaN(x.value) }) {
			for _, x := range where.tracks[i] {
				r.table.SkipLine(int(x.line), "a generator's price (GENREGMCP), where a load's is given too")
			}
			where.tracks[i] = nil
		}
	}
}

// settleTimes gives every reading its Unix time, and sorts them. It returns
// all the table's times, in order.
func (r *tableReader) settleTimes() (_ []int64, err error) {
	times := map[int64]bool{}
	for _, where := range r.places {
		for i := range where.tracks {
			if where.tracks[i], err = r.settleClockChanges(where.tracks[i]); err != nil {
				return nil, err
			}
			r.roundOffSeconds(where.tracks[i]) // now also those of the hour that autumn repeats
			slices.SortStableFunc(where.tracks[i], byTime)
			for _, x := range where.tracks[i] {
				times[x.at] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(times)), nil
}

// settleMarket tells real-time from day-ahead prices where an ISO gives both the same header.
func (r *tableReader) settleMarket() {
	if !r.marketBySpacing {
		r.when.marksEnd = r.when.marksEnd || r.when.dispatchEnds && r.hasSubHourlyRows()
		r.when.dispatchEnds = r.when.dispatchEnds && r.hasSubHourlyRows()
		return
	}
	named := marketNamed(r.table.File)
	switch {
	case r.hasSubHourlyRows():
		r.market, r.when.marksEnd = realTime, true
	case r.market != "":
	case r.options.Market != "":
		r.market = r.options.Market
	case named != "":
		r.market = named
	default:
		r.market = dayAhead
		r.table.Notef("Hourly prices in this layout were taken as day-ahead. If they are real-time averages, add --market rt.")
	}
}

func (r *tableReader) hasSubHourlyRows() bool {
	for _, where := range r.places {
		for _, readings := range where.tracks {
			if slices.ContainsFunc(readings, func(x reading) bool { return x.at%hour != 0 && (x.kind != wallTime || x.at%hour < hour-2) }) {
				return true
			}
		}
	}
	return false
}

func folded(key Key) Key {
	key.Location = strings.ToUpper(key.Location)
	return key
}

func compareKeys(a, b Key) int {
	a, b = folded(a), folded(b)
	return cmp.Or(cmp.Compare(a.ISO, b.ISO), cmp.Compare(a.Market, b.Market), cmp.Compare(a.Series, b.Series),
		cmp.Compare(a.Location, b.Location))
}
