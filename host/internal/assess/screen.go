package assess

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/signal"
)

// A search has too many bids to assess them all. Figures are smooth in energy, reserve and penalty,
// so a few anchors are assessed roughly, and the figures of every bid are interpolated between theirs.

const (
	// A third of the bids are anchors, within these limits. With fewer than minScreened bids in all, that would save nothing.
	minAnchors, maxAnchors, minScreened = 14, 28, 20
	// leastDoubt is the part by which screening may overstate what counts against a bid, however smooth the anchors' figures.
	leastDoubt = 0.03
)

// Screening is a bid's interpolated ladders.
type Screening struct {
	// Likely is the estimate. Hoped has the benefit of the doubt, so a bid that loses with it needs no closer look.
	Likely, Hoped Ladder
	// Foot is the gentlest regular rung that is likely to qualify, for a [Request].
	Foot int
}

// Screen returns each bid's screening, or nil if the bids are too few or lie on one line. progress may be nil.
func (a *Assessor) Screen(ctx context.Context, bids []Bid, progress func(done, total int)) ([]Screening, error) {
	byLean := map[signal.Lean][]int{}
	for i, bid := range bids {
		byLean[bid.Lean] = append(byLean[bid.Lean], i)
	}
	if len(bids) == 0 {
		return nil, nil
	}
	screenings := make([]Screening, len(bids))
	for _, lean := range slices.Sorted(maps.Keys(byLean)) {
		alike := pick(bids, byLean[lean])
		some, err := a.screenAlike(ctx, alike, progress)
		if some == nil && len(byLean) == 1 || err != nil {
			return nil, err
		}
		if some == nil {
			ladders, err := a.Ladders(ctx, alike, progress)
			if err != nil {
				return nil, err
			}
			for _, ladder := range ladders {
				some = append(some, Screening{Likely: ladder, Hoped: ladder})
			}
		}
		for k, i := range byLean[lean] {
			screenings[i] = some[k]
		}
	}
	return screenings, nil
}

// screenAlike screens bids of one lean, as figures are smooth only among those.
func (a *Assessor) screenAlike(ctx context.Context, bids []Bid, progress func(done, total int)) ([]Screening, error) {
	if len(bids) < minScreened {
		return nil, nil
	}
	places, scales := make([][]float64, len(bids)), make([]scale, len(bids))
	for i, bid := range bids {
		sale, err := a.saleOf(ctx, bid, 0)
		if err != nil {
			return nil, err
		}
		places[i], scales[i] = a.placeOf(sale), a.scaleOf(sale)
	}
	picked := farApart(places, min(max(len(bids)/3, minAnchors), maxAnchors))
	across, spans := newSpline(pick(places, picked))
	if !spans {
		return nil, nil
	}
	sketch, err := a.sketch(ctx, pick(bids, picked), progress)
	if err != nil {
		return nil, err
	}
	levels := make([][]smooth, len(sketch.Rungs))
	for level, rungs := range sketch.Rungs {
		for k, i := range picked {
			levels[level] = append(levels[level], scales[i].smoothOf(rungs[k]))
		}
	}
	doubt := a.doubtOf(sketch, levels, across)
	var along *spline
	if len(sketch.Octaves) > 1 {
		along, _ = newSpline(slices.Collect(slices.Chunk(sketch.Octaves, 1)))
	}
	screenings := make([]Screening, len(bids))
	for i := range bids {
		weights, line := across.weights(places[i]), profile{scale: scales[i], along: along}
		for _, anchors := range levels {
			line.levels = append(line.levels, blend(anchors, weights))
		}
		s := &screenings[i]
		s.Likely, s.Foot = line.ladder(a, smooth{})
		s.Hoped, _ = line.ladder(a, doubt)
		s.Foot = min(s.Foot, len(s.Hoped.Rungs))
	}
	return screenings, nil
}

// doubtOf returns how far each adverse figure may be overstated: by the median error
// of the anchors' qualifying rungs, when each is interpolated from the other anchors.
func (a *Assessor) doubtOf(sketch sketch, levels [][]smooth, across *spline) (doubt smooth) {
	var misses []smooth
	for level, rungs := range sketch.Rungs {
		for k, rung := range rungs {
			if rung.Meets(a.Terms) {
				misses = append(misses, blend(levels[level], across.missWeights(k)))
			}
		}
	}
	for _, figure := range adverse {
		sizes := []float64{0}
		for _, miss := range misses {
			sizes = append(sizes, math.Abs(miss[figure]))
		}
		slices.Sort(sizes)
		doubt[figure] = max(leastDoubt, sizes[len(sizes)/2])
	}
	return doubt
}

func pick[T any](all []T, indices []int) (some []T) {
	for _, i := range indices {
		some = append(some, all[i])
	}
	return some
}

// placeOf gives a bid the coordinates in which figures are nearly linear: the logarithm of its reserve,
// and the log-odds of its energy within the range of mean loads, near whose ends figures change fastest.
func (a *Assessor) placeOf(sale *sale) []float64 {
	const rim = 0.05
	lowKW, highKW := a.Building.Steady.RangeKW()
	part := (sale.PricedEnergyKW - lowKW) / max(highKW-lowKW, 1e-9)
	return []float64{math.Log((part+rim)/(1-part+rim)) / 2, math.Log(sale.ReserveKW)}
}

// profile is one bid's interpolated figures at each of a sketch's penalties.
type profile struct {
	scale
	levels []smooth
	// along interpolates between the levels. It is nil where they are the whole ladder.
	along *spline
}

// ladder returns rungs where [Assessor.climb] would put them, and the foot if the score falls short below it.
func (p profile) ladder(a *Assessor, doubt smooth) (ladder Ladder, foot int) {
	if p.along == nil {
		for _, level := range p.levels {
			ladder.Rungs = append(ladder.Rungs, p.rungOf(level, doubt))
		}
		return ladder, 0
	}
	at := func(octave float64) Rung { return p.rungOf(blend(p.levels, p.along.weights([]float64{octave})), doubt) }
	for i, octave := range rungOctaves {
		if octave < p.along.points[len(p.levels)-1][0] {
			break
		}
		rung := at(octave)
		if i > 0 && !rung.Meets(a.Terms) && ladder.Rungs[i-1].Meets(a.Terms) {
			meets, fails := rungOctaves[i-1], octave
			for range 8 {
				if middle := (meets + fails) / 2; at(middle).Meets(a.Terms) {
					meets = middle
				} else {
					fails = middle
				}
			}
			return Ladder{Rungs: append(ladder.Rungs, at(meets), rung)}, i - 1
		}
		ladder.Rungs = append(ladder.Rungs, rung)
	}
	return ladder, 0
}

func blend(values []smooth, weights []float64) (sum smooth) {
	for i := range values {
		floats.AddScaled(sum[:], weights[i], values[i][:])
	}
	return sum
}
