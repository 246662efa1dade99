package vary

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Result has a row for each combination of values.
type Result struct {
	// Of is the kind of each row's run: "rank", "day" or "backtest".
	Of string `json:"of"`
	// When says at what prices, or over which hours.
	When string `json:"when"`
	Keys []Key  `json:"varied"`
	Rows []Row  `json:"results"`
}

// Row sums up a run: a ranking's best bid, a day's best bids, or a backtest's headline strategy.
type Row struct {
	Values map[string]json.Number `json:"values"`
	Run    int64                  `json:"run"`
	bidding.Cash
	NetBenefitUSD bidding.Figure `json:"net_benefit_usd"`
	// NoiseUSD is the standard error of a bid's net benefit, or the standard deviation of a backtest's over its seeds.
	NoiseUSD bidding.Figure `json:"net_benefit_noise_usd"`
	// EnergyKW is known for a ranking. ReserveKW and Score are means over the hours sold.
	EnergyKW  bidding.Figure `json:"energy_kw"`
	ReserveKW bidding.Figure `json:"reserve_kw"`
	Score     bidding.Figure `json:"score"`
	Hours     int            `json:"hours"`
	HoursSold int            `json:"hours_sold"`
	Strategy  string         `json:"strategy,omitempty"`
}

// Column is a figure of the table.
type Column struct {
	Title, Unit string
	Decimals    int
	Of          func(Row) float64
}

// The columns that charts draw too.
var (
	Cash       = Column{"Cash", "$", 2, func(r Row) float64 { return float64(r.CashUSD) }}
	Occupants  = Column{"Occupants", "cost, $", 2, func(r Row) float64 { return float64(r.OccupantCostUSD) }}
	NetBenefit = Column{"Net benefit", "$", 2, func(r Row) float64 { return float64(r.NetBenefitUSD) }}
	Reserve    = Column{"Reserve", "kW", 0, func(r Row) float64 { return float64(r.ReserveKW) }}
	HoursSold  = Column{"Hours", "sold", 0, func(r Row) float64 { return float64(r.HoursSold) }}
)

// IsHour reports whether each row is one bid.
func IsHour(r *Result) bool { return r.Of == "rank" }

// Columns returns the table's figures.
func (r *Result) Columns() []Column {
	columns, reserve := []Column{Cash, Occupants, NetBenefit}, Reserve
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.NoiseUSD >= 0.005 }) {
		columns = append(columns, Column{"Noise", "± $", 2, func(r Row) float64 { return float64(r.NoiseUSD) }})
	}
	if slices.ContainsFunc(r.Rows, func(row Row) bool { return row.ReserveKW > 0 && row.ReserveKW < 10 }) {
		reserve.Decimals = 1
	}
	if IsHour(r) {
		columns = append(columns, Column{"Energy", "kW", reserve.Decimals, func(r Row) float64 { return float64(r.EnergyKW) }})
	} else {
		columns, reserve.Unit = append(columns, HoursSold), "mean kW"
	}
	return append(columns, reserve, Column{"Score", "", 3, func(r Row) float64 { return float64(r.Score) }})
}

// Strategies returns those of the rows, each once.
func (r *Result) Strategies() (names []string) {
	for _, row := range r.Rows {
		if row.Strategy != "" && !slices.Contains(names, row.Strategy) {
			names = append(names, row.Strategy)
		}
	}
	return names
}

// context says what was run.
func (r *Result) context() string {
	var paths []string
	for _, key := range r.Keys {
		paths = append(paths, key.Path)
	}
	what := map[string]string{"rank": "The best bid", "day": "The best bids", "backtest": "A backtest"}[r.Of]
	text := fmt.Sprintf("%s, %s, for each value of %s.", what, r.When, strings.Join(paths, " and "))
	if strategies := r.Strategies(); len(strategies) == 1 {
		text += " The strategy is `" + strategies[0] + "`."
	} else if len(strategies) > 1 {
		text += " Each row is of its own run's headline strategy; --strategy holds them to one."
	}
	return text
}

// extremes returns the first rows with the least and the greatest of a figure.
func (r *Result) extremes(column Column) (least, greatest Row) {
	order := func(a, b Row) int { return cmp.Compare(column.Of(a), column.Of(b)) }
	return slices.MinFunc(r.Rows, order), slices.MaxFunc(r.Rows, order)
}

// rangeOf gives the range of a sum of money in a sentence, with dollars written as the output writes them.
func (r *Result) rangeOf(column Column, dollars func(float64) string) string {
	least, greatest := r.extremes(column)
	low, high := dollars(column.Of(least)), dollars(column.Of(greatest))
	if low == high && len(r.Rows) > 1 {
		return fmt.Sprintf("%s is %s at every value.", column.Title, low)
	} else if low == high {
		return fmt.Sprintf("%s is %s (%s).", column.Title, low, Label(r.Keys, least.Values))
	}
	return fmt.Sprintf("%s ranges from %s (%s) to %s (%s).", column.Title, low, Label(r.Keys, least.Values), high, Label(r.Keys, greatest.Values))
}

// Verdict gives the ranges of the cash and the net benefit, and says what was run.
func (r *Result) Verdict(dollars func(float64) string) (headline, lead string) {
	if lead = r.context(); slices.ContainsFunc(r.Rows, func(row Row) bool { return math.Abs(float64(row.OccupantCostUSD)) >= 0.005 }) {
		lead = r.rangeOf(NetBenefit, dollars) + " " + lead
	}
	return r.rangeOf(Cash, dollars), lead
}

// ShortName is a key's title in a table.
func (r *Result) ShortName(key Key) string { return shortName(r.Keys, key) }

// Number returns a row's value of the key, as an int64 or a float64.
func (k Key) Number(row Row) any { return numberOf(row.Values[k.Path]) }

// Summary is the run's line in a list of runs.
func Summary(r *Result, generated bool) string {
	var names []string
	for _, key := range r.Keys {
		names = append(names, shortName(r.Keys, key))
	}
	when := r.When
	if generated {
		when += " (generated data)"
	}
	least, greatest := r.extremes(Cash)
	return fmt.Sprintf("%s: %s over %s, cash %.2f to %.2f $", when, r.Of, strings.Join(names, " and "), least.CashUSD+0, greatest.CashUSD+0)
}

// Idle returns the keys of several values that changed no row's figures.
func Idle(r *Result) (paths []string) {
	for _, key := range r.Keys {
		outcomes, idle := map[string]string{}, len(key.Values) > 1
		for _, row := range r.Rows {
			others := LabelWithout(r.Keys, row, key)
			row.Values, row.Run = nil, 0
			outcome := fmt.Sprint(row)
			if earlier, seen := outcomes[others]; seen && earlier != outcome {
				idle = false
			}
			outcomes[others] = outcome
		}
		if idle {
			paths = append(paths, key.Path)
		}
	}
	return paths
}

// LabelWithout names a row's values of all the keys but one.
func LabelWithout(keys []Key, row Row, without Key) string {
	others := maps.Clone(row.Values)
	delete(others, without.Path)
	return Label(keys, others)
}
