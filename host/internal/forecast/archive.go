// Package forecast holds stored prices hour by hour with the time at which
// each became known, cuts views of them that end at a gate, and forecasts from those.
package forecast

import (
	"context"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

const (
	// loadHours is how many hours of a series are read at once, as they may hold twelve intervals each.
	loadHours = 1000
	// earliestGateDays is how long before its hour a gate, with the delay of its prices, can be.
	earliestGateDays = 5
)

// Archive is a scenario's prices over a period, and as long before it as forecasts look back.
type Archive struct {
	frame
	gates   scenario.Gates
	records []*record
	// settling has the series that the period is settled on.
	settling []*record
}

// frame is what an archive and its views share. It holds no price.
type frame struct {
	market   scenario.Market
	settings scenario.Forecast
	first    time.Time
	// clockHours has the local hour of the day, for each hour from first.
	clockHours []uint8
}

func (f *frame) index(hour time.Time) int { return int(hour.Sub(f.first) / time.Hour) }
func (f *frame) hour(index int) time.Time { return f.first.Add(time.Duration(index) * time.Hour) }

// series is a stored series' mean over each hour, or NaN.
type series struct {
	key       marketdata.SeriesKey
	generated bool
	// preferred marks the location that the scenario names, or else the system-wide or only one.
	preferred bool
	values    []float64
}

type record struct {
	series
	// knownUnix is when each hour's value became known. It never falls.
	knownUnix []int64
	// partly has the time covered, for hours that are not whole.
	partly map[int]time.Duration
}

func isValue(x float64) bool { return !math.IsNaN(x) }

// Load reads what bidding and settling the hours of [from, to) needs.
func Load(ctx context.Context, db *store.Store, sc *scenario.Scenario, from, to time.Time) (*Archive, error) {
	days := sc.Forecast.ProfileDays + sc.Forecast.HorizonDays + earliestGateDays
	a := &Archive{frame: frame{market: sc.Market, settings: sc.Forecast, first: from.UTC().AddDate(0, 0, -days)}, gates: sc.Gates}
	a.clockHours = make([]uint8, a.index(to))
	for i := range a.clockHours {
		a.clockHours[i] = uint8(a.hour(i).In(sc.Market.Zone).Hour())
	}
	all, err := db.ListSeries(ctx)
	if err != nil {
		return nil, err
	}
	for _, name := range marketdata.SeriesNames() {
		if err := a.loadSeries(ctx, db, name, all, a.index(from)); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (a *Archive) loadSeries(ctx context.Context, db *store.Store, name string, all []store.SeriesInfo, start int) error {
	preferred, err := market.Stored(ctx, db, a.market, name)
	if err != nil {
		return err
	}
	settled, established := false, false
	for _, info := range preferred {
		r, err := a.load(ctx, db, info)
		if err != nil {
			return err
		}
		r.preferred = true
		if !settled && slices.ContainsFunc(r.values[start:], isValue) {
			a.settling, settled = append(a.settling, r), true
		}
		established = established || slices.ContainsFunc(r.values[:start-24*earliestGateDays], isValue)
	}
	if name == marketdata.Energy && a.market.Location != "" || name != marketdata.Energy && a.market.ReserveLocation != "" {
		return nil
	}
	// Which location is the system-wide or only one can itself be news from after a gate, so views need the others too.
	for _, info := range all {
		key := info.Key
		sameKey := func(p store.SeriesInfo) bool { return p.Key == key }
		samePlace := func(p store.SeriesInfo) bool { return p.Key.Location == key.Location }
		if key.ISO != a.market.ISO || key.Series != name || a.market.Prices != "" && key.Market != a.market.Prices ||
			slices.ContainsFunc(preferred, sameKey) || established && !slices.ContainsFunc(preferred, samePlace) {
			continue
		}
		if _, err := a.load(ctx, db, info); err != nil {
			return err
		}
	}
	return nil
}

// load reads a series, and keeps it if it has a value.
func (a *Archive) load(ctx context.Context, db *store.Store, info store.SeriesInfo) (*record, error) {
	hours := len(a.clockHours)
	r := &record{series{key: info.Key, generated: info.Generated, values: make([]float64, hours)}, make([]int64, hours), map[int]time.Duration{}}
	for first := 0; first < hours; first += loadHours {
		end := min(first+loadHours, hours)
		intervals, err := db.Intervals(ctx, info.Key, a.hour(first), a.hour(end))
		if err != nil {
			return nil, err
		}
		for i := first; i < end; i++ {
			value, covered := marketdata.Average(intervals, a.hour(i), a.hour(i+1))
			if covered == 0 {
				value = math.NaN()
			} else if covered < time.Hour {
				r.partly[i] = covered
			}
			r.values[i], r.knownUnix[i] = value, a.published(info.Key, intervals, a.hour(i)).Unix()
		}
	}
	if slices.ContainsFunc(r.values, isValue) {
		a.records = append(a.records, r)
	}
	return r, nil
}

func (a *Archive) published(key marketdata.SeriesKey, intervals []marketdata.Interval, hour time.Time) time.Time {
	if key.Market == marketdata.DayAhead {
		return a.gates.DayAheadPublished.DayBefore(hour, a.market.Zone)
	}
	// An interval that runs on past the hour is known only once it has ended.
	end := hour.Add(time.Hour)
	if after := sort.Search(len(intervals), func(i int) bool { return !intervals[i].Start.Before(end) }); after > 0 && intervals[after-1].End.After(end) {
		end = intervals[after-1].End
	}
	return end.Add(a.gates.RealTimeDelay)
}
