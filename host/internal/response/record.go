// Package response scores a recorded response to a regulation signal, and fits a delay and a lag to it.
package response

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/marketdata"
)

const (
	sampleMS = market.SampleSeconds * 1000
	hourMS   = 3600 * 1000
	// Slower rows than this are a meter's, and say nothing of following.
	longestStepMS = 5 * 60 * 1000
)

// column is the signal or the load. Either may be missing from any row.
type column struct {
	name  string
	rows  []marketdata.TelemetrySample
	value func(*marketdata.TelemetrySample) float64
	// stepMS is the median time between values. One holds until the next if that comes within holdMS, and else for a step.
	stepMS, holdMS int64
}

func newColumn(name string, rows []marketdata.TelemetrySample, hold time.Duration, value func(*marketdata.TelemetrySample) float64) (*column, error) {
	c := &column{name: name, rows: rows, value: value}
	const enough = 100_000
	var spacings []int64
	previous, every := -1, len(rows)/enough+1
	for i, seen := 0, 0; i < len(rows); i++ {
		if math.IsNaN(value(&rows[i])) {
			continue
		}
		if previous >= 0 {
			if seen++; (seen-1)%every == 0 {
				spacings = append(spacings, rows[i].UnixMS-rows[previous].UnixMS)
			}
		}
		previous = i
	}
	if len(spacings) == 0 {
		return nil, fmt.Errorf("the %s has fewer than two values", name)
	}
	slices.Sort(spacings)
	if c.stepMS = spacings[(len(spacings)-1)/2]; c.stepMS > longestStepMS {
		return nil, fmt.Errorf("the %s's values are %v apart, but a score needs one about every %d s: export it at a finer step",
			name, duration(c.stepMS), market.SampleSeconds)
	}
	if c.holdMS = hold.Milliseconds(); hold == 0 {
		c.holdMS = max(sampleMS, 5*c.stepMS/2)
	}
	return c, nil
}

func duration(ms int64) time.Duration { return time.Duration(ms) * time.Millisecond }

// point is a column's value, and the time over which it holds.
type point struct {
	fromMS, toMS int64
	value        float64
}

// points returns the values that hold at some time in [fromMS, toMS).
func (c *column) points(fromMS, toMS int64) (all []point) {
	reach := max(c.holdMS, c.stepMS)
	for i := firstFrom(c.rows, fromMS-reach); i < len(c.rows) && c.rows[i].UnixMS < toMS+reach; i++ {
		atMS, value := c.rows[i].UnixMS, c.value(&c.rows[i])
		if math.IsNaN(value) {
			continue
		}
		if n := len(all); n > 0 && atMS-all[n-1].fromMS <= reach {
			all[n-1].toMS = atMS
		}
		if atMS >= toMS {
			break
		}
		all = append(all, point{atMS, atMS + c.stepMS, value})
	}
	return all[sort.Search(len(all), func(i int) bool { return all[i].toMS > fromMS }):]
}

func firstFrom(rows []marketdata.TelemetrySample, atMS int64) int {
	return sort.Search(len(rows), func(i int) bool { return rows[i].UnixMS >= atMS })
}

// sample returns the value in force at each of so many scored instants, or NaN in a gap.
func (c *column) sample(fromMS int64, count int) []float64 {
	values, points := make([]float64, count), c.points(fromMS, fromMS+int64(count)*sampleMS)
	for i := range values {
		atMS := fromMS + int64(i)*sampleMS
		for len(points) > 0 && points[0].toMS <= atMS {
			points = points[1:]
		}
		if values[i] = math.NaN(); len(points) > 0 && points[0].fromMS <= atMS {
			values[i] = points[0].value
		}
	}
	return values
}

// record is the telemetry with the bid that it answered.
type record struct {
	Request
	signal, load *column
	// largestSignal is the furthest from zero of all that were scored, as a share of the reserve.
	largestSignal float64
}

// bidAt prefers the caller's figures to the file's, but a time at which the file sells no reserve stays so.
func (r *record) bidAt(atMS int64) (energyKW, reserveKW float64) {
	reserveKW = math.NaN()
	if len(r.Bids) > 0 {
		bid := r.ownBidAt(atMS)
		energyKW, reserveKW = bid.EnergyKW, bid.ReserveKW
	}
	if r.EnergyKW != nil {
		energyKW = *r.EnergyKW
	}
	if r.ReserveKW != nil && reserveKW != 0 {
		reserveKW = *r.ReserveKW
	}
	return energyKW, reserveKW
}

// sidesAt returns what is sold up and down at a time with some reserve.
func (r *record) sidesAt(atMS int64, reserveKW float64) (upKW, downKW float64) {
	switch upKW = reserveKW; {
	case r.UpKW != nil:
		upKW = *r.UpKW
	case r.ReserveKW == nil:
		upKW += r.ownBidAt(atMS).LeanKW
	}
	return upKW, 2*reserveKW - upKW
}

func (r *record) ownBidAt(atMS int64) marketdata.TelemetryBid {
	return r.Bids[max(sort.Search(len(r.Bids), func(i int) bool { return r.Bids[i].UnixMS > atMS })-1, 0)]
}

// asLoadSees turns a published value into the share of the reserve by which the load should rise. Above zero it calls up.
func (r *record) asLoadSees(published float64, atMS int64, reserveKW float64) float64 {
	calledKW, downKW := r.sidesAt(atMS, reserveKW)
	if published < 0 {
		calledKW = downKW
	}
	if r.SignalInKW {
		published /= cmp.Or(calledKW, reserveKW)
	}
	if math.Abs(published) > r.largestSignal {
		r.largestSignal = math.Abs(published)
	}
	return -min(max(published, -1), 1) * (calledKW / reserveKW)
}
