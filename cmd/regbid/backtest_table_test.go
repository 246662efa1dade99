package main

import (
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
)

func TestBacktestAnswerRecommendsOnlyWhatCouldBeEarned(t *testing.T) {
	type strategies = map[string]host.BacktestTotals
	sold := func(benefitUSD float64, disqualified bool) (totals host.BacktestTotals) {
		if totals.HoursSold, totals.NetBenefitUSD = 10, benefitUSD; disqualified {
			totals.DisqualifiedAt = time.Unix(1, 0)
		}
		return totals
	}
	for want, totals := range map[string]strategies{
		"as offered would have gained $5.00":     {"ranked": sold(9, true), "offered": sold(5, false), "hindsight": sold(20, false)},
		"as ranked would have been disqualified": {"ranked": sold(9, true), "hindsight": sold(20, false)},
		"No strategy that sold reserve":          {"ranked": sold(-9, false), "fixed": {}, "hindsight": sold(20, false)},
		"as ranked would have lost $9.00":        {"ranked": sold(-9, false), "fixed": sold(-12, false)},
		"as ranked would have sold no reserve":   {"ranked": {}, "fixed": {}, "hindsight": sold(20, false)},
	} {
		answer, gains := backtestAnswer(&host.Backtest{Strategies: totals})
		if !strings.Contains(answer, want) || gains != strings.Contains(want, "gained") {
			t.Errorf("the answer is %q, %v; want %q", answer, gains, want)
		}
	}
}
