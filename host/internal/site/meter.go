// Package site gives a site's stored meter and weather by the hour, and forecasts its load.
// Its types do not change once made, as far as a caller can tell, and are safe for concurrent use.
// A time that names an hour may lie anywhere within that hour of UTC.
package site

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Meter is a site's load.
type Meter struct {
	Name string
	// Zone is UTC where the store knows none, and ZoneKnown is then false.
	Zone      *time.Location
	ZoneKnown bool

	stored   store.StoredReadings
	readings []marketdata.Interval // those of up to an hour
	first    int64                 // the hour of hours[0], since 1970
	hours    []meterHour
	summary  func() Summary
}

// meterHour is an hour of a meter. All but fault follows from readings that ended by knownAt.
type meterHour struct {
	kW      float64 // NaN in a gap
	partial bool
	knownAt int64 // Unix time
	trusted bool  // it has a reading, and the meter did not seem dead by then
	fault   FaultKind
}

// LoadMeter reads a stored meter. The error for a missing one lists those that are stored.
func LoadMeter(ctx context.Context, db *store.Store, name string) (*Meter, error) {
	stored, err := db.Readings(ctx, marketdata.Meter, name)
	if err != nil {
		return nil, err
	}
	return NewMeter(stored)
}

// NewMeter is LoadMeter for readings at hand. Those longer than an hour count as gaps.
func NewMeter(stored store.StoredReadings) (*Meter, error) {
	m := &Meter{Name: stored.Name, Zone: time.UTC, ZoneKnown: stored.Zone != nil, stored: stored}
	if m.ZoneKnown {
		m.Zone = stored.Zone
	}
	const longest = time.Hour + 3*time.Minute // as a logger's clock drifts
	m.readings = slices.DeleteFunc(slices.Clone(stored.Intervals), func(x marketdata.Interval) bool { return x.End.Sub(x.Start) > longest })
	if len(m.readings) > 0 {
		m.first = hourNumber(m.readings[0].Start)
		m.hours = make([]meterHour, hourNumber(m.readings[len(m.readings)-1].End.Add(-1))-m.first+1)
	}
	for i := range m.hours {
		start, end := m.start(i), m.start(i+1)
		within := m.Readings(start, end)
		kW, covered := marketdata.Average(within, start, end)
		if m.hours[i] = (meterHour{kW: math.NaN(), knownAt: end.Unix()}); covered >= time.Hour/2 {
			m.hours[i] = meterHour{kW: kW, partial: covered < time.Hour, knownAt: max(end.Unix(), within[len(within)-1].End.Unix())}
		}
	}
	if !slices.ContainsFunc(m.hours, func(h meterHour) bool { return !math.IsNaN(h.kW) }) {
		return nil, fmt.Errorf("meter %s has no hour of readings that last an hour or less: import hourly or finer data", m.Name)
	}
	m.markFaults()
	m.summary = sync.OnceValue(m.summarise)
	return m, nil
}

func hourNumber(t time.Time) int64 { return t.Truncate(time.Hour).Unix() / 3600 }

func (m *Meter) start(i int) time.Time { return time.Unix((m.first+int64(i))*3600, 0).UTC() }
func (m *Meter) index(t time.Time) int { return int(hourNumber(t) - m.first) }

func (m *Meter) hour(t time.Time) meterHour {
	if i := m.index(t); i >= 0 && i < len(m.hours) {
		return m.hours[i]
	}
	return meterHour{kW: math.NaN()}
}

// HourKW returns an hour's mean load, as metered: see Fault. An hour with
// readings for less than half of it is a gap, and see Partial for the rest.
func (m *Meter) HourKW(hour time.Time) (kW float64, ok bool) {
	if kW = m.hour(hour).kW; math.IsNaN(kW) {
		return 0, false
	}
	return kW, true
}

// Partial reports whether HourKW is the mean of only a part of the hour.
func (m *Meter) Partial(hour time.Time) bool { return m.hour(hour).partial }

// Readings returns, uncut and in kW, the readings that overlap [from, to). The caller must not change them.
func (m *Meter) Readings(from, to time.Time) []marketdata.Interval {
	return overlapping(m.readings, from, to)
}

func overlapping(all []marketdata.Interval, from, to time.Time) []marketdata.Interval {
	all = all[sort.Search(len(all), func(i int) bool { return all[i].End.After(from) }):]
	return slices.Clip(all[:sort.Search(len(all), func(i int) bool { return !all[i].Start.Before(to) })])
}

// QuarterKW returns the mean load in the quarter-hour that holds t. Coarse says
// that it comes from a longer reading, which hides the quarter's own peak.
func (m *Meter) QuarterKW(t time.Time) (kW float64, coarse, ok bool) { return quarterKW(m.readings, t) }

func quarterKW(readings []marketdata.Interval, t time.Time) (kW float64, coarse, ok bool) {
	const quarter = 15 * time.Minute
	start := t.Truncate(quarter)
	within := overlapping(readings, start, start.Add(quarter))
	kW, covered := marketdata.Average(within, start, start.Add(quarter))
	coarse = slices.ContainsFunc(within, func(x marketdata.Interval) bool { return x.End.Sub(x.Start) > quarter+time.Minute })
	return kW, coarse, covered >= quarter/2
}

// Input identifies the readings that a run used.
type Input struct {
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	Zone        string `json:"zone,omitempty"`
	TypicalYear bool   `json:"typical_year,omitempty"`
	Readings    int    `json:"readings"`
	Digest      string `json:"digest"` // SHA-256 of the zone and the readings
	Generated   bool   `json:"generated"`
}

// Input identifies all the readings that start before until, as a forecast may use any of them. A zero time takes them all.
func (m *Meter) Input(until time.Time) Input {
	return inputOf(m.stored, m.stored.During(time.Time{}, until))
}

func inputOf(stored store.StoredReadings, used []marketdata.Interval) Input {
	input := Input{Kind: stored.Kind, Name: stored.Name, TypicalYear: stored.Typical, Readings: len(used), Generated: stored.Generated}
	if stored.Zone != nil {
		input.Zone = stored.Zone.String()
	}
	encoded := fmt.Appendf(nil, "%s %t\n", input.Zone, input.TypicalYear)
	for _, x := range used {
		for _, word := range [...]uint64{uint64(x.Start.Unix()), uint64(x.End.Unix()), math.Float64bits(x.Value)} {
			encoded = binary.LittleEndian.AppendUint64(encoded, word)
		}
	}
	sum := sha256.Sum256(encoded)
	input.Digest = hex.EncodeToString(sum[:])
	return input
}
