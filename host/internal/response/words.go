package response

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Verdict is a result's first sentence, on the terminal and on its page.
func (r Result) Verdict() string {
	if r.Qualifies {
		return fmt.Sprintf("The response scores %.4f under %s, and would qualify: that takes %g.", r.Score, r.Rules, r.MinScore)
	}
	// Rounding must not lift a failing score to the minimum.
	shown := min(r.Score, math.Ceil(1e4*r.MinScore-1-1e-6)/1e4)
	return fmt.Sprintf("The response scores %.4f under %s, and would not qualify: that takes %g.", shown, r.Rules, r.MinScore)
}

// Spread says how the intervals differ.
func (r Result) Spread() string {
	if len(r.Intervals) == 1 {
		return "That is of one interval."
	}
	short, unpaid, highest := 0, 0, 0.0
	for _, x := range r.Intervals {
		if highest = max(highest, x.Score); x.Score < r.MinScore {
			short++
		}
		if x.PaidShare == 0 {
			unpaid++
		}
	}
	if r.Rules == "ercot" {
		passed := len(slices.DeleteFunc(slices.Clone(r.Intervals), func(x Interval) bool { return x.Score == 0 }))
		return fmt.Sprintf("That is the share of five-minute intervals near enough to the set point: %d of %d. Pay is not scaled by it.", passed, len(r.Intervals))
	}
	text := fmt.Sprintf("Its %d intervals score from %.4f to %.4f", len(r.Intervals), r.Lowest(1)[0].Score, highest)
	if short > 0 {
		text += fmt.Sprintf(", with %d under %g", short, r.MinScore)
	}
	if unpaid > 0 {
		text += fmt.Sprintf("; %d would earn nothing", unpaid)
	}
	return text + "."
}

// Lowest returns up to so many intervals, the lowest score first.
func (r Result) Lowest(count int) []Interval {
	sorted := slices.SortedStableFunc(slices.Values(r.Intervals), func(a, b Interval) int { return cmp.Compare(a.Score, b.Score) })
	return sorted[:min(count, len(sorted))]
}

// Fit describes the delay and the lag, or is "" if there are none.
func (r Result) Fit() string {
	if r.DelaySeconds == nil {
		return ""
	}
	return fmt.Sprintf("The load answers %g s late with a lag of %g s, and delivers %.0f %% of what is asked. That explains %.1f %% of its variance.",
		*r.DelaySeconds, *r.LagSeconds, 100**r.Gain, 100**r.Explained)
}

// ScenarioLines returns the fit as a scenario has it, or nil.
func (r Result) ScenarioLines() []string {
	if r.DelaySeconds == nil {
		return nil
	}
	return []string{
		"[control]", fmt.Sprintf("delay_seconds = %g", *r.DelaySeconds), "",
		"[[appliance]]", `plugin = "variable-speed"  # with its load_kw, min_kw and max_kw`, fmt.Sprintf("lag_seconds = %g", *r.LagSeconds),
	}
}
