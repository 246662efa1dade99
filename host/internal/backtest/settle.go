package backtest

import (
	"math"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// The sources of an hour's signal.
const (
	sourceRecorded  = "recorded"
	sourceSimulated = "simulated"
)

// measures are an hour's realised figures.
type measures struct {
	assess.Figures
	intervals, forfeited int
}

// flows returns a trace's mean load and utility. The load is the energy that
// the hour's starts commit, as their utility is credited then too: were it the
// metered one, a jump up would gain utility on energy that the next hour pays for.
func flows(trace *sdk.Trace) (loadKW, utilityUSD float64) {
	for step, demandKW := range trace.DemandKW {
		loadKW, utilityUSD = loadKW+demandKW, utilityUSD+trace.UtilityUSDPerH[step]
	}
	steps := float64(len(trace.DemandKW))
	return loadKW / steps, utilityUSD / steps
}

// measure scores an hour on its own samples alone, so that no hour depends on the next one's bid.
func measure(scorer *market.Scorer, signal []float64, trace *sdk.Trace) *measures {
	m := new(measures)
	m.MeanLoadKW, m.UtilityUSD = flows(trace)
	var absolute, squared float64
	nextLoadKW := trace.LoadKW[1:][:len(signal)]
	for step, y := range signal {
		e := nextLoadKW[step] - scorer.EnergyKW - scorer.ReserveKW*y
		absolute, squared = absolute+math.Abs(e), squared+e*e
	}
	m.TrackingErrorKW, m.SquaredErrorKW2 = absolute/float64(len(signal)), squared/float64(len(signal))

	scores := scorer.Hour(signal, trace.LoadKW)
	m.intervals = len(scores)
	weight := 1 / float64(len(scores))
	for _, score := range scores {
		capacity, mileage := scorer.Paid(score)
		m.Score, m.CapacityPaid, m.MileagePaid = m.Score+weight*score, m.CapacityPaid+weight*capacity, m.MileagePaid+weight*mileage
		if scorer.Metered && scorer.Forfeits(score) {
			m.forfeited++
		}
	}
	return m
}

func (p *player) settle(hour *plannedHour, strategy int, baseline building.Point, followed path, own, twin *course) store.LedgerHour {
	entry, price := &hour.entries[strategy], hour.actual.EnergyUSDPerMWh
	row := store.LedgerHour{
		Start: hour.start, Strategy: p.strategies[strategy], Status: entry.status, Rules: hour.rules.Name, SignalSource: sourceSimulated,
		EnergyKW: entry.EnergyKW, OfferedKW: entry.ReserveKW, OfferUSDPerMW: entry.offerUSDPerMW,
		EnergyUSDPerMWh: price, ReserveUSDPerMW: hour.actual.ReserveUSDPerMW(), Score: 1, PredictedScore: 1,
	}
	if hour.recorded != nil {
		row.SignalSource = sourceRecorded
	}
	if expected := hour.expected; expected != nil {
		row.ForecastEnergyUSDPerMWh, row.ForecastReserveUSDPerMW = &expected.EnergyUSDPerMWh, new(expected.ReserveUSDPerMW())
	}
	idle := func(loadKW, utilityUSD float64) bidding.Costs {
		return bidding.Costs{EnergyUSD: loadKW * price / 1000, UtilityUSD: utilityUSD}
	}
	costs := idle(baseline.LoadKW, baseline.UtilityUSDPerH)
	row.BaselineCostUSD, row.MeanLoadKW = costs.TotalUSD(), baseline.LoadKW
	if entry.policy != nil {
		costs = p.settleSale(&row, hour, entry, followed, own)
	} else if own != twin {
		// Only what a sale has left behind counts, so the twin's noise and its own lag cancel.
		loadKW, utilityUSD := flows(own.trace)
		twinKW, twinUSD := flows(twin.trace)
		row.MeanLoadKW += loadKW - twinKW
		costs = idle(row.MeanLoadKW, baseline.UtilityUSDPerH+(utilityUSD-twinUSD))
	}
	row.EnergyCostUSD, row.ReserveCreditUSD = costs.EnergyUSD, costs.ReserveCreditUSD
	row.TrackingCostUSD, row.UtilityUSD = costs.TrackingUSD, costs.UtilityUSD
	row.NetBenefitUSD = row.BaselineCostUSD - costs.TotalUSD()
	return row
}

func (p *player) settleSale(row *store.LedgerHour, hour *plannedHour, entry *entry, followed path, own *course) bidding.Costs {
	terms, rung := hour.rules.Terms, entry.rung
	if own.measured == nil {
		p.scorer.Terms, p.scorer.StepSeconds = terms, hour.desk.Scenario.Market.StepSeconds
		p.scorer.EnergyKW, p.scorer.ReserveKW = entry.EnergyKW, entry.ReserveKW
		own.measured = measure(&p.scorer, followed.values, own.trace)
	}
	m := own.measured
	row.ReserveKW, row.Penalty, row.MeanLoadKW = entry.ReserveKW, rung.Penalty, m.MeanLoadKW
	row.Score, row.Intervals, row.ForfeitedIntervals, row.TrackingErrorKW = m.Score, m.intervals, m.forfeited, m.TrackingErrorKW

	// Measured from the tangent to steady utility at the policy's long-run load, hourly losses average to the long-run one.
	point := hour.desk.Building.Steady.AtLoad(rung.MeanLoadKW)
	row.UtilityLossUSD = point.UtilityUSDPerH + point.PriceUSDPerMWh*(m.MeanLoadKW-point.LoadKW)/1000 - m.UtilityUSD

	row.PredictedScore, row.PredictedTrackingErrorKW, row.PredictedUtilityLossUSD = rung.Score, rung.TrackingErrorKW, rung.UtilityLossUSD
	row.PredictedNetBenefitUSD = row.BaselineCostUSD - bidding.Settle(terms, hour.actual, entry.Bid, rung.Penalty, rung.Figures).TotalUSD()
	return bidding.Settle(terms, hour.actual, entry.Bid, rung.Penalty, m.Figures)
}
