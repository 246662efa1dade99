package bidding

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/sdk"
)

// SampleHours shows one policy at work, for a report.
type SampleHours struct {
	// Curves are the price against the tracking error at three values of the signal, if some class is steered by price.
	Curves []PolicyCurve
	// TargetKW and LoadKW are up to two simulated hours, one value every StepSeconds.
	StepSeconds      float64
	TargetKW, LoadKW []float32
	// Classes has those hours for each class, unless the building is one class steered by price.
	Classes []SampleClass `json:",omitempty"`
}

// SampleClass is one class's load, and its stored energy if it has a store.
type SampleClass struct {
	Name      string
	LoadKW    []float32
	StoredKWh []float32 `json:",omitempty"`
}

// PolicyCurve is the policy in one state of the signal.
type PolicyCurve struct {
	Signal    float64
	Direction int
	// ErrorKW is the load less the target.
	ErrorKW, PriceUSDPerMWh []float32
}

// SampleHours solves a bid, unless its policy is stored, and simulates it.
func (c *BidSet) SampleHours(ctx context.Context, bid assess.Bid, penalty float64) (*SampleHours, error) {
	a, b := c.Assessor, c.Assessor.Building
	sampleHours := &SampleHours{StepSeconds: a.StepSeconds}
	if len(b.Classes) > 1 || b.HasDispatched() {
		for _, class := range b.Classes {
			sampleHours.Classes = append(sampleHours.Classes, SampleClass{Name: class.Name})
		}
	}
	var first *building.Hour
	err := a.Watch(ctx, bid, penalty, func(hour *building.Hour) bool {
		if first != nil && !hour.Time.Equal(first.Time.Add(time.Hour)) {
			return false
		}
		sampleHours.add(b, hour)
		first = cmp.Or(first, hour)
		return first == hour
	})
	if err != nil || first.Order.Policy == nil || first.Order.Policy.SignalStates == 1 {
		return sampleHours, err
	}
	chain, err := a.Signal.Planner.Chain(ctx)
	if err != nil {
		return nil, err
	}
	priced := assess.PricedBid(building.Terms{Shape: first.Order.Shape, PricedEnergyKW: first.Order.PricedEnergyKW, PricedReserveKW: first.Order.PricedReserveKW})
	for _, y := range []float64{-1, 0, 1} {
		sampleHours.Curves = append(sampleHours.Curves, policyCurve(priced, *first.Order.Policy, chain, nearestRisingState(chain, y)))
	}
	return sampleHours, nil
}

func (e *SampleHours) add(b *building.Building, hour *building.Hour) {
	for step, y := range hour.Signal.Asked() {
		e.TargetKW = append(e.TargetKW, float32(hour.Order.EnergyKW+hour.Order.ReserveKW*y))
		e.LoadKW = append(e.LoadKW, float32(hour.LoadKW[step+1]))
		for i := range e.Classes {
			class, record := &e.Classes[i], &hour.Classes[i]
			if class.LoadKW = append(class.LoadKW, float32(record.LoadKW[step+1])); b.Classes[i].Equipment.Stores {
				class.StoredKWh = append(class.StoredKWh, float32(record.Readings[step+1].StoredKWh))
			}
		}
	}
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
		curve.ErrorKW = append(curve.ErrorKW, float32(loadKW-bid.EnergyKW-bid.ReserveKW*bid.Lean.Asked(chain.Values)[state]))
		curve.PriceUSDPerMWh = append(curve.PriceUSDPerMWh, float32(policy.PricesUSDPerMWh[row*policy.SignalStates+state]))
	}
	return curve
}
