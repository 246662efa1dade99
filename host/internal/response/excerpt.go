package response

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Excerpt is an hour for a page to draw, with a value for each scored instant. It is part of the store's format.
type Excerpt struct {
	Start time.Time
	// HasLowest says that the hour holds the lowest score.
	HasLowest                  bool
	TargetKW, LoadKW, FittedKW []bidding.Figure
}

// excerpts returns every hour of a short record, or else the first and the one with the lowest score.
func (s *scoring) excerpts(f fitted) (all []Excerpt) {
	const most = 3
	lowest := slices.MinFunc(s.Intervals, func(a, b Interval) int { return cmp.Compare(a.Score, b.Score) })
	starts, lowestMS := s.scoredHours(), lowest.Start.UnixMilli()/hourMS*hourMS
	if len(starts) > most {
		starts = slices.Compact([]int64{starts[0], lowestMS})
	}
	rounded := func(kW float64) bidding.Figure { return bidding.Figure(math.Round(1000*kW) / 1000) }
	for _, startMS := range starts {
		h := s.hourAt(startMS)
		e := Excerpt{Start: time.UnixMilli(startMS).UTC(), HasLowest: startMS == lowestMS}
		for i := range samplesPerHour {
			e.TargetKW = append(e.TargetKW, rounded(h.energyKW[i]+h.reserveKW[i]*h.request[i]))
			e.LoadKW, e.FittedKW = append(e.LoadKW, rounded(h.loadKW[i])), append(e.FittedKW, rounded(math.NaN()))
		}
		for _, st := range s.stretchesOf(startMS) {
			st.dropOutliers(f)
			m := st.moments(f.dynamics)
			st.model(f.dynamics, func(load point, modelKW float64) {
				for i := (load.fromMS - startMS + sampleMS - 1) / sampleMS; s.DelaySeconds != nil && i < samplesPerHour && startMS+i*sampleMS < max(load.toMS, load.fromMS+finestMS); i++ {
					e.FittedKW[i] = rounded(m.y + f.gain*(modelKW-m.x))
				}
			})
		}
		all = append(all, e)
	}
	return all
}
