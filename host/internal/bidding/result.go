package bidding

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
)

// Figure is a number that may not be known. Then it is NaN, and null in JSON.
type Figure float64

// Known reports whether the figure has a value.
func (f Figure) Known() bool { return !math.IsNaN(float64(f)) }

// MarshalJSON writes a number, or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f) + 0) // Adding zero turns −0 into 0.
}

// UnmarshalJSON reads a number, or null.
func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = Figure(math.NaN())
	return json.Unmarshal(text, (*float64)(f))
}

// Result is a bid settled at an hour's prices. Money is in $ for the hour.
// The figures of a bid that the building cannot deliver are not known.
type Result struct {
	EnergyKW  float64 `json:"energy_kw"`
	ReserveKW float64 `json:"reserve_kw"`
	Eligible  bool    `json:"eligible"`
	Reason    string  `json:"reason,omitempty"`
	// Baseline marks the best bid with no reserve, against which net benefit is measured.
	Baseline bool   `json:"baseline,omitempty"`
	Penalty  Figure `json:"penalty"`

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

	// Method is "exact", "lattice" or "simulated". The score and the risk are always simulated.
	Method         assess.Method        `json:"method,omitempty"`
	StandardErrors *StandardErrors      `json:"standard_errors,omitempty"`
	Solver         *assess.SolverReport `json:"solver,omitempty"`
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
func (c *Catalogue) Result(offer *Offer, prices market.Prices) Result {
	if !offer.Possible {
		return unknownResult(offer)
	}
	if offer.ReserveKW == 0 {
		return c.steadyResult(c.Steady.AtLoad(offer.EnergyKW), prices)
	}
	rung, _, qualifies := c.Choose(offer, prices)
	result := c.settled(offer.Bid, rung.Penalty, rung.Figures, prices)
	result.BreakevenUSDPerMW = Figure(c.BreakevenUSDPerMW(offer, prices))
	result.Method, result.Solver = rung.Method, &rung.Solver
	if result.Reason = offer.Reason; result.Reason == "" && !qualifies {
		result.Reason = c.shortfall(rung)
	}
	result.Eligible = result.Reason == ""
	c.addRisk(&result, offer.Bid, rung, prices)
	return result
}

func (c *Catalogue) shortfall(best *assess.Rung) string {
	if best.Score < c.Terms.MinScore {
		return fmt.Sprintf("the score is below the minimum of %g", c.Terms.MinScore)
	}
	return fmt.Sprintf("the chance of an unpaid interval is above the cap of %g", c.Terms.MaxForfeitChance)
}

func (c *Catalogue) addRisk(result *Result, bid assess.Bid, rung *assess.Rung, prices market.Prices) {
	baselineUSD := c.BaselineUSD(prices.EnergyUSDPerMWh)
	var benefitsUSD []float64
	for _, hour := range rung.EachHour() {
		benefitsUSD = append(benefitsUSD, baselineUSD-Settle(c.Terms, prices, bid, rung.Penalty, hour).TotalUSD())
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
		result.StandardErrors.NetBenefitUSD = math.Abs(float64(result.ReserveCreditUSD)) * errors.Paid
	}
	slices.Sort(benefitsUSD)
	result.NetBenefitP5USD = Figure(stat.Quantile(0.05, stat.LinInterp, benefitsUSD, nil))
}

// steadyResult settles a bid with no reserve: a constant price, and nothing to fail at.
func (c *Catalogue) steadyResult(point building.Point, prices market.Prices) Result {
	figures := assess.Figures{
		UtilityUSD: point.UtilityUSDPerH, ObjectiveUSD: -point.UtilityUSDPerH, MeanLoadKW: point.LoadKW,
		MeanPriceUSDPerMWh: point.PriceUSDPerMWh, Score: 1, OutsideComfort: point.OutsideComfort,
	}
	if c.Terms.Metered {
		figures.ObjectiveUSD += point.PriceUSDPerMWh * point.LoadKW / 1000
	}
	result := c.settled(assess.Bid{EnergyKW: point.LoadKW}, 0, figures, prices)
	result.Eligible, result.NetBenefitP5USD = true, result.NetBenefitUSD
	return result
}

func (c *Catalogue) settled(bid assess.Bid, penalty float64, f assess.Figures, prices market.Prices) Result {
	costs := Settle(c.Terms, prices, bid, penalty, f)
	return Result{
		EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, Penalty: Figure(penalty),
		ExpectedCostUSD: Figure(costs.TotalUSD()), EnergyCostUSD: Figure(costs.EnergyUSD),
		ReserveCreditUSD: Figure(costs.ReserveCreditUSD), TrackingCostUSD: Figure(costs.TrackingUSD),
		UtilityUSD: Figure(costs.UtilityUSD), NetBenefitUSD: Figure(c.BaselineUSD(prices.EnergyUSDPerMWh) - costs.TotalUSD()),
		Score: Figure(f.Score), ObjectiveUSD: Figure(f.ObjectiveUSD), TrackingErrorKW: Figure(f.TrackingErrorKW),
		UtilityLossUSD: Figure(f.UtilityLossUSD), MeanLoadKW: Figure(f.MeanLoadKW),
		MeanPriceUSDPerMWh: Figure(f.MeanPriceUSDPerMWh), PriceVariance: Figure(f.PriceVariance),
		ForfeitChance: Figure(f.ForfeitChance), OutsideComfort: f.OutsideComfort,
	}
}

func unknownResult(offer *Offer) Result {
	r := Result{EnergyKW: offer.EnergyKW, ReserveKW: offer.ReserveKW, Reason: offer.Reason}
	for _, figure := range []*Figure{
		&r.Penalty, &r.ExpectedCostUSD, &r.EnergyCostUSD, &r.ReserveCreditUSD, &r.TrackingCostUSD, &r.UtilityUSD,
		&r.NetBenefitUSD, &r.BreakevenUSDPerMW, &r.Score, &r.ObjectiveUSD, &r.TrackingErrorKW, &r.UtilityLossUSD,
		&r.MeanLoadKW, &r.MeanPriceUSDPerMWh, &r.PriceVariance, &r.ForfeitChance, &r.NetBenefitP5USD,
	} {
		*figure = Figure(math.NaN())
	}
	return r
}
