package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/host/internal/backtest"
)

// In 200 made-up hours, ranked gains $400, offered $800, fixed $1,200 and hindsight $1,600.
func TestWhatABacktestRecommends(t *testing.T) {
	only := func(h *History, names ...string) {
		h.Strategies = slices.DeleteFunc(h.Strategies, func(s Strategy) bool { return !slices.Contains(names, s.Name) })
	}
	scoresLow := func(h *History, i int) {
		h.Strategies[i].MeanScore = 0.7
		h.Warnings = append(h.Warnings, "`"+h.Strategies[i].Name+"` has a mean score of 0.700, below the 0.75 that a bid needs to qualify.")
	}
	bounds := func(h *History, settledUSD, forecastUSD float64) {
		h.Strategies[1].Clearing = &backtest.Clearing{
			Settled:  backtest.Outcome{CashUSD: settledUSD, NetBenefitUSD: settledUSD},
			Forecast: backtest.Outcome{CashUSD: forecastUSD, NetBenefitUSD: forecastUSD},
		}
	}
	for _, c := range []struct {
		headline, lead, summary string
		change                  func(*History)
	}{
		{"Bid by the fixed strategy: it would have made $1,200.00 in cash in 200 hours.", "chosen afterwards from 3 strategies",
			"fixed (best of 3), cash 1200.00 $, net benefit 1200.00 $", func(*History) {}},
		{"made $6.00 in cash in 1 hour; that is too short a time", "", "fixed", func(h *History) { *h = madeUpHistory(t, 1, 2) }},
		{"Bid by the offered", "Fixed gains more, but would have been disqualified", "offered", func(h *History) { h.Strategies[2].DisqualifiedAt = h.From }},
		{"Bid by the ranked", "Offered gains more, but scores 0.700", "ranked", func(h *History) { scoresLow(h, 1); scoresLow(h, 2) }},
		{"Do not bid this way: the offered strategy scores 0.700", "$800.00 in cash", "offered (does not qualify)",
			func(h *History) { scoresLow(h, 1); only(h, "offered", "hindsight") }},
		{"Do not bid this way: the ranked strategy would have been disqualified on 1 Jan 2024", "", "ranked (does not qualify)",
			func(h *History) { only(h, "ranked", "hindsight"); h.Strategies[0].DisqualifiedAt = h.From }},
		{"Bid by the offered strategy: it would have made $800.00 in cash in 200 hours, at best.", "on the forecast, it makes $500.00", "offered (best of 2, upper bound)",
			func(h *History) { bounds(h, 800, 500); only(h, "ranked", "offered") }},
		{"Bid by the offered strategy: it would have made $800.00 in cash in 200 hours.", "on the settled price, it makes $900.00", "offered, cash",
			func(h *History) { bounds(h, 900, 800); only(h, "offered") }},
		{"Bid by the ranked", "Offered gains more, but only at its upper bound", "ranked", func(h *History) { bounds(h, 800, 300); only(h, "ranked", "offered") }},
		{"depends on how offers clear", "-$5.00 in cash", "offered (upper bound)", func(h *History) { bounds(h, 800, -5); only(h, "offered") }},
		{"Sell no reserve: no strategy", "would have lost $400.00 in cash", "ranked", func(h *History) { *h = madeUpHistory(t, 200, -2) }},
		{"Sell no reserve: no strategy", "selling reserve for -$100.00 and -$100.00", "ranked", func(h *History) {
			only(h, "ranked")
			h.Strategies[0].FollowingCashUSD, h.Strategies[0].FollowingBenefitUSD = 500, 500
		}},
		{"Sell no reserve: no strategy", "", "fixed", func(h *History) {
			*h = madeUpHistory(t, 200, -2)
			h.Strategies[2].HoursSold, h.Strategies[2].NetBenefitUSD = 0, 0
		}},
		{"Bid by the fixed", "Of the cash, $300.00 is a lower bill", "fixed", func(h *History) { h.Strategies[2].BillChangeUSD = -300 }},
		{"Bid by the fixed", "Energy worth $50.00 is still to be bought", "fixed", func(h *History) { h.Strategies[2].UnsettledUSD = -50 }},
		{"The ranked strategy would have sold no reserve", "", "ranked", func(h *History) { only(h, "ranked", "hindsight"); h.Strategies[0].HoursSold = 0 }},
		{"With the prices known beforehand", "", "hindsight (upper bound)", func(h *History) { only(h, "hindsight") }},
	} {
		h := madeUpHistory(t, 200, 2)
		c.change(&h)
		brief, page := BacktestBrief(h), Backtest(h)
		if !strings.Contains(brief.Headline, c.headline) || !strings.Contains(brief.Lead, c.lead) || !strings.HasPrefix(h.Summary(), c.summary) {
			t.Errorf("got %q, %q and %q; want %q, %q and %q", brief.Headline, brief.Lead, h.Summary(), c.headline, c.lead, c.summary)
		}
		if plainText.Replace(page.Headline+page.Lead) != brief.Headline+brief.Lead {
			t.Errorf("the page says %q, but the brief %q", page.Headline, brief.Headline)
		}
		if advises := strings.HasPrefix(brief.Headline, "Bid by") || strings.Contains(brief.Headline, "too short"); brief.Favourable != advises {
			t.Errorf("%q is favourable: %v", brief.Headline, brief.Favourable)
		}
	}
}
