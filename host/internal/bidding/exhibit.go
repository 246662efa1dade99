package bidding

import (
	"context"
	"math"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/sdk"
)

// Exhibit shows one policy at work, for a report.
type Exhibit struct {
	// Curves are the price against the tracking error at three values of the signal.
	Curves []PolicyCurve
	// TargetKW and LoadKW are up to two simulated hours, one value every StepSeconds.
	StepSeconds      float64
	TargetKW, LoadKW []float32
}

// PolicyCurve is the policy in one state of the signal.
type PolicyCurve struct {
	Signal    float64
	Direction int
	// ErrorKW is the load less the target.
	ErrorKW, PriceUSDPerMWh []float32
}

// Exhibit solves a bid, unless its policy is stored, and simulates it.
func (c *Catalogue) Exhibit(ctx context.Context, bid assess.Bid, penalty float64) (*Exhibit, error) {
	a := c.Assessor
	policy, err := a.Policy(ctx, bid, penalty)
	if err != nil {
		return nil, err
	}
	chain, err := a.Signal.Planner.Chain(ctx)
	if err != nil {
		return nil, err
	}
	trial, err := a.Trial(ctx)
	if err != nil {
		return nil, err
	}
	traces, err := a.Follow(ctx, bid, policy, 0, 1, nil)
	if err != nil {
		return nil, err
	}
	exhibit := &Exhibit{StepSeconds: a.StepSeconds}
	for _, y := range []float64{-1, 0, 1} {
		exhibit.Curves = append(exhibit.Curves, policyCurve(bid, policy, chain, nearestRisingState(chain, y)))
	}
	first := trial.WarmUpSteps
	for step, y := range trial.Paths[0][first:][:min(trial.Hours, 2)*int(math.Round(3600/a.StepSeconds))] {
		exhibit.TargetKW = append(exhibit.TargetKW, float32(bid.EnergyKW+bid.ReserveKW*y))
		exhibit.LoadKW = append(exhibit.LoadKW, float32(traces[0].LoadKW[first+step+1]))
	}
	return exhibit, nil
}

func nearestRisingState(chain sdk.Chain, y float64) (nearest int) {
	distance := func(state int) float64 {
		if len(chain.Directions) == 0 {
			return math.Abs(chain.Values[state] - y)
		}
		return math.Abs(chain.Values[state]-y) - 1e-9*float64(chain.Directions[state])
	}
	for state := range chain.Values {
		if distance(state) < distance(nearest) {
			nearest = state
		}
	}
	return nearest
}

func policyCurve(bid assess.Bid, policy sdk.Policy, chain sdk.Chain, state int) PolicyCurve {
	curve := PolicyCurve{Signal: chain.Values[state]}
	if len(chain.Directions) > 0 {
		curve.Direction = chain.Directions[state]
	}
	for row := range len(policy.PricesUSDPerMWh) / policy.SignalStates {
		loadKW := policy.FirstKW + float64(row)*policy.StepKW
		curve.ErrorKW = append(curve.ErrorKW, float32(loadKW-bid.EnergyKW-bid.ReserveKW*curve.Signal))
		curve.PriceUSDPerMWh = append(curve.PriceUSDPerMWh, float32(policy.PricesUSDPerMWh[row*policy.SignalStates+state]))
	}
	return curve
}
