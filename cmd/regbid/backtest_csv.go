package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
)

func printLedgerCSV(c *cli.Context, result *host.Backtest) error {
	out := newCSV(c.App.Writer, "start_utc", "strategy", "status", "energy_kw", "offered_kw", "reserve_kw", "penalty", "offer_price",
		"forecast_energy_price", "forecast_reserve_price", "energy_price", "reserve_price", "mean_load_kw", "score", "intervals",
		"forfeited_intervals", "tracking_error_kw", "utility_loss_usd", "energy_cost_usd", "reserve_credit_usd", "tracking_cost_usd",
		"utility_usd", "baseline_cost_usd", "net_benefit_usd", "predicted_score", "predicted_tracking_error_kw",
		"predicted_utility_loss_usd", "predicted_net_benefit_usd", "signal_source", "rules", "generated", "run")
	for _, strategy := range result.StrategyNames() {
		for _, h := range result.Ledgers[strategy] {
			out.add(h.Start, h.Strategy, h.Status, h.EnergyKW, h.OfferedKW, h.ReserveKW, h.Penalty, h.OfferUSDPerMW,
				h.ForecastEnergyUSDPerMWh, h.ForecastReserveUSDPerMW, h.EnergyUSDPerMWh, h.ReserveUSDPerMW, h.MeanLoadKW, h.Score, h.Intervals,
				h.ForfeitedIntervals, h.TrackingErrorKW, h.UtilityLossUSD, h.EnergyCostUSD, h.ReserveCreditUSD, h.TrackingCostUSD,
				h.UtilityUSD, h.BaselineCostUSD, h.NetBenefitUSD, h.PredictedScore, h.PredictedTrackingErrorKW,
				h.PredictedUtilityLossUSD, h.PredictedNetBenefitUSD, h.SignalSource, h.Rules, result.Generated, result.Run)
		}
	}
	return out.flush()
}
