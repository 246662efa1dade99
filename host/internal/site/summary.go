package site

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// The hours that a Summary takes as occupied, on weekdays that are no major holiday, in the meter's zone.
const OccupiedFromHour, OccupiedToHour = 8, 18

// Summary describes a meter's hours, without those in which it seems dead. A figure of no hours is NaN.
type Summary struct {
	From, To                    time.Time
	Hours, GapHours, FaultHours int
	// Step is the length of most readings.
	Step time.Duration

	MeanKW, OccupiedKW, UnoccupiedKW float64
	// The percentiles are of hourly means.
	MinKW, P5KW, P25KW, MedianKW, P75KW, P95KW, MaxKW float64
	// PeakKW is the highest mean of a quarter-hour, or of a longer reading.
	PeakKW float64
	PeakAt time.Time
}

// Summary describes all of the meter.
func (m *Meter) Summary() Summary { return m.summary() }

func (m *Meter) summarise() Summary {
	s := Summary{From: m.readings[0].Start, To: m.readings[len(m.readings)-1].End, PeakKW: math.NaN()}
	var occupied, unoccupied []float64
	for i, h := range m.hours {
		start := m.start(i)
		local := start.In(m.Zone)
		switch {
		case math.IsNaN(h.kW):
			s.GapHours++
			continue
		case h.fault != "":
			s.FaultHours++
			continue
		case local.Hour() >= OccupiedFromHour && local.Hour() < OccupiedToHour && classOf(local.Weekday()) == workday && !holidayOn(local).major:
			occupied = append(occupied, h.kW)
		default:
			unoccupied = append(unoccupied, h.kW)
		}
		within := m.Readings(start, start.Add(time.Hour))
		for quarter := start; quarter.Before(start.Add(time.Hour)); quarter = quarter.Add(15 * time.Minute) {
			if kW, _, ok := quarterKW(within, quarter); ok && !(kW <= s.PeakKW) {
				s.PeakKW, s.PeakAt = kW, quarter
			}
		}
	}
	all := slices.Concat(occupied, unoccupied)
	slices.Sort(all)
	s.Hours, s.MeanKW, s.OccupiedKW, s.UnoccupiedKW = len(all), stat.Mean(all, nil), stat.Mean(occupied, nil), stat.Mean(unoccupied, nil)
	for share, figure := range map[float64]*float64{0: &s.MinKW, 0.05: &s.P5KW, 0.25: &s.P25KW, 0.5: &s.MedianKW, 0.75: &s.P75KW, 0.95: &s.P95KW, 1: &s.MaxKW} {
		if *figure = math.NaN(); len(all) > 0 {
			*figure = stat.Quantile(share, stat.Empirical, all, nil)
		}
	}
	lengths := make([]time.Duration, len(m.readings))
	for i, x := range m.readings {
		lengths[i] = x.End.Sub(x.Start)
	}
	slices.Sort(lengths)
	s.Step = lengths[len(lengths)/2]
	return s
}
