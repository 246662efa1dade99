package backtest

import (
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/store"
)

var unknown = bidding.Figure(math.NaN())

// Totals sums up each strategy's ledger.
func (r *Run) Totals(ledgers map[string][]store.LedgerHour, end State) map[string]Totals {
	all := map[string]Totals{}
	hindsightUSD := sumOf(ledgers[Hindsight]).NetBenefitUSD
	for i, strategy := range r.Strategies {
		ledger := ledgers[strategy]
		totals := Totals{Sums: sumOf(ledger), ShareOfHindsight: unknown, DisqualifiedAt: r.disqualifiedAt(ledger)}
		if hindsightUSD > 0 {
			totals.ShareOfHindsight = bidding.Figure(totals.NetBenefitUSD / hindsightUSD)
		}
		totals.Months, totals.WorstDay = calendarOf(ledger, r.Scenario.Market.Zone)
		totals.Predicted, totals.Realised = meansOf(ledger)
		totals.Seeds = spreadOf(end.Lanes, i)
		all[strategy] = totals
	}
	return all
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
	return s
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
	realised.NetBenefitUSD, _ = meanSold(ledger, func(h *hour) float64 { return h.NetBenefitUSD })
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
		if benefitUSD := sumOf(rest[:count]).NetBenefitUSD; worst.Date == "" || benefitUSD < worst.NetBenefitUSD {
			worst = Day{first.Format(time.DateOnly), benefitUSD}
		}
		rest = rest[count:]
	}
	return months, worst
}

func spreadOf(lanes []lane, strategy int) Spread {
	spread := Spread{StandardDeviationUSD: unknown}
	for _, lane := range lanes {
		benefitUSD := lane.Buildings[strategy].NetBenefitUSD
		spread.NetBenefitsUSD = append(spread.NetBenefitsUSD, benefitUSD)
		spread.MeanUSD += benefitUSD / float64(len(lanes))
	}
	if len(lanes) > 1 {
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
