package bidding

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// Result is a bid settled at an hour's prices. Money is in $ for the hour.
// The figures of a bid that the building cannot deliver are not known.
type Result struct {
	EnergyKW  float64 `json:"energy_kw"`
	ReserveKW float64 `json:"reserve_kw"`
	Eligible  bool    `json:"eligible"`
	Reason    string  `json:"reason,omitempty"`
	// Baseline marks the bid with no reserve against which all money is measured.
	Baseline bool   `json:"baseline,omitempty"`
	Penalty  Figure `json:"penalty"`

	// Statement is nil in a run that an early release stored.
	*Statement

	ExpectedCostUSD   Figure `json:"expected_cost_usd"`
	EnergyCostUSD     Figure `json:"energy_cost_usd"`
	ReserveCreditUSD  Figure `json:"reserve_credit_usd"`
	TrackingCostUSD   Figure `json:"tracking_cost_usd"`
	UtilityUSD        Figure `json:"utility_usd"`
	NetBenefitUSD     Figure `json:"net_benefit_usd"`
	BreakevenUSDPerMW Figure `json:"breakeven_usd_per_mw"`

	Score              Figure `json:"score"`
	ObjectiveUSD       Figure `json:"objective_usd"`
	TrackingErrorKW    Figure `json:"tracking_error_kw"`
	UtilityLossUSD     Figure `json:"utility_loss_usd"`
	MeanLoadKW         Figure `json:"mean_load_kw"`
	MeanPriceUSDPerMWh Figure `json:"mean_price_usd_per_mwh"`
	PriceVariance      Figure `json:"price_variance"`

	// ForfeitChance is the chance that an interval scores too low to be paid.
	ForfeitChance Figure `json:"forfeit_chance"`
	// NetBenefitP5USD is the net benefit that one hour in twenty falls below, at these prices.
	NetBenefitP5USD Figure `json:"net_benefit_p5_usd"`
	// OutsideComfort is the part of zone-time outside the comfort band, for a building that has one.
	OutsideComfort *float64 `json:"outside_comfort_share,omitempty"`

	// Method is "exact", "lattice", "simulated" or "screened". The score and the risk are simulated, unless screened.
	Method         assess.Method        `json:"method,omitempty"`
	StandardErrors *StandardErrors      `json:"standard_errors,omitempty"`
	Solver         *assess.SolverReport `json:"solver,omitempty"`
}

// Statement is what a bid means to the owner.
type Statement struct {
	Cash
	// FollowingCashUSD and FollowingBenefitUSD are the cash and net benefit of following the energy price
	// and selling no reserve. They are zero unless the baseline is the usual one, and some class takes a price.
	FollowingCashUSD    Figure `json:"price_following_cash_usd"`
	FollowingBenefitUSD Figure `json:"price_following_net_benefit_usd"`

	// Up asks for less load. Where the two differ, ReserveKW is their mean.
	ReserveUpKW    float64 `json:"reserve_up_kw"`
	ReserveDownKW  float64 `json:"reserve_down_kw"`
	BaselineLoadKW float64 `json:"baseline_load_kw"`
	// ShortChance is the chance that an interval scores below the market's minimum.
	ShortChance Figure `json:"below_minimum_chance"`
	// These are over all switched units, where there are any.
	StartsPerUnitHour         *float64 `json:"starts_per_unit_hour,omitempty"`
	BaselineStartsPerUnitHour *float64 `json:"baseline_starts_per_unit_hour,omitempty"`
	// Classes is there for a bid that sells reserve, unless the building is one class steered by price.
	Classes []building.Contribution `json:"classes,omitempty"`
}

// Is reports whether the result is that of a bid.
func (r Result) Is(bid assess.Bid) bool {
	upKW, _ := bid.Sides()
	return r.EnergyKW == bid.EnergyKW && r.ReserveKW == bid.ReserveKW && (r.Statement == nil || r.ReserveUpKW == upKW)
}

// StandardErrors are those of a result's figures. A computed figure's is zero.
type StandardErrors struct {
	NetBenefitUSD   float64 `json:"net_benefit_usd"`
	Score           float64 `json:"score"`
	TrackingErrorKW float64 `json:"tracking_error_kw"`
	UtilityLossUSD  float64 `json:"utility_loss_usd"`
	MeanLoadKW      float64 `json:"mean_load_kw"`
}

// Result settles one offer.
func (c *BidSet) Result(offer *Offer, prices market.Prices) Result {
	if !offer.Possible {
		return unknownResult(offer, c.Baseline(prices.EnergyUSDPerMWh).LoadKW)
	}
	if offer.ReserveKW == 0 {
		return c.steadyResult(c.whole(c.Steady.AtLoad(offer.EnergyKW-c.AloneKW)), prices)
	}
	rung, _, qualifies := c.Choose(offer, prices)
	result := c.settled(offer.Bid, rung.Penalty, rung.Figures, prices)
	result.BreakevenUSDPerMW = Figure(c.BreakevenUSDPerMW(offer, prices))
	if result.Method = rung.Method; rung.Solver.States > 0 {
		result.Solver = &rung.Solver
	}
	c.addClasses(&result, rung.Classes, rung.ClassesAlone, prices)
	if result.Reason = offer.Reason; result.Reason == "" && !qualifies {
		result.Reason = c.shortfall(rung)
	}
	result.Eligible = result.Reason == ""
	c.addRisk(&result, offer.Bid, rung, prices)
	return result
}

// addClasses sets what the classes did beside what they do in the baseline. Their usage is nil where it was not simulated.
func (c *BidSet) addClasses(result *Result, own, alone []building.ClassUsage, prices market.Prices) {
	if c.Assessor == nil {
		return
	}
	b := c.Assessor.Building
	if starts := b.ExactStartsPerUnitHour(float64(result.MeanLoadKW)); starts != nil {
		result.StartsPerUnitHour, result.BaselineStartsPerUnitHour = starts, b.ExactStartsPerUnitHour(result.BaselineLoadKW)
		return
	}
	if len(own) == 0 {
		return
	}
	baseline := b.SteadyUsage(c.Baseline(prices.EnergyUSDPerMWh)).Classes
	for _, i := range b.Chain {
		baseline[i] = alone[i]
	}
	if result.ReserveKW > 0 && (len(b.Classes) > 1 || b.HasDispatched()) {
		result.Classes = b.Contributions(own, baseline)
	}
	if starts, usual := b.StartsPerUnitHour(own), b.StartsPerUnitHour(baseline); starts != nil && usual != nil {
		result.StartsPerUnitHour, result.BaselineStartsPerUnitHour = starts, usual
	}
}

func (c *BidSet) shortfall(best *assess.Rung) string {
	if best.Score < c.Terms.MinScore {
		return fmt.Sprintf("the score is below the minimum of %g", c.Terms.MinScore)
	}
	if best.Score < c.Terms.AimScore() {
		return fmt.Sprintf("the score is below the minimum of %g plus the margin of %g", c.Terms.MinScore, c.Terms.ScoreMargin)
	}
	return fmt.Sprintf("the chance of an unpaid interval is above the cap of %g", c.Terms.MaxForfeitChance)
}

func (c *BidSet) addRisk(result *Result, bid assess.Bid, rung *assess.Rung, prices market.Prices) {
	baselineUSD := c.Baseline(prices.EnergyUSDPerMWh).CostUSD(prices.EnergyUSDPerMWh) - float64(result.DemandChangeUSD)
	var benefitsUSD []float64
	for _, hour := range rung.EachHour() {
		benefitsUSD = append(benefitsUSD, baselineUSD-c.Settle(prices, bid, rung.Penalty, &hour).TotalUSD())
	}
	if len(benefitsUSD) == 0 {
		result.NetBenefitP5USD = Figure(math.NaN())
		return
	}
	errors := rung.Errors
	result.StandardErrors = &StandardErrors{0, errors.Score, errors.TrackingErrorKW, errors.UtilityLossUSD, errors.MeanLoadKW}
	if rung.Method == assess.Simulated {
		result.StandardErrors.NetBenefitUSD = assess.StandardError(benefitsUSD, rung.Hours.PerPath)
	} else if c.Terms.Metered {
		result.StandardErrors.NetBenefitUSD = math.Abs(float64(result.ReserveCreditUSD)) * errors.Paid * (1 - c.ProviderShare)
	}
	slices.Sort(benefitsUSD)
	result.NetBenefitP5USD = Figure(stat.Quantile(0.05, stat.LinInterp, benefitsUSD, nil))
}

// steadyResult settles a bid with no reserve: a constant price, and nothing to fail at.
func (c *BidSet) steadyResult(point building.Point, prices market.Prices) Result {
	figures := assess.Figures{
		UtilityUSD: point.UtilityUSDPerH, ObjectiveUSD: -point.UtilityUSDPerH, MeanLoadKW: point.LoadKW,
		MeanPriceUSDPerMWh: point.PriceUSDPerMWh, Score: 1, OutsideComfort: point.OutsideComfort,
	}
	if c.Terms.Metered {
		figures.ObjectiveUSD += point.PriceUSDPerMWh * point.LoadKW / 1000
	}
	result := c.settled(assess.Bid{EnergyKW: point.LoadKW}, 0, figures, prices)
	result.Eligible, result.NetBenefitP5USD = true, result.NetBenefitUSD
	if c.Assessor != nil && !c.Assessor.Building.HasDispatched() {
		c.addClasses(&result, c.Assessor.Building.SteadyUsage(point).Classes, nil, prices)
	}
	return result
}

func (c *BidSet) settled(bid assess.Bid, penalty float64, f assess.Figures, prices market.Prices) Result {
	price := prices.EnergyUSDPerMWh
	costs, baseline, idle := c.Settle(prices, bid, penalty, &f), steadyCosts(c.Baseline(price), price), steadyCosts(c.Idle(price), price)
	costs.DemandUSD = c.DemandUSD(bid, price)
	upKW, downKW := bid.Sides()
	if c.Unpriced {
		f.MeanPriceUSDPerMWh, f.PriceVariance = math.NaN(), math.NaN()
	}
	return Result{
		Statement: &Statement{
			Cash: costs.Against(baseline), FollowingCashUSD: idle.Against(baseline).CashUSD, FollowingBenefitUSD: Figure(baseline.TotalUSD() - idle.TotalUSD()),
			ReserveUpKW: upKW, ReserveDownKW: downKW, BaselineLoadKW: c.Baseline(price).LoadKW, ShortChance: Figure(f.ShortChance),
		},
		EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, Penalty: Figure(penalty),
		ExpectedCostUSD: Figure(costs.TotalUSD()), EnergyCostUSD: Figure(costs.EnergyUSD),
		ReserveCreditUSD: Figure(costs.ReserveCreditUSD), TrackingCostUSD: Figure(costs.TrackingUSD),
		UtilityUSD: Figure(costs.UtilityUSD), NetBenefitUSD: Figure(baseline.TotalUSD() - costs.TotalUSD()),
		Score: Figure(f.Score), ObjectiveUSD: Figure(f.ObjectiveUSD), TrackingErrorKW: Figure(f.TrackingErrorKW),
		UtilityLossUSD: Figure(f.UtilityLossUSD), MeanLoadKW: Figure(f.MeanLoadKW + f.ShiftedKW),
		MeanPriceUSDPerMWh: Figure(f.MeanPriceUSDPerMWh), PriceVariance: Figure(f.PriceVariance),
		ForfeitChance: Figure(f.ForfeitChance), OutsideComfort: f.OutsideComfort,
	}
}

func unknownResult(offer *Offer, baselineKW float64) Result {
	r := Result{EnergyKW: offer.EnergyKW, ReserveKW: offer.ReserveKW, Reason: offer.Reason,
		Statement: &Statement{BaselineLoadKW: baselineKW}}
	r.ReserveUpKW, r.ReserveDownKW = offer.Sides()
	for _, figure := range []*Figure{
		&r.PaymentUSD, &r.BillChangeUSD, &r.DemandChangeUSD, &r.WearUSD, &r.FeeUSD, &r.CashUSD, &r.OccupantCostUSD,
		&r.FollowingCashUSD, &r.FollowingBenefitUSD, &r.ShortChance,
		&r.Penalty, &r.ExpectedCostUSD, &r.EnergyCostUSD, &r.ReserveCreditUSD, &r.TrackingCostUSD, &r.UtilityUSD,
		&r.NetBenefitUSD, &r.BreakevenUSDPerMW, &r.Score, &r.ObjectiveUSD, &r.TrackingErrorKW, &r.UtilityLossUSD,
		&r.MeanLoadKW, &r.MeanPriceUSDPerMWh, &r.PriceVariance, &r.ForfeitChance, &r.NetBenefitP5USD,
	} {
		*figure = Figure(math.NaN())
	}
	return r
}
