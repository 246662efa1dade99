package assess

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/regbid/regbid/host/internal/market"
)

// Ladder is a bid's policies, from the hardest following to the gentlest.
// Which is best depends on the reserve price, so settlement picks the rung.
type Ladder struct {
	Rungs []Rung
	// Skipped counts the harder rungs that are left out, if only the foot was asked for.
	Skipped int `json:",omitempty"`
}

// rungOctaves place the penalties, as powers of two from control.EvenPenalty.
// Hard following pays only at prices so high that a coarse choice loses little.
var rungOctaves = []float64{2, -1, -3, -4, -5, -6, -7, -8, -9, -10, -11, -12, -14, -16}

const (
	// scoreSlack is how near the minimum score the gentlest eligible rung must come.
	scoreSlack = 0.002
	// hopeless is a shortfall in score that no change of penalty makes up.
	hopeless = 0.05
	// idleLoss is the part of the largest utility loss below which following more gently saves nothing.
	idleLoss = 0.01
	// peakOctave is the gentlest penalty at which a score may still be rising.
	peakOctave = -6
)

// Meets reports whether the figures make a bid eligible.
func (f Figures) Meets(terms market.Terms) bool {
	return !terms.Metered || f.Score >= terms.AimScore() && f.ForfeitChance <= terms.MaxForfeitChance
}

// climb assesses a whole ladder.
func (a *Assessor) climb(ctx context.Context, bid Bid) (Ladder, error) {
	if a.Building.HasDispatched() {
		return a.dispatchLadder(ctx, bid)
	}
	if a.Penalty > 0 {
		rung, err := a.rung(ctx, bid, a.Penalty)
		return Ladder{Rungs: []Rung{rung}}, err
	}
	even, err := a.Problem(ctx, bid, 0)
	if err != nil {
		return Ladder{}, err
	}
	return a.descend(ctx, bid, even.Penalty, 0, a.rung)
}

type rungFunc func(ctx context.Context, bid Bid, penalty float64) (Rung, error)

// descend assesses ever gentler penalties, from that of the first rung, until they no longer qualify.
func (a *Assessor) descend(ctx context.Context, bid Bid, even float64, first int, rungAt rungFunc) (Ladder, error) {
	var rungs []Rung
	bestScore, largestLoss := 0.0, 0.0
	for i, octave := range rungOctaves[first:] {
		rung, err := rungAt(ctx, bid, penaltyAt(even, octave))
		if err != nil {
			return Ladder{}, err
		}
		rungs = append(rungs, rung)
		largestLoss = max(largestLoss, rung.UtilityLossUSD)
		if rung.Meets(a.Terms) {
			if rung.UtilityLossUSD < idleLoss*largestLoss {
				break
			}
			continue
		}
		if i > 0 && rungs[i-1].Meets(a.Terms) {
			between, err := a.findThreshold(ctx, bid, rungs[i-1], rung, rungAt)
			rungs = append(rungs, between...)
			slices.SortStableFunc(rungs, func(a, b Rung) int { return cmp.Compare(b.Penalty, a.Penalty) })
			return Ladder{rungs, first}, err
		}
		// The hardest following scores best, or nearly so, where the plan is the truth.
		// Elsewhere it can oscillate, and the score may peak lower down.
		pastPeak := i > 0 && rung.Score < bestScore+scoreSlack
		if exact := a.Building.IsExact(); pastPeak && (exact || octave <= peakOctave) || exact && rung.Score < a.Terms.AimScore()-hopeless {
			break
		}
		bestScore = max(bestScore, rung.Score)
	}
	return Ladder{rungs, first}, nil
}

// findThreshold looks between two rungs for the gentlest penalty that still
// qualifies, which is the best one whenever the reserve price is low.
func (a *Assessor) findThreshold(ctx context.Context, bid Bid, meets, fails Rung, rungAt rungFunc) (tried []Rung, err error) {
	for range 2 {
		part := 0.5
		if minScore := a.Terms.AimScore(); fails.Score < minScore && fails.ForfeitChance <= a.Terms.MaxForfeitChance {
			if meets.Score <= minScore+scoreSlack {
				break
			}
			part = (minScore + scoreSlack/4 - fails.Score) / (meets.Score - fails.Score)
		}
		rung, err := rungAt(ctx, bid, rounded(fails.Penalty*math.Pow(meets.Penalty/fails.Penalty, part)))
		if err != nil {
			return nil, err
		}
		if tried = append(tried, rung); rung.Meets(a.Terms) {
			meets = rung
		} else {
			fails = rung
		}
	}
	return tried, nil
}

// rounded keeps three digits, so that a printed penalty typed back gives the same policy.
func rounded(penalty float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(penalty, 'e', 2, 64), 64)
	return short
}
