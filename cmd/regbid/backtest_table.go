package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regbid/regbid/host"
)

// shownGaps is how many stretches without prices the table lists. JSON has them all.
const shownGaps = 10

func printBacktestTable(w io.Writer, b *host.Backtest) {
	printBacktestAnswer(w, b)
	for _, section := range []func(*host.Backtest) *table{strategyTable, costTable, monthTable, predictionTable} {
		if t := section(b); len(t.rows) > 0 {
			fmt.Fprintln(w)
			t.print(w)
		}
	}
	printLeftOut(w, b)
	printAssumptions(w, b.Audit, b.Run)
}

// bestStrategy returns the one that earned most. As in a report, those that stayed in the market come first, and hindsight last.
func bestStrategy(b *host.Backtest) string {
	standing := func(name string) int {
		switch {
		case name == "hindsight":
			return 0
		case !b.Strategies[name].DisqualifiedAt.IsZero():
			return 1
		}
		return 2
	}
	return slices.MaxFunc(b.StrategyNames(), func(x, y string) int {
		return cmp.Or(cmp.Compare(standing(x), standing(y)), cmp.Compare(b.Strategies[x].NetBenefitUSD, b.Strategies[y].NetBenefitUSD))
	})
}

// backtestAnswer sums a backtest up, and says whether it speaks for selling reserve.
func backtestAnswer(b *host.Backtest) (answer string, gains bool) {
	best := bestStrategy(b)
	totals := b.Strategies[best]
	sold := func(name string) bool { return name != "hindsight" && b.Strategies[name].HoursSold > 0 }
	switch {
	case best != "hindsight" && !totals.DisqualifiedAt.IsZero():
		return fmt.Sprintf("Bidding as %s would have been disqualified, so its net benefit of %s is out of reach.", best, dollars(totals.NetBenefitUSD)), false
	case totals.HoursSold == 0 && slices.ContainsFunc(b.StrategyNames(), sold):
		return "No strategy that sold reserve would have gained by it and stayed in the market.", false
	case totals.HoursSold == 0:
		return fmt.Sprintf("Bidding as %s would have sold no reserve.", best), false
	case totals.NetBenefitUSD < 0:
		return fmt.Sprintf("Bidding as %s would have lost %s against selling no reserve.", best, dollars(-totals.NetBenefitUSD)), false
	}
	answer = fmt.Sprintf("Bidding as %s would have gained %s over selling no reserve", best, dollars(totals.NetBenefitUSD))
	if best != "hindsight" && totals.ShareOfHindsight.Known() {
		answer += ", " + fixed(100*totals.ShareOfHindsight, 0) + " % of hindsight"
	}
	return answer + ".", true
}

func printBacktestAnswer(w io.Writer, b *host.Backtest) {
	if answer, gains := backtestAnswer(b); gains {
		fmt.Fprintln(w, styled(w, styleGood, answer))
	} else {
		printParagraph(w, "%s", answer)
	}
	zone := auditZone(b.Audit)
	generated := ""
	if b.Generated {
		generated = ", on generated data"
	}
	printParagraph(w, "%s to %s%s: %s, %s with a recorded signal; rules %s; forecast %s.", localText(b.From, zone), localText(b.To, zone),
		generated, counted(b.SettledHours, "hour"), grouped(b.RecordedHours), strings.Join(b.Rules, " then "), b.Forecast)
}

func strategyTable(b *host.Backtest) *table {
	t := newTable(textColumn("Strategy"), numberColumn("Net benefit\n$"), numberColumn(fmt.Sprintf("Std. dev.\n%s", counted(b.Seeds, "seed"))),
		numberColumn("Hindsight\n%"), numberColumn("Hours\nsold"), numberColumn("Mean\nscore"), numberColumn("Unpaid\nintervals"),
		numberColumn("Worst day"), numberColumn("Its net\n$"))
	for _, name := range b.StrategyNames() {
		s, style := b.Strategies[name], stylePlain
		if _, gains := backtestAnswer(b); gains && name == bestStrategy(b) {
			style = styleGood
		}
		t.addStyled(style, name, fixed(s.NetBenefitUSD, 2), fixed(s.Seeds.StandardDeviationUSD, 2), fixed(100*s.ShareOfHindsight, 1),
			grouped(s.HoursSold), fixed(s.MeanScore, 3), grouped(s.ForfeitedIntervals), s.WorstDay.Date, fixed(s.WorstDay.NetBenefitUSD, 2))
	}
	return t
}

// byStrategy returns a table with a column for each strategy, and a way to add a row to it.
func byStrategy(b *host.Backtest, title string) (*table, func(label string, cell func(host.BacktestTotals) float64)) {
	columns := []column{textColumn(title)}
	for _, name := range b.StrategyNames() {
		columns = append(columns, numberColumn(name))
	}
	t := newTable(columns...)
	return t, func(label string, cell func(host.BacktestTotals) float64) {
		cells := []string{label}
		for _, name := range b.StrategyNames() {
			cells = append(cells, fixed(cell(b.Strategies[name]), 2))
		}
		t.add(cells...)
	}
}

func costTable(b *host.Backtest) *table {
	t, add := byStrategy(b, "Cost, $")
	add("Energy", func(s host.BacktestTotals) float64 { return s.EnergyCostUSD })
	add("Reserve credit", func(s host.BacktestTotals) float64 { return -s.ReserveCreditUSD })
	add("Tracking", func(s host.BacktestTotals) float64 { return s.TrackingCostUSD })
	add("Utility", func(s host.BacktestTotals) float64 { return -s.UtilityUSD })
	add("Total", func(s host.BacktestTotals) float64 { return s.BaselineCostUSD - s.NetBenefitUSD })
	add("With no reserve", func(s host.BacktestTotals) float64 { return s.BaselineCostUSD })
	return t
}

func monthTable(b *host.Backtest) *table {
	t, add := byStrategy(b, "Net benefit, $")
	if months := b.Strategies[b.StrategyNames()[0]].Months; len(months) > 1 {
		for i, month := range months {
			add(month.Month, func(s host.BacktestTotals) float64 { return s.Months[i].NetBenefitUSD })
		}
	}
	return t
}

func predictionTable(b *host.Backtest) *table {
	const pair = "\npredicted / realised"
	t := newTable(textColumn("Mean of\nhours sold"), numberColumn("Score"+pair), numberColumn("Tracking error, kW"+pair),
		numberColumn("Utility loss, $"+pair), numberColumn("Net benefit, $"+pair))
	both := func(predicted, realised host.Figure, decimals int) string {
		return fixed(predicted, decimals) + " / " + fixed(realised, decimals)
	}
	for _, name := range b.StrategyNames() {
		if s := b.Strategies[name]; s.HoursSold > 0 {
			p, r := s.Predicted, s.Realised
			t.add(name, both(p.Score, r.Score, 3), both(p.TrackingErrorKW, r.TrackingErrorKW, 1),
				both(p.UtilityLossUSD, r.UtilityLossUSD, 2), both(p.NetBenefitUSD, r.NetBenefitUSD, 2))
		}
	}
	return t
}

func printLeftOut(w io.Writer, b *host.Backtest) {
	if len(b.Missing) == 0 {
		return
	}
	zone := auditZone(b.Audit)
	fmt.Fprintln(w, "\n"+styled(w, styleBold, "Left out"))
	for _, gap := range b.Missing[:min(len(b.Missing), shownGaps)] {
		printHanging(w, "- ", fmt.Sprintf("%s to %s (%s): no %s price.",
			localText(gap.From, zone), localText(gap.To, zone), counted(gap.Hours, "hour"), gap.Series))
	}
	if more := len(b.Missing) - shownGaps; more > 0 {
		printHanging(w, "- ", "--format json lists "+counted(more, "more gap")+".")
	}
}
