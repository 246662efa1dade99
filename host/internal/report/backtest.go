package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

// History is a backtest. A brief reads only the amounts sold from its ledgers.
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
	Fixed *Offer
}

// Strategy is one way of bidding, and how it did.
type Strategy struct {
	Name string
	backtest.Totals
	Ledger []store.LedgerHour
}

func (s Strategy) account() account { return accountOfSums(s.Sums) }

// style is the same in every report, whichever strategies were run.
func (s Strategy) style() (chart.Colour, chart.Dash) {
	if i := slices.Index([]string{backtest.Ranked, backtest.Offered, backtest.Fixed}, s.Name); i >= 0 {
		return seriesStyle(i)
	}
	return chart.Grey, chart.DashDot
}

func (h History) meaning(s Strategy) string {
	fixed := "one bid throughout"
	if bid := h.Fixed; bid != nil && slices.ContainsFunc(s.Classes, isDirect) {
		fixed = "one size throughout, of " + either(bid.differ(), "at most ", "up to ") + bid.name(short)
	} else if bid != nil {
		fixed += ", of " + bidName(bid.EnergyKW, bid.Sides)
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
	best := h.Headlined()
	page := h.opening(best)
	lead, totals := leadMeasure(best), h.totalsTable(best)
	totals.Note = sentences(h.meanings(), totals.Note)
	page.add(h.cumulative(lead), monthlyStatement(best), totals, h.clearingTable(), h.statements())
	if shows(best.account().OccupantCostUSD) {
		page.add(h.cumulative(netBenefit))
	}
	page.add(h.months(lead), h.monthTable(lead), h.calendar(best, lead), h.sidesOverTime(best), h.serviceTable(best), strategyClasses(best))
	if best.HoursSold > 0 {
		page.add(scores(best), h.predictionTable(best))
		page.add(h.predictions(best)...)
	}
	page.add(h.gapTable(100))
	return page
}

// BacktestBrief returns a backtest in plain text.
func BacktestBrief(h History) Brief {
	best := h.Headlined()
	return h.opening(best).brief(monthlyStatement(best), h.totalsTable(best), h.clearingTable(), h.statements(),
		h.monthTable(leadMeasure(best)), h.serviceTable(best), strategyClasses(best), h.predictionTable(best), h.gapTable(10))
}

func (h History) opening(best Strategy) *Page {
	return (&Page{Kind: "Backtest", Run: h.Run, Context: h.context(), Tiles: h.tiles(best)}).open(h.answer(best))
}

func (h History) context() []string {
	settled := h.Strategies[0].Hours
	context := []string{h.period(h.From, h.To) + ": " + counted(settled, "hour"), "forecast " + h.Forecast}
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
	missing := map[bool]int{}
	for _, gap := range h.Missing {
		missing[lacksReading(gap)] += gap.Hours
	}
	if hours := missing[false]; hours > 0 {
		context = append(context, counted(hours, "hour")+" without prices left out")
	}
	if hours := missing[true]; hours > 0 {
		context = append(context, counted(hours, "hour")+" without the site's readings left out")
	}
	return context
}

func (h History) tiles(s Strategy) []tile {
	qualifier := s.Name
	if s.isUpperBound() {
		qualifier += ", upper bound"
	}
	tiles := s.account().tiles(qualifier)
	if s.Statement != nil && s.CashUSDPerKWYear.Known() {
		tiles = append(tiles, tile{"Per kW-year", dollars(s.CashUSDPerKWYear), "of reserve sold"})
	}
	tiles = append(tiles, tile{"Hours sold", number(float64(s.HoursSold), 0), "of " + number(float64(s.Hours), 0)})
	if s.HoursSold > 0 {
		tiles = append(tiles, tile{"Mean score", number(s.MeanScore, 3), ""})
	}
	return tiles
}
