package backtest

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/store"
)

var unknown = bidding.Figure(math.NaN())

// Totals sums up each strategy's ledger.
func (r *Run) Totals(ledgers map[string][]store.LedgerHour, end State) map[string]Totals {
	all := map[string]Totals{}
	fromSelling := func(s Sums) float64 { return s.NetBenefitUSD - s.FollowingBenefitUSD }
	hindsightUSD := fromSelling(sumOf(ledgers[Hindsight]))
	for i, strategy := range r.Strategies {
		ledger := ledgers[strategy]
		totals := Totals{Sums: sumOf(ledger), ShareOfHindsight: unknown, DisqualifiedAt: r.disqualifiedAt(ledger)}
		if hindsightUSD > 0 {
			totals.ShareOfHindsight = bidding.Figure(fromSelling(totals.Sums) / hindsightUSD)
		}
		totals.Months, totals.WorstDay = calendarOf(ledger, r.Scenario.Market.Zone)
		totals.Predicted, totals.Realised = meansOf(ledger)
		totals.UnsettledKWh, totals.UnsettledUSD = unsettled(ledger, end.Seeds[0].Buildings[i])
		totals.Seeds = spreadOf(end.Seeds, i)
		first := end.Seeds[0]
		totals.Classes = r.First.Building.Contributions(first.Buildings[i].Classes, first.Baseline.Classes)
		if other := slices.Index(r.players, otherClearing); strategy == Offered && other >= 0 {
			settled, forecast := first.Buildings[i], first.Buildings[other]
			if r.Scenario.Market.ClearsOnForecast {
				settled, forecast = forecast, settled
			}
			totals.Clearing = &Clearing{Outcome{settled.CashUSD, settled.NetBenefitUSD}, Outcome{forecast.CashUSD, forecast.NetBenefitUSD}}
		}
		all[strategy] = totals
	}
	return all
}

// unsettled values what a building left in store over the baseline, at the mean price of energy.
func unsettled(ledger []store.LedgerHour, s position) (kWh, usd float64) {
	kWh = s.LeftKWh + s.AheadKWh
	return kWh, kWh / 1000 * float64(meanKnown(ledger, func(h *store.LedgerCash) *float64 { return &h.RetailUSDPerMWh }))
}

func sumOf(ledger []store.LedgerHour) Sums {
	s := Sums{Hours: len(ledger)}
	for i := range ledger {
		hour := &ledger[i]
		s.NetBenefitUSD += hour.NetBenefitUSD
		s.EnergyCostUSD += hour.EnergyCostUSD
		s.ReserveCreditUSD += hour.ReserveCreditUSD
		s.TrackingCostUSD += hour.TrackingCostUSD
		s.UtilityUSD += hour.UtilityUSD
		s.BaselineCostUSD += hour.BaselineCostUSD
		s.UtilityLossUSD += hour.UtilityLossUSD
		s.ReserveMWh += hour.ReserveKW / 1000
		s.Intervals += hour.Intervals
		s.ForfeitedIntervals += hour.ForfeitedIntervals
	}
	s.MeanScore, s.HoursSold = meanSold(ledger, func(h *store.LedgerHour) float64 { return h.Score })
	s.Statement = statementOf(ledger, s.ReserveMWh)
	return s
}

func statementOf(ledger []store.LedgerHour, reserveMWh float64) *Statement {
	const hoursInYear = 8760
	s := &Statement{CashUSDPerKWYear: unknown}
	for i := range ledger {
		hour := ledger[i].LedgerCash
		s.PaymentUSD += bidding.Figure(hour.PaymentUSD)
		s.BillChangeUSD += bidding.Figure(hour.BillChangeUSD)
		s.DemandChangeUSD += bidding.Figure(hour.DemandChangeUSD)
		s.WearUSD += bidding.Figure(hour.WearUSD)
		s.FeeUSD += bidding.Figure(hour.FeeUSD)
		s.CashUSD += bidding.Figure(hour.CashUSD)
		s.OccupantCostUSD += bidding.Figure(hour.OccupantCostUSD)
		s.FollowingCashUSD += hour.FollowingCashUSD
		s.FollowingBenefitUSD += hour.FollowingBenefitUSD
		s.MeteredKWh += hour.MeteredKWh
		s.BaselineMeteredKWh += hour.BaselineMeteredKWh
		s.ShortIntervals += hour.ShortIntervals
	}
	if reserveMWh > 0 {
		s.CashUSDPerKWYear = (s.CashUSD - bidding.Figure(s.FollowingCashUSD)) / bidding.Figure(1000*reserveMWh/hoursInYear)
	}
	type hour = store.LedgerCash
	s.OutsideComfort = meanKnown(ledger, func(h *hour) *float64 { return h.OutsideComfort })
	s.BaselineOutsideComfort = meanKnown(ledger, func(h *hour) *float64 { return h.BaselineOutsideComfort })
	s.StartsPerUnitHour = meanKnown(ledger, func(h *hour) *float64 { return h.StartsPerUnitHour })
	s.BaselineStartsPerUnitHour = meanKnown(ledger, func(h *hour) *float64 { return h.BaselineStartsPerUnitHour })
	return s
}

func meanKnown(ledger []store.LedgerHour, figure func(*store.LedgerCash) *float64) bidding.Figure {
	total, hours := 0.0, 0.0
	for i := range ledger {
		if x := figure(ledger[i].LedgerCash); x != nil {
			total, hours = total+*x, hours+1
		}
	}
	return bidding.Figure(total / hours)
}

func meanSold(ledger []store.LedgerHour, figure func(*store.LedgerHour) float64) (mean bidding.Figure, hours int) {
	total := 0.0
	for i := range ledger {
		if ledger[i].ReserveKW > 0 {
			total, hours = total+figure(&ledger[i]), hours+1
		}
	}
	return bidding.Figure(total / float64(hours)), hours
}

func meansOf(ledger []store.LedgerHour) (predicted, realised Means) {
	type hour = store.LedgerHour
	predicted.Score, _ = meanSold(ledger, func(h *hour) float64 { return h.PredictedScore })
	predicted.TrackingErrorKW, _ = meanSold(ledger, func(h *hour) float64 { return h.PredictedTrackingErrorKW })
	predicted.UtilityLossUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.PredictedUtilityLossUSD })
	predicted.NetBenefitUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.PredictedNetBenefitUSD })
	realised.Score, _ = meanSold(ledger, func(h *hour) float64 { return h.Score })
	realised.TrackingErrorKW, _ = meanSold(ledger, func(h *hour) float64 { return h.TrackingErrorKW })
	realised.UtilityLossUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.UtilityLossUSD })
	realised.NetBenefitUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.NetBenefitUSD + h.DemandChangeUSD })
	predicted.PaymentUSD, realised.PaymentUSD = new(unknown), new(unknown)
	*predicted.PaymentUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.PredictedPaymentUSD })
	*realised.PaymentUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.PaymentUSD })
	return predicted, realised
}

func calendarOf(ledger []store.LedgerHour, zone *time.Location) (months []Month, worst Day) {
	// until returns how many hours from the ledger's first start before a local midnight.
	until := func(hours []store.LedgerHour, year int, month time.Month, date int) (count int) {
		for end := time.Date(year, month, date, 0, 0, 0, 0, zone); count < len(hours) && hours[count].Start.Before(end); {
			count++
		}
		return count
	}
	for rest := ledger; len(rest) > 0; {
		first := rest[0].Start.In(zone)
		count := until(rest, first.Year(), first.Month()+1, 1)
		months, rest = append(months, Month{first.Format("2006-01"), sumOf(rest[:count])}), rest[count:]
	}
	for rest := ledger; len(rest) > 0; {
		first := rest[0].Start.In(zone)
		count := until(rest, first.Year(), first.Month(), first.Day()+1)
		sums := sumOf(rest[:count])
		if benefitUSD := sums.NetBenefitUSD + float64(sums.DemandChangeUSD); worst.Date == "" || benefitUSD < worst.NetBenefitUSD {
			worst = Day{first.Format(time.DateOnly), benefitUSD, new(float64(sums.CashUSD + sums.DemandChangeUSD))}
		}
		rest = rest[count:]
	}
	return months, worst
}

func spreadOf(seeds []seedState, strategy int) Spread {
	spread := Spread{StandardDeviationUSD: unknown}
	for _, seedState := range seeds {
		benefitUSD := seedState.Buildings[strategy].NetBenefitUSD
		spread.NetBenefitsUSD = append(spread.NetBenefitsUSD, benefitUSD)
		spread.CashUSD = append(spread.CashUSD, seedState.Buildings[strategy].CashUSD)
		spread.MeanUSD += benefitUSD / float64(len(seeds))
	}
	if len(seeds) > 1 {
		spread.StandardDeviationUSD = bidding.Figure(stat.StdDev(spread.NetBenefitsUSD, nil))
	}
	return spread
}

// disqualifiedAt returns the first hour that closes a full window of regulating hours with too low a mean score.
func (r *Run) disqualifiedAt(ledger []store.LedgerHour) time.Time {
	settings := r.Scenario.Backtest
	if r.Scenario.Market.FixedScore != nil {
		return time.Time{}
	}
	window, count, total := make([]float64, settings.DisqualifyHours), 0, 0.0
	for i := range ledger {
		if hour := &ledger[i]; hour.ReserveKW > 0 {
			oldest := &window[count%len(window)]
			total, *oldest, count = total+hour.Score-*oldest, hour.Score, count+1
			if count >= len(window) && max(total, 0)/float64(len(window)) < settings.DisqualifyScore {
				return hour.Start
			}
		}
	}
	return time.Time{}
}
