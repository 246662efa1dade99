// Package backtest bids hour by hour on what was known at each gate, plays
// each hour out, and settles it on what happened.
package backtest

import (
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
)

// Sums add up some hours of a ledger. Money is in $.
type Sums struct {
	Hours     int `json:"hours"`
	HoursSold int `json:"hours_sold"`
	// ReserveMWh is the reserve sold, in MW times hours.
	ReserveMWh float64 `json:"reserve_mwh"`

	NetBenefitUSD    float64 `json:"net_benefit_usd"`
	EnergyCostUSD    float64 `json:"energy_cost_usd"`
	ReserveCreditUSD float64 `json:"reserve_credit_usd"`
	TrackingCostUSD  float64 `json:"tracking_cost_usd"`
	UtilityUSD       float64 `json:"utility_usd"`
	BaselineCostUSD  float64 `json:"baseline_cost_usd"`
	UtilityLossUSD   float64 `json:"utility_loss_usd"`

	// MeanScore is over the hours sold, and not known if there are none.
	MeanScore          bidding.Figure `json:"mean_score"`
	Intervals          int            `json:"intervals"`
	ForfeitedIntervals int            `json:"forfeited_intervals"`

	// Statement is nil in a run that an early release stored.
	*Statement
}

// Statement is what some hours mean to the owner, against the baseline.
type Statement struct {
	bidding.Cash
	// These are what following the energy price makes with no sale. The rest is from selling reserve.
	FollowingCashUSD    float64 `json:"price_following_cash_usd"`
	FollowingBenefitUSD float64 `json:"price_following_net_benefit_usd"`
	// CashUSDPerKWYear is the cash from selling, for each kW of reserve sold for 8,760 hours. It is not known if none was sold.
	CashUSDPerKWYear bidding.Figure `json:"cash_usd_per_kw_year"`

	MeteredKWh         float64 `json:"metered_kwh"`
	BaselineMeteredKWh float64 `json:"baseline_metered_kwh"`
	// ShortIntervals scored below the market's minimum.
	ShortIntervals int `json:"below_minimum_intervals"`
	// These are means over all hours, and not known for a building with no comfort band, or no switched units.
	OutsideComfort            bidding.Figure `json:"outside_comfort_share"`
	BaselineOutsideComfort    bidding.Figure `json:"baseline_outside_comfort_share"`
	StartsPerUnitHour         bidding.Figure `json:"starts_per_unit_hour"`
	BaselineStartsPerUnitHour bidding.Figure `json:"baseline_starts_per_unit_hour"`
}

// Totals sum up one strategy's ledger.
type Totals struct {
	Sums
	// ShareOfHindsight counts the gain from selling reserve alone. It is not known unless hindsight was run and gained something.
	ShareOfHindsight bidding.Figure `json:"share_of_hindsight"`
	Months           []Month        `json:"months"`
	WorstDay         Day            `json:"worst_day"`
	Seeds            Spread         `json:"seeds"`
	Predicted        Means          `json:"predicted"`
	Realised         Means          `json:"realised"`
	// DisqualifiedAt is the first hour after which the rolling score was too low to stay in the market, or zero.
	DisqualifiedAt time.Time `json:"disqualified_at_utc,omitzero"`
	// UnsettledKWh is the energy left in store over the baseline's, at the end and before each gap. Below zero it is
	// still owed. UnsettledUSD is its worth at the mean price, which the cash leaves out.
	UnsettledKWh float64 `json:"unsettled_energy_kwh,omitempty"`
	UnsettledUSD float64 `json:"unsettled_energy_usd,omitempty"`
	// Classes has each class's means over all hours, and the reserve that it delivered in those sold.
	Classes []building.Contribution `json:"classes,omitempty"`
	// Clearing is there for `offered` in a real-time market.
	Clearing *Clearing `json:"clearing_bounds,omitempty"`
}

// Clearing bounds what offers make. The ISO commits on a forecast of its own, which lies between the two.
type Clearing struct {
	// Settled clears on the settled price, which nobody knew in time, and Forecast on the bidder's own forecast at the gate.
	Settled  Outcome `json:"settled"`
	Forecast Outcome `json:"forecast"`
}

// Outcome is a strategy's total on the first seed.
type Outcome struct {
	CashUSD       float64 `json:"cash_usd"`
	NetBenefitUSD float64 `json:"net_benefit_usd"`
}

// Month is a month of the ISO's calendar, such as "2024-07".
type Month struct {
	Month string `json:"month"`
	Sums
}

// Day is a day of the ISO's calendar, such as "2024-07-22". Its money is before the demand charge, which is the month's.
type Day struct {
	Date          string  `json:"date"`
	NetBenefitUSD float64 `json:"net_benefit_usd"`
	// CashUSD is nil in a run that an early release stored.
	CashUSD *float64 `json:"cash_usd,omitempty"`
}

// Spread is the total net benefit of the same strategy on other random numbers. The first seed is the ledger's.
type Spread struct {
	NetBenefitsUSD []float64 `json:"net_benefits_usd"`
	MeanUSD        float64   `json:"mean_usd"`
	// StandardDeviationUSD is not known for one seed.
	StandardDeviationUSD bidding.Figure `json:"standard_deviation_usd"`
	// CashUSD has each seed's cash.
	CashUSD []float64 `json:"cash_usd,omitempty"`
}

// Means are over the hours sold, and not known if there are none. Their net benefit is before the demand charge.
type Means struct {
	Score           bidding.Figure `json:"score"`
	TrackingErrorKW bidding.Figure `json:"tracking_error_kw"`
	UtilityLossUSD  bidding.Figure `json:"utility_loss_usd"`
	NetBenefitUSD   bidding.Figure `json:"net_benefit_usd"`
	// PaymentUSD is nil in a run that an early release stored.
	PaymentUSD *bidding.Figure `json:"payment_usd,omitempty"`
}

// Gap is a stretch of hours that were left out, as they lack a price or a reading.
type Gap struct {
	From  time.Time `json:"from_utc"`
	To    time.Time `json:"to_utc"`
	Hours int       `json:"hours"`
	// Series is the first that they lack, or "meter" or "weather".
	Series string `json:"series"`
}
