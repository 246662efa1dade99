package assess

import (
	"context"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// sketchRows is about how many counts a rough policy is planned on.
const sketchRows = 60

// sketchOctaves are the penalties of a rough assessment, of the same range as rungOctaves.
var sketchOctaves = []float64{2, -1, -3, -5, -7, -9, -11, -13, -16}

// sketch is the rough assessments of some bids.
type sketch struct {
	// Rungs has a level for each penalty, with a rung for each bid.
	Rungs [][]Rung
	// Octaves place the levels, unless they are a ladder that is the same for all bids.
	Octaves []float64
}

// sketch simulates policies that are planned on few counts. Their figures are true of them, and near those of the best policies.
func (a *Assessor) sketch(ctx context.Context, bids []Bid, progress func(done, total int)) (sketch, error) {
	return cache.Through(ctx, a.db, "sketch", cache.Key("sketch", a.ladderKey, bids), func() (s sketch, _ error) {
		if err := a.checkSizes(ctx, bids); err != nil {
			return s, err
		}
		rough := &Assessor{Setup: a.Setup, db: a.db, isRough: true}
		rough.Building = a.Building.Rough()
		// add appends the levels of the ladder that each bid is given.
		add := func(ladderOf func(context.Context, Bid) (Ladder, error)) error {
			ladders := make([]Ladder, len(bids))
			err := rough.onAllCores(ctx, len(bids), progress, func(ctx context.Context, i int) (err error) {
				ladders[i], err = ladderOf(ctx, bids[i])
				return err
			})
			for level := 0; err == nil && level < len(ladders[0].Rungs); level++ {
				rungs := make([]Rung, len(bids))
				for i, ladder := range ladders {
					rungs[i] = Rung{Penalty: ladder.Rungs[level].Penalty, Figures: ladder.Rungs[level].Figures}
				}
				s.Rungs = append(s.Rungs, rungs)
			}
			return err
		}
		if a.Building.HasDispatched() || a.Penalty > 0 {
			err := add(rough.climb)
			return s, err
		}
		for _, octave := range sketchOctaves {
			err := add(func(ctx context.Context, bid Bid) (Ladder, error) {
				even, err := rough.Problem(ctx, bid, 0)
				if err != nil {
					return Ladder{}, err
				}
				rung, err := rough.rung(ctx, bid, even.Penalty*math.Exp2(octave))
				return Ladder{Rungs: []Rung{rung}}, err
			})
			if err != nil {
				return s, err
			}
			s.Octaves = append(s.Octaves, octave)
			if octave < peakOctave && !slices.ContainsFunc(s.Rungs[len(s.Rungs)-1], func(r Rung) bool { return r.Meets(a.Terms) }) {
				break
			}
		}
		return s, nil
	})
}

// solveRoughly plans on few counts, and computes no figures.
func (a *Assessor) solveRoughly(ctx context.Context, problem sdk.Problem) (control.Outcome, error) {
	if w := &problem.Window; w.Rows > 3*sketchRows/2 {
		span := (w.Rows - 1) * w.Spacing
		w.Spacing = (span + sketchRows - 1) / sketchRows
		w.Rows = (span+w.Spacing-1)/w.Spacing + 1
	}
	solution, err := blamedSolver{a}.Solve(ctx, problem)
	return control.Outcome{Problem: problem, Solution: solution, Assessment: control.Assessment{Rough: true}}, err
}
