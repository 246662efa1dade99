package vary

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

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
	// ReserveUpKW and ReserveDownKW are such means too, and ReserveKW lies halfway between them.
	ReserveUpKW   float64        `json:"reserve_up_kw"`
	ReserveDownKW float64        `json:"reserve_down_kw"`
	Score         bidding.Figure `json:"score"`
	Hours         int            `json:"hours"`
	HoursSold     int            `json:"hours_sold"`
	Strategy      string         `json:"strategy,omitempty"`
	// Caveat says that a backtest's figures are an upper bound, or that the market would not have kept its strategy.
	Caveat string `json:"caveat,omitempty"`
}

// Apart reports whether any row sells up and down in different amounts.
func Apart(rows []Row) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return r.ReserveUpKW != r.ReserveDownKW })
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
