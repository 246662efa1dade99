package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

// History is a stored backtest.
type History struct {
	Run
	From, To time.Time
	Forecast string
	Rules    []string
	// Strategies has at least one. Their ledgers have the same hours, at least one, in order of time.
	Strategies    []Strategy
	RecordedHours int
	Missing       []backtest.Gap
	// Fixed is the bid of the strategy of that name, if it had one.
	Fixed *assess.Bid
}

// Strategy is one way of bidding, and how it did.
type Strategy struct {
	Name string
	backtest.Totals
	Ledger []store.LedgerHour
}

// style is the same in every report, whichever strategies were run.
func (s Strategy) style() (chart.Colour, chart.Dash) {
	if i := slices.Index([]string{backtest.Ranked, backtest.Offered, backtest.Fixed}, s.Name); i >= 0 {
		return seriesStyle(i)
	}
	return chart.Grey, chart.DashDot
}

func (h History) meaning(s Strategy) string {
	fixed := "one bid throughout"
	if h.Fixed != nil {
		fixed += ", of " + bidName(h.Fixed.EnergyKW, h.Fixed.ReserveKW)
	}
	return map[string]string{
		backtest.Ranked:    "the best bid at forecast prices, taken at any price",
		backtest.Offered:   "the best bid at forecast prices, sold only when the market reaches its offer price",
		backtest.Fixed:     fixed,
		backtest.Hindsight: "the best bid at the actual prices, which no bidder knows in time",
	}[s.Name]
}

// Backtest returns the page of a backtest.
func Backtest(h History) *Page {
	best := h.best()
	page := &Page{Kind: "Backtest", Run: h.Run, Context: h.context(), Headline: h.headline(best), Lead: h.lead(best), Tiles: best.tiles()}
	page.add(h.cumulative(), h.totalsTable(best), h.months())
	if len(best.Months) > 1 {
		page.add(h.monthTable(best))
	}
	page.add(h.calendar(best))
	if best.HoursSold > 0 {
		page.add(scores(best))
		page.add(h.predictions(best)...)
	}
	page.add(h.partsTable(best))
	if len(h.Missing) > 0 {
		page.add(h.gapTable())
	}
	return page
}

// best returns the strategy that gained most. Those that stayed in the market come first, and hindsight last.
func (h History) best() Strategy {
	standing := func(s Strategy) int {
		switch {
		case s.Name == backtest.Hindsight:
			return 0
		case !s.DisqualifiedAt.IsZero():
			return 1
		}
		return 2
	}
	best := h.Strategies[0]
	for _, s := range h.Strategies {
		if standing(s) > standing(best) || standing(s) == standing(best) && s.NetBenefitUSD > best.NetBenefitUSD {
			best = s
		}
	}
	return best
}

// fewestHours is the shortest backtest on which a page gives advice: a week.
const fewestHours = 168

func (h History) headline(best Strategy) string {
	hours, gain := counted(best.Hours, "hour"), "gained "+dollars(best.NetBenefitUSD)
	if best.NetBenefitUSD < 0 {
		gain = "lost " + dollars(-best.NetBenefitUSD)
	}
	switch {
	case best.Name == backtest.Hindsight:
		return fmt.Sprintf("With the prices known beforehand, the building would have %s in %s.", gain, hours)
	case !best.DisqualifiedAt.IsZero():
		return fmt.Sprintf("Do not bid this way: the building would have been disqualified on %s.", best.DisqualifiedAt.In(h.Zone).Format("2 Jan 2006"))
	case best.HoursSold == 0 && (best.Hours < fewestHours || !slices.ContainsFunc(h.Strategies, Strategy.soldForReal)):
		return fmt.Sprintf("The %s strategy would have sold no reserve in %s.", best.Name, hours)
	case best.Hours < fewestHours:
		return fmt.Sprintf("The %s strategy would have %s in %s, too short a time to choose by.", best.Name, gain, hours)
	case best.HoursSold == 0 || best.NetBenefitUSD <= 0:
		return fmt.Sprintf("Sell no reserve: no strategy that was tried would have gained by it in %s.", hours)
	}
	return fmt.Sprintf("Bid by the %s strategy: it would have %s in %s.", best.Name, gain, hours)
}

func (s Strategy) soldForReal() bool { return s.Name != backtest.Hindsight && s.HoursSold > 0 }

func (h History) lead(best Strategy) string {
	lead := fmt.Sprintf("The %s strategy is %s. Its result is measured against selling no reserve", best.Name, h.meaning(best))
	if best.soldForReal() && best.ShareOfHindsight.Known() && best.NetBenefitUSD > 0 {
		lead += ", and is " + percent(best.ShareOfHindsight, 0) + " of what hindsight would have gained"
	}
	lead += "."
	if seeds := best.Seeds; best.HoursSold > 0 && seeds.StandardDeviationUSD.Known() && len(seeds.NetBenefitsUSD) > 1 {
		lead += fmt.Sprintf(" Over %d seeds, at the same prices, its standard deviation is %s.",
			len(seeds.NetBenefitsUSD), dollars(seeds.StandardDeviationUSD))
	}
	if h.RecordedHours == 0 {
		lead += " No hour has a recorded signal, so this does not test how well the building follows a real one."
	}
	return lead
}

func (h History) context() []string {
	settled := len(h.Strategies[0].Ledger)
	context := []string{h.period(h.From, h.To), "forecast " + h.Forecast}
	for _, rules := range h.Rules {
		context = append(context, "rules "+rules)
	}
	switch h.RecordedHours {
	case 0:
		context = append(context, "signal simulated throughout")
	case settled:
		context = append(context, "stored signal throughout")
	default:
		context = append(context, fmt.Sprintf("signal stored for %s, simulated for the rest", counted(h.RecordedHours, "hour")))
	}
	missing := 0
	for _, gap := range h.Missing {
		missing += gap.Hours
	}
	if missing > 0 {
		context = append(context, counted(missing, "hour")+" without prices left out")
	}
	return context
}

func (s Strategy) tiles() []tile {
	worst := s.WorstDay.Date
	if day, err := time.Parse(time.DateOnly, worst); err == nil {
		worst = day.Format("2 Jan")
	}
	return []tile{
		{"Net benefit", dollars(s.NetBenefitUSD), s.Name},
		{"Hours sold", number(float64(s.HoursSold), 0), "of " + number(float64(s.Hours), 0)},
		{"Mean score", number(s.MeanScore, 3), ""},
		{"Unpaid intervals", number(float64(s.ForfeitedIntervals), 0), "of " + number(float64(s.Intervals), 0)},
		{"Worst day", dollars(s.WorstDay.NetBenefitUSD), worst},
	}
}
