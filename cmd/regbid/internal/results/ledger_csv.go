package results

import (
	"io"
	"slices"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

// LedgerCSV writes a row for each strategy and hour.
func LedgerCSV(w io.Writer, result *host.Backtest) error {
	var apart bySide
	for _, ledger := range result.Ledgers {
		apart = apart || bySide(slices.ContainsFunc(ledger, func(h host.BacktestHour) bool { return h.LedgerCash != nil && h.ReserveUpKW != h.ReserveDownKW }))
	}
	out := encode.NewCSV(w, slices.Concat([]string{"start_utc", "strategy", "status", "energy_kw", "offered_kw", "reserve_kw", "penalty", "offer_price",
		"forecast_energy_price", "forecast_reserve_price", "energy_price", "reserve_price", "mean_load_kw", "score", "intervals",
		"forfeited_intervals", "tracking_error_kw", "utility_loss_usd", "energy_cost_usd", "reserve_credit_usd", "tracking_cost_usd",
		"utility_usd", "baseline_cost_usd", "net_benefit_usd", "predicted_score", "predicted_tracking_error_kw",
		"predicted_utility_loss_usd", "predicted_net_benefit_usd", "signal_source", "rules", "generated", "run"}, ledgerCashColumns,
		apart.columns("reserve_up_kw", "reserve_down_kw"), apart.priceColumns())...)
	for _, strategy := range result.StrategyNames() {
		for _, h := range result.Ledgers[strategy] {
			var sides []any
			if apart {
				sides = []any{h.ReserveUpKW, h.ReserveDownKW, h.UpUSDPerMW, h.DownUSDPerMW}
			}
			out.Add(slices.Concat([]any{h.Start, h.Strategy, h.Status, h.EnergyKW, h.OfferedKW, h.ReserveKW, h.Penalty, h.OfferUSDPerMW,
				h.ForecastEnergyUSDPerMWh, h.ForecastReserveUSDPerMW, h.EnergyUSDPerMWh, h.ReserveUSDPerMW, h.MeanLoadKW, h.Score, h.Intervals,
				h.ForfeitedIntervals, h.TrackingErrorKW, h.UtilityLossUSD, h.EnergyCostUSD, h.ReserveCreditUSD, h.TrackingCostUSD,
				h.UtilityUSD, h.BaselineCostUSD, h.NetBenefitUSD, h.PredictedScore, h.PredictedTrackingErrorKW,
				h.PredictedUtilityLossUSD, h.PredictedNetBenefitUSD, h.SignalSource, h.Rules, result.Generated, result.Run},
				ledgerCashCells(h), sides)...)
		}
	}
	return out.Flush()
}

var ledgerCashColumns = []string{
	"payment_usd", "bill_change_usd", "demand_change_usd", "wear_usd", "fee_usd", "cash_usd", "occupant_cost_usd",
	"price_following_cash_usd", "price_following_net_benefit_usd", "predicted_payment_usd", "retail_energy_price",
	"metered_kwh", "baseline_metered_kwh", "below_minimum_intervals", "outside_comfort_share", "baseline_outside_comfort_share",
	"stored_kwh", "starts_per_unit_hour", "baseline_starts_per_unit_hour",
}

// ledgerCashCells are empty for a run that an early release stored.
func ledgerCashCells(h host.BacktestHour) []any {
	if h.LedgerCash == nil {
		return make([]any, len(ledgerCashColumns))
	}
	return []any{
		h.PaymentUSD, h.BillChangeUSD, h.DemandChangeUSD, h.WearUSD, h.FeeUSD, h.CashUSD, h.OccupantCostUSD,
		h.FollowingCashUSD, h.FollowingBenefitUSD, h.PredictedPaymentUSD, h.RetailUSDPerMWh,
		h.MeteredKWh, h.BaselineMeteredKWh, h.ShortIntervals, h.OutsideComfort, h.BaselineOutsideComfort,
		h.StoredKWh, h.StartsPerUnitHour, h.BaselineStartsPerUnitHour,
	}
}
