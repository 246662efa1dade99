// Package backtest bids hour by hour on what was known at each gate, plays
// each hour out, and settles it on what happened.
package backtest

import (
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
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
}

// Totals sum up one strategy's ledger.
type Totals struct {
	Sums
	// ShareOfHindsight is not known unless hindsight was run and gained something.
	ShareOfHindsight bidding.Figure `json:"share_of_hindsight"`
	Months           []Month        `json:"months"`
	WorstDay         Day            `json:"worst_day"`
	Seeds            Spread         `json:"seeds"`
	Predicted        Means          `json:"predicted"`
	Realised         Means          `json:"realised"`
	// DisqualifiedAt is the first hour after which the rolling score was too low to stay in the market, or zero.
	DisqualifiedAt time.Time `json:"disqualified_at_utc,omitzero"`
}

// Month is a month of the ISO's calendar, such as "2024-07".
type Month struct {
	Month string `json:"month"`
	Sums
}

// Day is a day of the ISO's calendar, such as "2024-07-22".
type Day struct {
	Date          string  `json:"date"`
	NetBenefitUSD float64 `json:"net_benefit_usd"`
}

// Spread is the total net benefit of the same bids on other random numbers. The first seed is the ledger's.
type Spread struct {
	NetBenefitsUSD []float64 `json:"net_benefits_usd"`
	MeanUSD        float64   `json:"mean_usd"`
	// StandardDeviationUSD is not known for one seed.
	StandardDeviationUSD bidding.Figure `json:"standard_deviation_usd"`
}

// Means are over the hours sold, and not known if there are none.
type Means struct {
	Score           bidding.Figure `json:"score"`
	TrackingErrorKW bidding.Figure `json:"tracking_error_kw"`
	UtilityLossUSD  bidding.Figure `json:"utility_loss_usd"`
	NetBenefitUSD   bidding.Figure `json:"net_benefit_usd"`
}

// Gap is a stretch of hours that were left out, as they lack a price.
type Gap struct {
	From  time.Time `json:"from_utc"`
	To    time.Time `json:"to_utc"`
	Hours int       `json:"hours"`
	// Series is the first that they lack.
	Series string `json:"series"`
}
