package response

import (
	"context"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
)

const (
	maxDelaySeconds, maxLagSeconds = scenario.MaxDelaySeconds, 600
	// fittedHours bounds the work. More hours would not move the fit by a second.
	fittedHours = 12
	// finestMS thins faster rows, which tell no more of whole seconds.
	finestMS = 500
	// settleMS at the start of a stretch depend on what came before it, and are left out.
	settleMS = 5 * 60 * 1000
)

// dynamics is a load x that meets its target u late and slowly: τ·dx/dt = u(t − d) − x.
// Each target holds until the next, so at a scenario's steps this is exactly a variable-speed class.
type dynamics struct{ delaySeconds, lagSeconds int }

// fitted is the least-squares fit of load = gain·x + a constant for each stretch.
type fitted struct {
	dynamics
	gain float64
	// explained is 0 if the signal or the load never moves.
	explained float64
	// hours were used, less so many loads that are outliers.
	hours, outliers int
}

// stretch has reserve and no gap in the signal.
type stretch struct {
	targetsKW, loadsKW []point
	reserveKW          float64
	// laggedKW is x with no delay as each target begins, under lagSeconds.
	laggedKW   []float64
	lagSeconds int
}

func (s *scoring) stretchesOf(hourStartMS int64) (all []*stretch) {
	endMS := int64(math.MinInt64)
	for _, p := range s.signal.points(hourStartMS, hourStartMS+hourMS) {
		energyKW, reserveKW := s.bidAt(p.fromMS)
		if reserveKW == 0 {
			continue
		}
		if p.fromMS != endMS {
			all = append(all, &stretch{reserveKW: reserveKW, lagSeconds: -1})
		}
		last := all[len(all)-1]
		if n := len(last.targetsKW); n > 0 && p.fromMS-last.targetsKW[n-1].fromMS < finestMS {
			last.targetsKW[n-1].toMS = p.toMS
		} else {
			last.targetsKW = append(last.targetsKW, point{p.fromMS, p.toMS, energyKW + reserveKW*s.asLoadSees(p.value, p.fromMS, reserveKW)})
		}
		endMS = p.toMS
	}
	for _, st := range all {
		fromMS, toMS := st.targetsKW[0].fromMS, st.targetsKW[len(st.targetsKW)-1].toMS
		fromMS += min(settleMS, (toMS-fromMS)/4)
		for _, p := range s.load.points(fromMS, toMS) {
			if p.fromMS >= fromMS {
				st.loadsKW, fromMS = append(st.loadsKW, p), p.fromMS+finestMS
			}
		}
	}
	return slices.DeleteFunc(all, func(st *stretch) bool {
		return len(st.loadsKW) < 2 || st.loadsKW[len(st.loadsKW)-1].fromMS-st.loadsKW[0].fromMS < 6*market.SampleSeconds*1000
	})
}

// model calls visit with x at the time of each load.
func (st *stretch) model(d dynamics, visit func(load point, modelKW float64)) {
	// Rows are mostly evenly spaced, so the last exponential is kept.
	lastMS, lastDecay := int64(-1), 0.0
	approach := func(i int, elapsedMS int64) float64 {
		if elapsedMS != lastMS {
			lastMS, lastDecay = elapsedMS, math.Exp(-float64(elapsedMS)/float64(1000*d.lagSeconds))
		}
		return st.targetsKW[i].value + (st.laggedKW[i]-st.targetsKW[i].value)*lastDecay
	}
	if st.lagSeconds != d.lagSeconds {
		st.lagSeconds, st.laggedKW = d.lagSeconds, append(st.laggedKW[:0], st.targetsKW[0].value)
		for i, p := range st.targetsKW {
			st.laggedKW = append(st.laggedKW, approach(i, p.toMS-p.fromMS))
		}
	}
	i := 0
	for _, load := range st.loadsKW {
		atMS := load.fromMS - 1000*int64(d.delaySeconds)
		// A load is read before the target of the same instant can move it.
		for st.targetsKW[i].toMS < atMS {
			i++
		}
		visit(load, approach(i, max(atMS-st.targetsKW[i].fromMS, 1)))
	}
}

// moments sums a model's and a load's deviations from their means.
type moments struct{ n, x, y, xx, xy, yy float64 }

func (st *stretch) moments(d dynamics) (m moments) {
	// Measuring from the first values keeps the squares small.
	x0, y0 := st.targetsKW[0].value, st.loadsKW[0].value
	st.model(d, func(load point, modelKW float64) {
		x, y := modelKW-x0, load.value-y0
		m = moments{m.n + 1, m.x + x, m.y + y, m.xx + x*x, m.xy + x*y, m.yy + y*y}
	})
	return moments{m.n, x0 + m.x/m.n, y0 + m.y/m.n, m.xx - m.x*m.x/m.n, m.xy - m.x*m.y/m.n, m.yy - m.y*m.y/m.n}
}

func regress(stretches []*stretch, d dynamics) fitted {
	var n, xx, xy, yy float64
	for _, st := range stretches {
		m := st.moments(d)
		n, xx, xy, yy = n+m.n, xx+m.xx, xy+m.xy, yy+m.yy
	}
	const flatKW2 = 1e-12
	if xx <= flatKW2*n || yy <= flatKW2*n {
		return fitted{dynamics: d}
	}
	return fitted{dynamics: d, gain: xy / xx, explained: min(xy*xy/(xx*yy), 1)}
}

// scoredHours returns the start of each hour that has a score.
func (s *scoring) scoredHours() (startsMS []int64) {
	for _, x := range s.Intervals {
		startsMS = append(startsMS, x.Start.UnixMilli()/hourMS*hourMS)
	}
	return slices.Compact(startsMS)
}

// fit fits once more if the first fit shows outliers, such as a meter's dropouts or a trip.
func (s *scoring) fit(ctx context.Context) (fitted, error) {
	var stretches []*stretch
	starts := s.scoredHours()
	hours := min(len(starts), fittedHours)
	for i := range hours {
		stretches = append(stretches, s.stretchesOf(starts[(2*i+1)*len(starts)/(2*hours)])...)
	}
	best, outliers := search(ctx, stretches), 0
	for _, st := range stretches {
		outliers += st.dropOutliers(best)
	}
	if outliers > 0 {
		best = search(ctx, stretches)
	}
	best.hours, best.outliers = hours, outliers
	return best, ctx.Err()
}

// dropOutliers removes the loads that miss the fit by more than the reserve, and by more than six robust standard deviations.
func (st *stretch) dropOutliers(f fitted) (dropped int) {
	var missesKW []float64
	st.model(f.dynamics, func(load point, modelKW float64) { missesKW = append(missesKW, load.value-f.gain*modelKW) })
	median := func() float64 { return slices.Sorted(slices.Values(missesKW))[len(missesKW)/2] }
	middleKW := median()
	for i := range missesKW {
		missesKW[i] = math.Abs(missesKW[i] - middleKW)
	}
	const deviationsPerMedian = 1.4826
	limitKW, kept := max(st.reserveKW, 6*deviationsPerMedian*median()), st.loadsKW[:0]
	for i, load := range st.loadsKW {
		if missesKW[i] <= limitKW {
			kept = append(kept, load)
		}
	}
	st.loadsKW = kept
	return len(missesKW) - len(kept)
}

// search tries whole seconds: a coarse grid, and then ever closer around the best.
func search(ctx context.Context, stretches []*stretch) (best fitted) {
	tried := map[dynamics]bool{}
	try := func(d dynamics) {
		if tried[d] || min(d.delaySeconds, d.lagSeconds) < 0 || d.delaySeconds > maxDelaySeconds || d.lagSeconds > maxLagSeconds || ctx.Err() != nil {
			return
		}
		tried[d] = true
		// Rows cannot tell delays within one step apart if there is no lag. The least is then the scenario's.
		const tie = 1e-12
		f := regress(stretches, d)
		if gap := f.explained - best.explained; gap > tie || gap >= -tie && d.delaySeconds+d.lagSeconds < best.delaySeconds+best.lagSeconds {
			best = f
		}
	}
	for _, lag := range []int{0, 4, 10, 20, 40, 80, 160, 320} {
		for delay := 0; delay <= maxDelaySeconds; delay += max(4, delay/6) {
			try(dynamics{delay, lag})
		}
	}
	for _, stride := range []int{9, 3, 1} {
		// Delay and lag trade against each other along a narrow valley, which nearest neighbours would miss.
		const reach = 3
		for around := (dynamics{-1, -1}); around != best.dynamics; {
			around = best.dynamics
			for lag := -reach; lag <= reach; lag++ {
				for delay := -reach; delay <= reach; delay++ {
					try(dynamics{around.delaySeconds + stride*delay, around.lagSeconds + stride*lag})
				}
			}
		}
	}
	return best
}
