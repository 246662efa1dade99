package host

import (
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

// ProviderTable returns the day's Offers in words. It has no rows for a run that an early release stored.
func (p *DayPlan) ProviderTable() BriefTable {
	if len(p.Offers) == 0 {
		return BriefTable{}
	}
	return report.ProviderTable(p.reported(store.Run{ID: p.Run}))
}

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

// split returns the prices by side, if they have sides. What those leave of the reserve price is mileage.
func (p Prices) split(sides *SidePrices) market.Prices {
	prices := p.parts()
	if sides != nil {
		prices.Apart, prices.CapacityUSDPerMW, prices.TiltUSDPerMW = true, sides.UpUSDPerMW+sides.DownUSDPerMW, sides.UpUSDPerMW-sides.DownUSDPerMW
		prices.MileageUSDPerMW = p.ReserveUSDPerMW - prices.CapacityUSDPerMW
	}
	return prices
}

func (r *Ranking) reported(run store.Run) report.Hour {
	prices := r.Prices.split(r.SidePrices)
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
			Start: bid.Start, Prices: bid.Prices.split(bid.SidePrices), RetailUSDPerMWh: bid.RetailUSDPerMWh,
			PriceSource: bid.PriceSource, Closed: bid.Closed, Result: bid.Bid,
		}
		if s := bid.Standby; s != nil {
			hour.Standby = &report.Offer{EnergyKW: s.EnergyKW, Sides: report.SidesOr(s.ReserveKW, s.ReserveUpKW, s.ReserveDownKW), USDPerMW: s.OfferUSDPerMW}
		}
		day.Hours = append(day.Hours, hour)
	}
	for _, offer := range p.Offers {
		day.Provided = append(day.Provided, report.Provided(offer))
	}
	return day
}

func (b *Backtest) reported(run store.Run) report.History {
	history := report.History{
		Run: reportedRun(run, b.Audit), From: b.From, To: b.To, Forecast: b.Forecast, Rules: b.Rules, RecordedHours: b.RecordedHours, Missing: b.Missing,
	}
	if fixed := b.Fixed; fixed != nil {
		history.Fixed = &report.Offer{EnergyKW: fixed.EnergyKW, Sides: report.SidesOr(fixed.ReserveKW, fixed.ReserveUpKW, fixed.ReserveDownKW)}
	}
	for _, name := range b.StrategyNames() {
		history.Strategies = append(history.Strategies, report.Strategy{Name: name, Totals: b.Strategies[name], Ledger: b.Ledgers[name]})
	}
	return history
}
