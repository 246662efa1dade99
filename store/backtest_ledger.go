package store

import (
	"context"
	"database/sql"
	"strings"
	"time"
)

// LedgerHour is one strategy's bid for one hour of a backtest, and what came
// of it. Money is in $ for the hour. An hour in which no reserve was sold has
// nothing to fail at: its score is 1, and its errors and losses are 0.
type LedgerHour struct {
	Start    time.Time `json:"start_utc"`
	Strategy string    `json:"strategy"`
	// Status is "sold", or why no reserve was: "declined", "not_cleared", "closed", "no_forecast" or "ineligible".
	Status string `json:"status"`
	Rules  string `json:"rules"`
	// SignalSource is "recorded" or "simulated".
	SignalSource string `json:"signal_source"`

	// EnergyKW and OfferedKW are the bid at the gate. ReserveKW is what cleared: all of OfferedKW, or 0.
	EnergyKW  float64 `json:"energy_kw"`
	OfferedKW float64 `json:"offered_kw"`
	ReserveKW float64 `json:"reserve_kw"`
	Penalty   float64 `json:"penalty"`
	// OfferUSDPerMW is nil for a bid that is taken at any price.
	OfferUSDPerMW *float64 `json:"offer_price"`
	// The forecasts are nil where there was none.
	ForecastEnergyUSDPerMWh *float64 `json:"forecast_energy_price"`
	ForecastReserveUSDPerMW *float64 `json:"forecast_reserve_price"`
	EnergyUSDPerMWh         float64  `json:"energy_price"`
	ReserveUSDPerMW         float64  `json:"reserve_price"`

	MeanLoadKW         float64 `json:"mean_load_kw"`
	Score              float64 `json:"score"`
	Intervals          int     `json:"intervals"`
	ForfeitedIntervals int     `json:"forfeited_intervals"`
	TrackingErrorKW    float64 `json:"tracking_error_kw"`
	UtilityLossUSD     float64 `json:"utility_loss_usd"`

	// NetBenefitUSD = BaselineCostUSD − (EnergyCostUSD − ReserveCreditUSD + TrackingCostUSD − UtilityUSD).
	EnergyCostUSD    float64 `json:"energy_cost_usd"`
	ReserveCreditUSD float64 `json:"reserve_credit_usd"`
	TrackingCostUSD  float64 `json:"tracking_cost_usd"`
	UtilityUSD       float64 `json:"utility_usd"`
	BaselineCostUSD  float64 `json:"baseline_cost_usd"`
	NetBenefitUSD    float64 `json:"net_benefit_usd"`

	// The predictions are the bid's assessment, with its net benefit taken at the actual prices.
	PredictedScore           float64 `json:"predicted_score"`
	PredictedTrackingErrorKW float64 `json:"predicted_tracking_error_kw"`
	PredictedUtilityLossUSD  float64 `json:"predicted_utility_loss_usd"`
	PredictedNetBenefitUSD   float64 `json:"predicted_net_benefit_usd"`
}

const ledgerColumns = `start_unix, strategy, status, rules, signal_source, energy_kw, offered_kw, reserve_kw, penalty,
	offer_price, forecast_energy_price, forecast_reserve_price, energy_price, reserve_price,
	mean_load_kw, score, intervals, forfeited_intervals, tracking_error_kw, utility_loss_usd,
	energy_cost_usd, reserve_credit_usd, tracking_cost_usd, utility_usd, baseline_cost_usd, net_benefit_usd,
	predicted_score, predicted_tracking_error_kw, predicted_utility_loss_usd, predicted_net_benefit_usd`

func scanLedgerHour(rows *sql.Rows, h *LedgerHour) error {
	var startUnix int64
	err := rows.Scan(&startUnix, &h.Strategy, &h.Status, &h.Rules, &h.SignalSource, &h.EnergyKW, &h.OfferedKW, &h.ReserveKW, &h.Penalty,
		&h.OfferUSDPerMW, &h.ForecastEnergyUSDPerMWh, &h.ForecastReserveUSDPerMW, &h.EnergyUSDPerMWh, &h.ReserveUSDPerMW,
		&h.MeanLoadKW, &h.Score, &h.Intervals, &h.ForfeitedIntervals, &h.TrackingErrorKW, &h.UtilityLossUSD,
		&h.EnergyCostUSD, &h.ReserveCreditUSD, &h.TrackingCostUSD, &h.UtilityUSD, &h.BaselineCostUSD, &h.NetBenefitUSD,
		&h.PredictedScore, &h.PredictedTrackingErrorKW, &h.PredictedUtilityLossUSD, &h.PredictedNetBenefitUSD)
	h.Start = time.Unix(startUnix, 0).UTC()
	return err
}

// insertLedger skips hours that are there already: two processes that go on with one run compute the same rows.
func insertLedger(ctx context.Context, tx *sql.Tx, runID int64, hours []LedgerHour) error {
	insert, err := tx.PrepareContext(ctx, `INSERT INTO ledger (run_id, `+ledgerColumns+`)
		VALUES (?, ?`+strings.Repeat(", ?", strings.Count(ledgerColumns, ","))+`) ON CONFLICT DO NOTHING`)
	if err != nil {
		return err
	}
	defer insert.Close()
	for _, h := range hours {
		_, err := insert.Exec(runID, h.Start.Unix(), h.Strategy, h.Status, h.Rules, h.SignalSource, h.EnergyKW, h.OfferedKW, h.ReserveKW, h.Penalty,
			h.OfferUSDPerMW, h.ForecastEnergyUSDPerMWh, h.ForecastReserveUSDPerMW, h.EnergyUSDPerMWh, h.ReserveUSDPerMW,
			h.MeanLoadKW, h.Score, h.Intervals, h.ForfeitedIntervals, h.TrackingErrorKW, h.UtilityLossUSD,
			h.EnergyCostUSD, h.ReserveCreditUSD, h.TrackingCostUSD, h.UtilityUSD, h.BaselineCostUSD, h.NetBenefitUSD,
			h.PredictedScore, h.PredictedTrackingErrorKW, h.PredictedUtilityLossUSD, h.PredictedNetBenefitUSD)
		if err != nil {
			return err
		}
	}
	return nil
}

// Ledger returns a backtest's hours by strategy, each in order of time.
func (s *Store) Ledger(ctx context.Context, runID int64) (map[string][]LedgerHour, error) {
	hours, err := queryAll(ctx, s.db, scanLedgerHour, `SELECT `+ledgerColumns+` FROM ledger WHERE run_id = ? ORDER BY start_unix`, runID)
	ledgers := map[string][]LedgerHour{}
	for _, hour := range hours {
		ledgers[hour.Strategy] = append(ledgers[hour.Strategy], hour)
	}
	return ledgers, s.explain(err)
}
