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
	r.settleMarket()
	times, err := r.settleTimes()
	if err != nil {
		return nil, err
	}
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

// settleTimes gives every reading its Unix time, and sorts them. It returns
// all the table's times, in order.
func (r *tableReader) settleTimes() (_ []int64, err error) {
	times := map[int64]bool{}
	for _, where := range r.places {
		for i := range where.tracks {
			if where.tracks[i], err = r.settleClockChanges(where.tracks[i]); err != nil {
				return nil, err
			}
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
			if slices.ContainsFunc(readings, func(x reading) bool { return x.at%hour != 0 }) {
				return true
			}
		}
	}
	return false
}

// tellNamesakesApart adds the node's number to a name that several nodes bear at the same time.
func tellNamesakesApart(parts []part) (renamed bool) {
	byKey := map[Key][]*part{}
	for i := range parts {
		if p := &parts[i]; p.id != "" {
			byKey[folded(p.key)] = append(byKey[folded(p.key)], p)
		}
	}
	for _, namesakes := range byKey {
		if !slices.ContainsFunc(namesakes, func(p *part) bool { return p.id != namesakes[0].id }) || !coexist(namesakes) {
			continue
		}
		for _, p := range namesakes {
			p.key.Location, renamed = nameWithID(p.key.Location, p.id), true
		}
	}
	return renamed
}

// coexist reports whether two nodes have prices at once. If not, one node has changed its number.
func coexist(namesakes []*part) bool {
	idAt := map[int64]string{}
	for _, p := range namesakes {
		for _, x := range p.readings {
			if id, taken := idAt[x.at]; taken && id != p.id {
				return true
			}
			idAt[x.at] = p.id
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
