package host

import (
	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/store"
)

// Brief is a result in plain text, in the words and tables of its page. The wording may change between releases.
type Brief = report.Brief

// BriefTable is a table of a Brief.
type BriefTable = report.BriefTable

// Brief returns a ranking in words, with all its bids or only the best.
func (r *Ranking) Brief(all bool) Brief {
	return report.RankingBrief(r.reported(store.Run{ID: r.Run}), all)
}

// BidBrief returns the first bid in words, which for an evaluation is the only one.
func (r *Ranking) BidBrief() Brief { return report.BidBrief(r.reported(store.Run{ID: r.Run})) }

// Brief returns the day's bids in words.
func (p *DayPlan) Brief() Brief { return report.DayBrief(p.reported(store.Run{ID: p.Run})) }

// Brief returns the backtest in words.
func (b *Backtest) Brief() Brief { return report.BacktestBrief(b.reported(store.Run{ID: b.Run})) }

// Brief returns the comparison of signal models in words.
func (c *Calibration) Brief() Brief {
	return report.CalibrationBrief(reportedRun(store.Run{ID: c.Run}, c.Audit), c.Result)
}

// Brief returns the forecast in words.
func (f *LoadForecast) Brief() Brief {
	return report.LoadForecastBrief(f.reported(store.Run{ID: f.Run}), f.Trial)
}

// Brief returns the score in words, with all its intervals or, of many, only the lowest.
func (s *ResponseScore) Brief(all bool) Brief {
	return report.ScoreBrief(reportedRun(store.Run{ID: s.Run}, s.Audit), s.File, s.Result, all)
}

// Brief returns the differences in words, with all the results or only the first.
func (d *RunDiff) Brief(all bool) Brief {
	reported := func(differences []Difference) (same []report.Difference) {
		for _, difference := range differences {
			same = append(same, report.Difference(difference))
		}
		return same
	}
	return report.DiffBrief(d.Runs, reported(d.Inputs), reported(d.Results), all)
}

// HeadlineStrategy names the strategy that the brief, the page and the run's summary lead with: of those that
// would qualify for the market, the one with the highest net benefit, counting "offered" at its lower bound.
func (b *Backtest) HeadlineStrategy() string { return b.reported(store.Run{}).Headlined().Name }

func (r *Ranking) reported(run store.Run) report.Hour {
	prices := market.Prices{EnergyUSDPerMWh: r.EnergyUSDPerMWh, CapacityUSDPerMW: r.ReserveUSDPerMW}
	if r.RetailUSDPerMWh != nil {
		prices.EnergyUSDPerMWh = *r.RetailUSDPerMWh
	}
	return report.Hour{
		Run: reportedRun(run, r.Audit), Start: r.Hour, Prices: prices, MarketUSDPerMWh: r.EnergyUSDPerMWh,
		PriceSource: r.PriceSource, Rules: r.Rules, Bids: r.Bids,
	}
}

func (f *LoadForecast) reported(run store.Run) report.Run {
	return report.Run{Run: run, Zone: f.Zone(), Generated: f.Generated, Assumptions: f.Assumptions, Warnings: f.Warnings}
}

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
