package host

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/sdk"
)

// PolicyTable is all that a building controller needs to follow a bid: the price to broadcast
// for each load and state of the signal, and the set point of each dispatched class.
type PolicyTable struct {
	Bid          Bid     `json:"bid"`
	StepSeconds  float64 `json:"step_seconds"`
	DelaySeconds float64 `json:"delay_seconds"`
	// Instructions say in words, step by step, how to use the rest.
	Instructions []string `json:"instructions"`
	// PricedEnergyKW and PricedReserveKW are the part of the bid that the price table follows.
	PricedEnergyKW  float64 `json:"priced_energy_kw"`
	PricedReserveKW float64 `json:"priced_reserve_kw"`
	// Dispatch has the dispatched classes, in the order in which they are asked.
	Dispatch []PolicyLink `json:"dispatch,omitempty"`
	// LoadsKW rise evenly. Between two, interpolate; beyond them, use the nearest.
	LoadsKW []float64     `json:"loads_kw"`
	States  []PolicyState `json:"states"`
	Audit
}

// PolicyState is one state of the signal, with a price for each of the table's loads.
type PolicyState struct {
	// Signal is y, which asks for a load of A + R·y: the opposite of the ISO's sign.
	Signal float64 `json:"signal"`
	// ISOSignal is the same as the ISO publishes it.
	ISOSignal float64 `json:"iso_signal"`
	// Direction is that of y's last move, or 0 if the signal model has none.
	Direction       int       `json:"direction"`
	TargetKW        float64   `json:"target_kw"`
	PricesUSDPerMWh []float64 `json:"prices_usd_per_mwh"`
}

// PolicyLink is one dispatched class's part in following a bid.
type PolicyLink struct {
	Name string `json:"name"`
	// BaseKW is its base point, and LowKW and HighKW what it can reach, in the hour's typical state.
	BaseKW float64 `json:"base_kw"`
	LowKW  float64 `json:"low_kw"`
	HighKW float64 `json:"high_kw"`
	// Share is its part of what the earlier classes leave undone, beyond DeadbandKW.
	Share      float64 `json:"share"`
	DeadbandKW float64 `json:"deadband_kw"`
	// LaterDownKW and LaterUpKW are the room of the classes after it.
	LaterDownKW float64 `json:"later_down_kw"`
	LaterUpKW   float64 `json:"later_up_kw"`
}

// Policy returns the table of the policy that Evaluate assesses for the same request.
func (s *Session) Policy(ctx context.Context, request BidRequest) (*PolicyTable, error) {
	hour, bidSet, bid, err := s.openBid(ctx, request)
	if err != nil {
		return nil, err
	}
	offer, b, sc := bidSet.Offers[0], hour.study.Building, hour.study.Scenario
	if !offer.Possible {
		return nil, fmt.Errorf("the bid has no policy: %s", offer.Reason)
	}
	terms := offer.Split
	if terms.Penalty = float64(bid.Penalty); offer.ReserveKW == 0 {
		terms.PricedEnergyKW = offer.EnergyKW - bidSet.AloneKW
	}
	table := &PolicyTable{
		Bid: bid, StepSeconds: sc.Market.StepSeconds, DelaySeconds: sc.DelaySeconds, Audit: hour.ranking([]Bid{bid}).Audit,
		PricedEnergyKW: terms.PricedEnergyKW, PricedReserveKW: terms.PricedReserveKW, LoadsKW: []float64{}, States: []PolicyState{},
	}
	const reading = "Every %g s read the ISO's signal, and let y be minus that, held to ±1. The building must draw "
	if upKW, downKW := offer.Sides(); upKW == downKW {
		table.instruct(reading+"%.10g + %.10g × y kW.", table.StepSeconds, bid.EnergyKW, bid.ReserveKW)
	} else {
		table.instruct(reading+"%.10g kW, plus %.10g × y where y is below zero, or %.10g × y where it is above.", table.StepSeconds, bid.EnergyKW, upKW, downKW)
	}
	if b.HasPriced() {
		if err := table.addPrices(ctx, hour.study, bidSet.Assessor, terms); err != nil {
			return nil, err
		}
	}
	if b.HasDispatched() && offer.ReserveKW == 0 {
		table.instruct("Leave the dispatched classes alone.")
	} else if b.HasDispatched() {
		typical, err := bidSet.Assessor.Typical(ctx)
		if err != nil {
			return nil, err
		}
		table.addDispatch(b, typical, b.Order(typical, terms, nil))
	}
	return table, nil
}

func (t *PolicyTable) instruct(format string, args ...any) {
	t.Instructions = append(t.Instructions, fmt.Sprintf(format, args...))
}

func (t *PolicyTable) addPrices(ctx context.Context, study *bidding.Study, assessor *assess.Assessor, terms building.Terms) error {
	chain, err := study.Signal.Planner.Chain(ctx)
	if err != nil {
		return err
	}
	policy, err := assessor.PricedPolicy(ctx, terms)
	if err != nil {
		return err
	}
	if terms.PricedReserveKW == 0 {
		policy = new(building.ConstantPolicy(policy.PricesUSDPerMWh[0], len(chain.Values)))
		policy.FirstKW = terms.PricedEnergyKW
	}
	priced, asked := assess.PricedBid(terms), terms.Lean.Asked(chain.Values)
	for state, y := range chain.Values {
		t.States = append(t.States, PolicyState{Signal: y, ISOSignal: 0 - y, TargetKW: priced.EnergyKW + priced.ReserveKW*asked[state]})
		if len(chain.Directions) > 0 {
			t.States[state].Direction = chain.Directions[state]
		}
	}
	for row := range slices.Chunk(policy.PricesUSDPerMWh, policy.SignalStates) {
		t.LoadsKW = append(t.LoadsKW, policy.FirstKW+float64(len(t.LoadsKW))*policy.StepKW)
		for state, price := range row {
			t.States[state].PricesUSDPerMWh = append(t.States[state].PricesUSDPerMWh, price)
		}
	}
	rule, err := study.Signal.Planner.StateRule(ctx)
	t.instruct("The table's signal is y, not the ISO's. %s", rule)
	t.instruct("Broadcast that state's price at the load of the classes that take a price. Interpolate between two loads, and use the nearest beyond the ends.")
	if steps := study.Building.Timing().DelaySteps(); steps > 0 && err == nil {
		var plan sdk.Plan
		plan, _, err = study.Building.Plan(ctx, terms.PricedEnergyKW)
		t.instruct("The reading is %d steps old when a price acts, so predict the load first: each price sent since then moves it %.4g of the way to "+
			"%.6g kW times the share of occupants who would pay that price.", steps, -math.Expm1(-t.StepSeconds/60/plan.MeanRunMin), plan.CapacityKW())
	}
	return err
}

func (t *PolicyTable) addDispatch(b *building.Building, typical building.Outlooks, order *building.Order) {
	for i, link := range order.Links {
		t.Dispatch = append(t.Dispatch, PolicyLink{
			Name: b.Classes[b.Chain[i]].Name, BaseKW: link.BaseKW, LowKW: typical[i].LowKW, HighKW: typical[i].HighKW,
			Share: link.Share, DeadbandKW: link.DeadbandKW, LaterDownKW: link.LaterDownKW, LaterUpKW: link.LaterUpKW,
		})
	}
	undone := fmt.Sprintf("%.10g × y", order.ReserveKW)
	if order.Lean != 0 {
		undone = fmt.Sprintf("the building's target less %.10g kW", order.EnergyKW-order.ShiftKW(order.ReserveKW))
	}
	if b.HasPriced() {
		undone += fmt.Sprintf(", less what the classes that take a price are predicted to draw above %.10g kW", order.PricedEnergyKW)
	}
	t.instruct("Let u be %s.", undone)
	t.instruct("Take the dispatched classes in order. With w = max(|u| − deadband_kw, 0), a class's move is max(share × w, w − later_up_kw) " +
		"if u is above zero, and otherwise −max(share × w, w − later_down_kw). Its set point is base_kw plus that move.")
	t.instruct("Before the next class, take from u what this one is predicted to draw above its base_kw when the set point acts.")
	t.instruct("These base points are for stores that are on course. At the gate, add what restores each store, and bid that much more energy.")
}
