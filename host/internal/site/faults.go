package site

import (
	"math"
	"time"
)

// FaultKind says why a meter seems dead. It is empty where the meter does not.
type FaultKind string

// The kinds of fault.
const (
	Zeros FaultKind = "zeros" // it reads zero, at a site that does not often
	Stuck FaultKind = "stuck" // it repeats one value, at a site that does not often
)

// Fault says whether the meter seems dead in an hour. HourKW still gives what it read.
func (m *Meter) Fault(hour time.Time) FaultKind { return m.hour(hour).fault }

// markFaults judges each hour from those up to it, so that later readings change no earlier forecast.
// Only the label of a stuck run reaches back to its first hours.
func (m *Meter) markFaults() {
	const (
		stuckHours     = 6
		habitHours     = 21 * 24 // two like runs within this time make a third the site's habit
		longestHabit   = 4 * 24  // a long weekend
		changesToJudge = 24
	)
	var runEnds [2][]int // of earlier runs of zeros, and of another value
	var run []int
	changes, anyLoad := 0, false
	kindOf := func(kW float64) (kind, least int) {
		if kW == 0 {
			return 0, 1
		}
		return 1, stuckHours
	}
	for i := range m.hours {
		h := &m.hours[i]
		if math.IsNaN(h.kW) {
			continue
		}
		if len(run) > 0 && m.hours[run[0]].kW != h.kW {
			if kind, least := kindOf(m.hours[run[0]].kW); len(run) >= least {
				runEnds[kind] = append(runEnds[kind], i)
			}
			run, changes = run[:0], changes+1
		}
		run, anyLoad = append(run, i), anyLoad || h.kW != 0
		kind, least := kindOf(h.kW)
		ends := runEnds[kind]
		habit := len(ends) >= 2 && run[0]-ends[len(ends)-2] <= habitHours
		dead := len(run) >= least && !habit && changes >= changesToJudge
		if kind == 0 {
			dead = dead || !anyLoad || len(run) > longestHabit
		}
		if h.trusted = !dead; dead {
			for j := len(run) - 1; j >= 0 && m.hours[run[j]].fault == ""; j-- {
				m.hours[run[j]].fault = [2]FaultKind{Zeros, Stuck}[kind]
			}
		}
	}
}
