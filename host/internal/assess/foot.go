package assess

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Screening is least sure at the foot of a ladder, where the score just qualifies. Those rungs are also the quickest to
// solve. So a contender's foot is assessed first, and its harder rungs only if it is still a contender then.

// Request names a bid's ladder, or its foot.
type Request struct {
	Bid
	// Foot is the rung at which the foot is expected to start, or 0.
	Foot int
	// Whole asks for the harder rungs too.
	Whole bool
}

// rungKey names a rung that was assessed ahead of its ladder.
type rungKey struct {
	Bid
	penalty float64
}

func (r Request) isWhole() bool { return r.Whole || r.Foot == 0 }

// ladder assesses what is requested. A whole ladder is the same whatever its Foot.
func (a *Assessor) ladder(ctx context.Context, request Request) (Ladder, error) {
	if request.Foot == 0 {
		return a.climb(ctx, request.Bid)
	}
	even, err := a.Problem(ctx, request.Bid, 0)
	if err != nil {
		return Ladder{}, err
	}
	kept := func(ctx context.Context, bid Bid, penalty float64) (Rung, error) {
		if known, ok := a.rungs.Load(rungKey{bid, penalty}); ok {
			return known.(Rung), nil
		}
		rung, err := a.rung(ctx, bid, penalty)
		if err == nil {
			a.rungs.Store(rungKey{bid, penalty}, rung)
		}
		return rung, err
	}
	at := func(i int) (Rung, error) { return kept(ctx, request.Bid, penaltyAt(even.Penalty, rungOctaves[i])) }
	first := 0
	if request.Whole {
		// The rungs down to the foot will be needed, so all cores work on them.
		var workers errgroup.Group
		workers.SetLimit(runtime.GOMAXPROCS(0))
		for i := range request.Foot {
			workers.Go(func() error {
				_, err := at(i)
				return err
			})
		}
		_ = workers.Wait() // An error comes up again below, if that rung is on the ladder.
	} else {
		for first = request.Foot; first > 0; first-- {
			rung, err := at(first)
			if err != nil {
				return Ladder{}, err
			}
			if rung.Meets(a.Terms) {
				break
			}
		}
	}
	return a.descend(ctx, request.Bid, even.Penalty, first, kept)
}

func penaltyAt(even, octave float64) float64 { return rounded(even * math.Exp2(octave)) }
