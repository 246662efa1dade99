package backtest

import (
	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/store"
)

// The sources of an hour's signal.
const (
	sourceRecorded  = "recorded"
	sourceSimulated = "simulated"
)

// overMeter is the part by which a lagging class may pass the meter without a warning.
const overMeter = 0.05

// settle adds each strategy's hour to the ledger.
func (p *player) settle(hour *plannedHour, bids []bid, own []*course, idle, baseline *course, ledger []store.LedgerHour) []store.LedgerHour {
	baselineCosts := p.account(hour, &p.Baseline, baseline, baseline, 0)
	if p.needs.Meter && baseline.usage.MeteredKW > (1+overMeter)*hour.site.SiteKW {
		p.OverMeterHours++
	}
	following := p.account(hour, &p.Idle, idle, baseline, 0).Against(baselineCosts)
	for i, c := range own {
		made, s := &bids[i], &p.Buildings[i]
		costs := p.account(hour, s, c, baseline, made.split.Penalty)
		row := p.row(hour, made, c, baseline, costs, baselineCosts)
		row.Strategy, row.FollowingCashUSD = p.players[i], float64(following.CashUSD)
		row.FollowingBenefitUSD = float64(following.CashUSD - following.OccupantCostUSD)
		if c.Order != nil {
			describeSale(&row, hour, made, c, baseline)
		}
		if s.NetBenefitUSD, s.CashUSD = s.NetBenefitUSD+row.NetBenefitUSD, s.CashUSD+row.CashUSD; i < len(p.Strategies) {
			ledger = append(ledger, row)
		}
		if p.trace != nil && i == p.traced {
			p.traceHour(hour, &row, c, baseline)
		}
	}
	return ledger
}

// account returns what a building's hour cost, and adds the hour to its peak and its classes' sums. The baseline's must come first.
func (p *player) account(hour *plannedHour, s *position, c, baseline *course, penalty float64) bidding.Costs {
	u, sold := &c.usage, assess.Bid{}
	figures := assess.Figures{MeanLoadKW: u.MeteredKW, UtilityUSD: u.UtilityUSD, WearUSD: u.WearUSD}
	if c.Order != nil {
		if sold = (assess.Bid{EnergyKW: c.Order.EnergyKW, ReserveKW: c.Order.ReserveKW, Lean: c.Order.Lean}); c.following == nil {
			// An hour is scored on its own samples alone, so that no hour depends on the next one's bid.
			p.scorer.Terms, p.scorer.StepSeconds = hour.rules.Terms, p.Scenario.Market.StepSeconds
			p.scorer.EnergyKW, p.scorer.ReserveKW = sold.EnergyKW, sold.ReserveKW
			c.following = new(p.scorer.Measure(c.played.Signal.Asked(), c.played.LoadKW))
		}
		figures.CapacityPaid, figures.MileagePaid, figures.SquaredErrorKW2 = c.following.CapacityPaid, c.following.MileagePaid, c.following.SquaredErrorKW2
		if hour.rules.Metered && hour.building.ForgetsWithinAnHour() {
			// A start earns its utility at once, but the end of its run may fall in an hour that is not simulated.
			figures.UtilityUSD -= (u.CommittedKW - u.PricedKW) * hour.retail.EnergyUSDPerMWh / 1000
		}
	}
	costs := hour.bidder.menu.Settle(hour.retail, sold, penalty, &figures)
	if s.Classes = building.AddUsage(s.Classes, u.Classes); u.StoredKWh != nil {
		s.AheadKWh = *u.StoredKWh - *baseline.usage.StoredKWh
	}
	if usdPerKW := p.Scenario.Tariff.DemandUSDPerKWMonth; usdPerKW > 0 {
		siteKW := u.QuartersKW
		for quarter, otherKW := range p.otherKW(hour, baseline) {
			siteKW[quarter] += otherKW
		}
		s.Peak.see(siteKW, p.unknownHours())
		costs.DemandUSD = usdPerKW * s.Peak.book(p.Baseline.Peak)
	}
	return costs
}

// otherKW returns what the rest of the site draws in each quarter of an hour. The meter is taken to include the baseline's classes.
func (p *player) otherKW(hour *plannedHour, baseline *course) (otherKW [4]float64) {
	if p.needs.Meter {
		classesKW := baseline.usage.QuartersKW
		if hour.site.Coarse {
			meanKW := building.Mean(classesKW[:]) // The meter does not show when in the hour they drew.
			classesKW = [4]float64{meanKW, meanKW, meanKW, meanKW}
		}
		for quarter, siteKW := range hour.site.QuartersKW {
			otherKW[quarter] = siteKW - classesKW[quarter]
		}
	}
	return otherKW
}

func (p *player) row(hour *plannedHour, made *bid, own, baseline *course, costs, baselineCosts bidding.Costs) store.LedgerHour {
	u, usual, cash := &own.usage, &baseline.usage, costs.Against(baselineCosts)
	row := store.LedgerHour{
		Start: hour.start, Status: made.status, Rules: hour.rules.Name, SignalSource: sourceSimulated,
		EnergyKW: made.EnergyKW, OfferedKW: made.ReserveKW, OfferUSDPerMW: made.offerUSDPerMW,
		EnergyUSDPerMWh: hour.actual.EnergyUSDPerMWh, ReserveUSDPerMW: hour.actual.ReserveUSDPerMW(), Score: 1, PredictedScore: 1,
		MeanLoadKW: u.MeteredKW, EnergyCostUSD: costs.EnergyUSD, ReserveCreditUSD: costs.ReserveCreditUSD, TrackingCostUSD: costs.TrackingUSD,
		UtilityUSD: costs.UtilityUSD, BaselineCostUSD: baselineCosts.EnergyUSD - baselineCosts.UtilityUSD,
		NetBenefitUSD: float64(cash.CashUSD - cash.OccupantCostUSD),
		LedgerCash: &store.LedgerCash{
			PaymentUSD: float64(cash.PaymentUSD), BillChangeUSD: float64(cash.BillChangeUSD), DemandChangeUSD: float64(cash.DemandChangeUSD),
			WearUSD: float64(cash.WearUSD), FeeUSD: float64(cash.FeeUSD), CashUSD: float64(cash.CashUSD), OccupantCostUSD: float64(cash.OccupantCostUSD),
			RetailUSDPerMWh: hour.retail.EnergyUSDPerMWh, MeteredKWh: u.MeteredKW, BaselineMeteredKWh: usual.MeteredKW,
			OutsideComfort: u.OutsideComfort, BaselineOutsideComfort: usual.OutsideComfort, StoredKWh: u.StoredKWh,
			StartsPerUnitHour: u.StartsPerUnitHour, BaselineStartsPerUnitHour: usual.StartsPerUnitHour,
		},
	}
	if hour.actual.Apart {
		up, down := hour.actual.Sides()
		row.UpUSDPerMW, row.DownUSDPerMW = &up, &down
	}
	if hour.recorded != nil {
		row.SignalSource = sourceRecorded
	}
	if expected := hour.forecast; expected != nil {
		row.ForecastEnergyUSDPerMWh, row.ForecastReserveUSDPerMW = &expected.EnergyUSDPerMWh, new(expected.ReserveUSDPerMW())
	}
	return row
}

// describeSale adds how the hour was followed, and what its assessment had predicted.
func describeSale(row *store.LedgerHour, hour *plannedHour, made *bid, own, baseline *course) {
	f, rung, menu := own.following, made.rung, made.menu
	row.ReserveKW, row.Penalty = made.ReserveKW, rung.Penalty
	row.ReserveUpKW, row.ReserveDownKW = made.Sides()
	row.Score, row.TrackingErrorKW = f.Score, f.TrackingErrorKW
	row.Intervals, row.ForfeitedIntervals, row.ShortIntervals = f.Intervals, f.Forfeited, f.Short

	// Measured from the tangent to steady utility at the policy's long-run load, hourly losses average to the long-run one.
	row.UtilityLossUSD = menu.Steady.AtLoad(rung.MeanLoadKW-menu.AloneKW).TangentUSD(own.usage.CommittedKW) - own.usage.UtilityUSD
	for _, class := range baseline.usage.Classes {
		row.UtilityLossUSD -= class.DiscomfortUSD
	}

	price := hour.retail.EnergyUSDPerMWh
	predicted := menu.Settle(hour.retail, made.Bid, rung.Penalty, &rung.Figures)
	row.PredictedScore, row.PredictedTrackingErrorKW, row.PredictedUtilityLossUSD = rung.Score, rung.TrackingErrorKW, rung.UtilityLossUSD
	row.PredictedNetBenefitUSD = menu.Baseline(price).CostUSD(price) - predicted.TotalUSD()
	row.PredictedPaymentUSD = predicted.PaymentUSD()
}

// traceColumns follow a trace's own: with them the baseline's bill and the site's peak can be worked out too.
func (r *Run) traceColumns() []string {
	if r.needs.Meter {
		return []string{"baseline_load_kw", "other_load_kw"}
	}
	return []string{"baseline_load_kw"}
}

func (p *player) traceHour(hour *plannedHour, row *store.LedgerHour, own, baseline *course) {
	hourOf := func(c *course) *building.Hour {
		if c.played != nil {
			return c.played
		}
		return new(hour.building.SteadyHour(c.Run, *c.steady))
	}
	extra := [][]float64{hourOf(baseline).LoadKW}
	if p.needs.Meter {
		quartersKW, otherKW := p.otherKW(hour, baseline), make([]float64, own.Signal.Steps)
		for step := range otherKW {
			otherKW[step] = quartersKW[4*step/len(otherKW)]
		}
		extra = append(extra, otherKW)
	}
	p.trace.Hour(hourOf(own), row.EnergyKW, extra...)
}
