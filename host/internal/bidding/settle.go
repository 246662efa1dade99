package bidding

import (
	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// Accounts is what settlement needs besides an hour's prices. The energy price is always the one that the owner pays.
type Accounts struct {
	// Usual says that the baseline leaves every class alone. Otherwise it follows the energy price.
	Usual bool `json:",omitempty"`
	// AloneKW is what the dispatched classes draw when they are left alone.
	AloneKW float64 `json:",omitempty"`
	// Unpriced says that no class is steered by price.
	Unpriced      bool     `json:",omitempty"`
	ProviderShare float64  `json:",omitempty"`
	Peak          PeakRisk `json:",omitzero"`
}

// Costs are the parts of an hour's cost, in $. DemandUSD is only the rise over the baseline's.
type Costs struct {
	EnergyUSD, ReserveCreditUSD, TrackingUSD, UtilityUSD float64
	WearUSD, FeeUSD, DemandUSD                           float64
}

// TotalUSD returns the cost of the hour.
func (c Costs) TotalUSD() float64 {
	return c.EnergyUSD - c.ReserveCreditUSD + c.TrackingUSD - c.UtilityUSD + c.WearUSD + c.FeeUSD + c.DemandUSD
}

// PaymentUSD returns what the ISO pays.
func (c Costs) PaymentUSD() float64 { return c.ReserveCreditUSD - c.TrackingUSD }

// Cash is an hour's money against the baseline's, in $.
type Cash struct {
	// PaymentUSD is what the ISO pays, after the score.
	PaymentUSD Figure `json:"payment_usd"`
	// BillChangeUSD is the rise in energy and demand charges, and DemandChangeUSD the second of these.
	BillChangeUSD   Figure `json:"bill_change_usd"`
	DemandChangeUSD Figure `json:"demand_change_usd"`
	WearUSD         Figure `json:"wear_usd"`
	// FeeUSD is the provider's share.
	FeeUSD Figure `json:"fee_usd"`
	// CashUSD is the payment, less the bill's change, wear and the fee.
	CashUSD Figure `json:"cash_usd"`
	// OccupantCostUSD is all the utility that occupants give up. The net benefit is the cash less this.
	OccupantCostUSD Figure `json:"occupant_cost_usd"`
}

// Against returns the money that an hour makes beside the baseline's hour.
func (c Costs) Against(baseline Costs) Cash {
	billUSD, wearUSD := c.EnergyUSD-baseline.EnergyUSD+c.DemandUSD, c.WearUSD-baseline.WearUSD
	return Cash{
		PaymentUSD: Figure(c.PaymentUSD()), BillChangeUSD: Figure(billUSD), DemandChangeUSD: Figure(c.DemandUSD),
		WearUSD: Figure(wearUSD), FeeUSD: Figure(c.FeeUSD), CashUSD: Figure(c.PaymentUSD() - billUSD - wearUSD - c.FeeUSD),
		OccupantCostUSD: Figure(baseline.UtilityUSD - c.UtilityUSD),
	}
}

// Settle returns the cost of an hour with the given figures, expected or realised, before any demand charge.
func (c *BidSet) Settle(prices market.Prices, bid assess.Bid, penalty float64, f *assess.Figures) Costs {
	reserveMW, prices := bid.ReserveKW/1000, prices.For(bid.Lean)
	costs := Costs{ReserveCreditUSD: reserveMW * prices.ReserveUSDPerMW(), UtilityUSD: f.UtilityUSD, WearUSD: f.WearUSD}
	if c.Terms.Metered || bid.ReserveKW == 0 {
		costs.EnergyUSD = f.MeanLoadKW * prices.EnergyUSDPerMWh / 1000
		costs.TrackingUSD = reserveMW * (prices.CapacityUSDPerMW*(1-f.CapacityPaid) + prices.MileageUSDPerMW*(1-f.MileagePaid))
	} else {
		costs.EnergyUSD = bid.EnergyKW * prices.EnergyUSDPerMWh / 1000
		costs.TrackingUSD = penalty * f.SquaredErrorKW2
	}
	costs.FeeUSD = c.ProviderShare * max(costs.PaymentUSD(), 0)
	return costs
}

// DemandUSD returns the expected rise in the demand charge that a bid brings.
func (c *BidSet) DemandUSD(bid assess.Bid, energyUSDPerMWh float64) float64 {
	if c.Peak.USDPerKW == 0 {
		return 0
	}
	_, downKW := bid.Sides()
	usd := c.Peak.CostUSD(bid.EnergyKW-c.Baseline(energyUSDPerMWh).LoadKW, downKW)
	if bid.ReserveKW > 0 {
		usd += c.Peak.LaterUSD
	}
	return usd
}

func (c *BidSet) whole(priced building.Point) building.Point {
	priced.LoadKW += c.AloneKW
	return priced
}

// Idle returns the best that the building can do without selling reserve.
func (c *BidSet) Idle(energyUSDPerMWh float64) building.Point {
	return c.whole(c.Steady.Cheapest(energyUSDPerMWh))
}

// Baseline returns the state that all money is measured against.
func (c *BidSet) Baseline(energyUSDPerMWh float64) building.Point {
	if c.Usual {
		return c.whole(c.Steady.Usual())
	}
	return c.Idle(energyUSDPerMWh)
}

func steadyCosts(point building.Point, energyUSDPerMWh float64) Costs {
	return Costs{EnergyUSD: point.LoadKW * energyUSDPerMWh / 1000, UtilityUSD: point.UtilityUSDPerH}
}
