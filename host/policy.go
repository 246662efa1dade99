package host

import (
	"context"
	"fmt"
	"slices"

	"github.com/regbid/regbid/host/internal/building"
)

// PolicyTable is the price that a building controller broadcasts for each load and state of the signal.
type PolicyTable struct {
	Bid         Bid     `json:"bid"`
	StepSeconds float64 `json:"step_seconds"`
	// LoadsKW rise evenly. Between two, interpolate; beyond them, use the nearest.
	LoadsKW []float64     `json:"loads_kw"`
	States  []PolicyState `json:"states"`
	Audit
}

// PolicyState is one state of the signal, with a price for each of the table's loads.
type PolicyState struct {
	// Signal is y, which asks for a load of A + R·y: the opposite of the ISO's sign.
	Signal float64 `json:"signal"`
	// Direction is that of y's last move, or 0 if the signal model has none.
	Direction       int       `json:"direction"`
	TargetKW        float64   `json:"target_kw"`
	PricesUSDPerMWh []float64 `json:"prices_usd_per_mwh"`
}

// Policy returns the table of the policy that Evaluate assesses for the same request.
func (s *Session) Policy(ctx context.Context, request BidRequest) (*PolicyTable, error) {
	hour, catalogue, bid, err := s.openBid(ctx, request)
	if err != nil {
		return nil, err
	}
	offer := catalogue.Offers[0]
	if !offer.Possible {
		return nil, fmt.Errorf("the bid has no policy: %s", offer.Reason)
	}
	chain, err := hour.desk.Signal.Planner.Chain(ctx)
	if err != nil {
		return nil, err
	}
	policy := building.ConstantPolicy(float64(bid.MeanPriceUSDPerMWh), len(chain.Values))
	policy.FirstKW = bid.EnergyKW
	if offer.ReserveKW > 0 {
		if policy, err = catalogue.Assessor.Policy(ctx, offer.Bid, float64(bid.Penalty)); err != nil {
			return nil, err
		}
	}
	table := &PolicyTable{Bid: bid, StepSeconds: hour.desk.Scenario.Market.StepSeconds, Audit: hour.ranking([]Bid{bid}).Audit}
	for state, y := range chain.Values {
		table.States = append(table.States, PolicyState{Signal: y, TargetKW: bid.EnergyKW + bid.ReserveKW*y})
		if len(chain.Directions) > 0 {
			table.States[state].Direction = chain.Directions[state]
		}
	}
	for row := range slices.Chunk(policy.PricesUSDPerMWh, policy.SignalStates) {
		table.LoadsKW = append(table.LoadsKW, policy.FirstKW+float64(len(table.LoadsKW))*policy.StepKW)
		for state, price := range row {
			table.States[state].PricesUSDPerMWh = append(table.States[state].PricesUSDPerMWh, price)
		}
	}
	return table, nil
}
