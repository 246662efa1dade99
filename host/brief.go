package host

import (
	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/store"
)

// Brief is a result in plain text, in the words and tables of its page. The wording may change between releases.
type Brief = report.Brief

// BriefTable is a table of a Brief.
type BriefTable = report.BriefTable

// Brief returns a ranking in words, with all its bids or only the best.
func (r *Ranking) Brief(all bool) Brief {
	return report.RankingBrief(report.Hour{Rules: r.Rules, Bids: r.Bids}, all)
}

// BidBrief returns the first bid in words, which for an evaluation is the only one.
func (r *Ranking) BidBrief() Brief { return report.BidBrief(report.Hour{Rules: r.Rules, Bids: r.Bids}) }

// Brief returns the day's bids in words.
func (p *DayPlan) Brief() Brief { return report.DayBrief(p.reported(store.Run{})) }

// Brief returns the backtest in words.
func (b *Backtest) Brief() Brief { return report.BacktestBrief(b.reported(store.Run{})) }

// HeadlineStrategy names the strategy that the brief, the page and the run's summary lead with: of those that
// would qualify for the market, the one with the highest net benefit, counting "offered" at its lower bound.
func (b *Backtest) HeadlineStrategy() string { return b.reported(store.Run{}).Headlined().Name }

func (p *DayPlan) reported(run store.Run) report.Day {
	day := report.Day{Run: reportedRun(run, p.Audit), Rules: p.Rules}
	for _, bid := range p.Bids {
		hour := report.DayHour{
			Start: bid.Start, EnergyUSDPerMWh: bid.EnergyUSDPerMWh, ReserveUSDPerMW: bid.ReserveUSDPerMW, RetailUSDPerMWh: bid.RetailUSDPerMWh,
			PriceSource: bid.PriceSource, Closed: bid.Closed, Result: bid.Bid,
		}
		if s := bid.Standby; s != nil {
			hour.Standby = &report.Offer{EnergyKW: s.EnergyKW, ReserveKW: s.ReserveKW, USDPerMW: s.OfferUSDPerMW}
		}
		day.Hours = append(day.Hours, hour)
	}
	return day
}

func (b *Backtest) reported(run store.Run) report.History {
	history := report.History{
		Run: reportedRun(run, b.Audit), From: b.From, To: b.To, Forecast: b.Forecast, Rules: b.Rules, RecordedHours: b.RecordedHours, Missing: b.Missing,
	}
	if fixed := b.Fixed; fixed != nil {
		history.Fixed = &assess.Bid{EnergyKW: fixed.EnergyKW, ReserveKW: fixed.ReserveKW}
	}
	for _, name := range b.StrategyNames() {
		history.Strategies = append(history.Strategies, report.Strategy{Name: name, Totals: b.Strategies[name], Ledger: b.Ledgers[name]})
	}
	return history
}
