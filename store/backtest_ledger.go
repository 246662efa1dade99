package store

import (
	"context"
	"database/sql"
	"slices"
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

	// NetBenefitUSD = BaselineCostUSD − (EnergyCostUSD − ReserveCreditUSD + TrackingCostUSD − UtilityUSD),
	// less the wear, the fee and the change in the demand charge.
	EnergyCostUSD    float64 `json:"energy_cost_usd"`
	ReserveCreditUSD float64 `json:"reserve_credit_usd"`
	TrackingCostUSD  float64 `json:"tracking_cost_usd"`
	UtilityUSD       float64 `json:"utility_usd"`
	BaselineCostUSD  float64 `json:"baseline_cost_usd"`
	NetBenefitUSD    float64 `json:"net_benefit_usd"`

	// The predictions are the bid's assessment, with its net benefit taken at the actual prices, before any demand charge.
	PredictedScore           float64 `json:"predicted_score"`
	PredictedTrackingErrorKW float64 `json:"predicted_tracking_error_kw"`
	PredictedUtilityLossUSD  float64 `json:"predicted_utility_loss_usd"`
	PredictedNetBenefitUSD   float64 `json:"predicted_net_benefit_usd"`

	// LedgerCash is nil in a run from store format 1.
	*LedgerCash
}

// LedgerCash is what an hour means to the owner. Money is against the baseline's same hour.
type LedgerCash struct {
	// CashUSD = PaymentUSD − BillChangeUSD − WearUSD − FeeUSD, and the net benefit is that less OccupantCostUSD.
	PaymentUSD    float64 `json:"payment_usd"`
	BillChangeUSD float64 `json:"bill_change_usd"`
	// DemandChangeUSD, a part of the bill's change, is how far this hour moved the month's demand charge from the baseline's.
	DemandChangeUSD float64 `json:"demand_change_usd"`
	WearUSD         float64 `json:"wear_usd"`
	FeeUSD          float64 `json:"fee_usd"`
	CashUSD         float64 `json:"cash_usd"`
	OccupantCostUSD float64 `json:"occupant_cost_usd"`
	// These are what a building makes that follows the energy price and never sells.
	FollowingCashUSD    float64 `json:"price_following_cash_usd"`
	FollowingBenefitUSD float64 `json:"price_following_net_benefit_usd"`
	PredictedPaymentUSD float64 `json:"predicted_payment_usd"`

	// These cleared. Where they differ, ReserveKW is their mean. Their prices are nil unless the market has one for each.
	ReserveUpKW   float64  `json:"reserve_up_kw"`
	ReserveDownKW float64  `json:"reserve_down_kw"`
	UpUSDPerMW    *float64 `json:"reserve_up_price"`
	DownUSDPerMW  *float64 `json:"reserve_down_price"`

	// RetailUSDPerMWh is the tariff's price of the metered energy.
	RetailUSDPerMWh    float64 `json:"retail_energy_price"`
	MeteredKWh         float64 `json:"metered_kwh"`
	BaselineMeteredKWh float64 `json:"baseline_metered_kwh"`
	// ShortIntervals scored below the market's minimum.
	ShortIntervals int `json:"below_minimum_intervals"`

	// These are nil for a building with no comfort band, no store or no switched units. StoredKWh is as the hour ends.
	OutsideComfort            *float64 `json:"outside_comfort_share"`
	BaselineOutsideComfort    *float64 `json:"baseline_outside_comfort_share"`
	StoredKWh                 *float64 `json:"stored_kwh"`
	StartsPerUnitHour         *float64 `json:"starts_per_unit_hour"`
	BaselineStartsPerUnitHour *float64 `json:"baseline_starts_per_unit_hour"`
}

const (
	hourColumns = `strategy, status, rules, signal_source, energy_kw, offered_kw, reserve_kw, penalty,
	offer_price, forecast_energy_price, forecast_reserve_price, energy_price, reserve_price,
	mean_load_kw, score, intervals, forfeited_intervals, tracking_error_kw, utility_loss_usd,
	energy_cost_usd, reserve_credit_usd, tracking_cost_usd, utility_usd, baseline_cost_usd, net_benefit_usd,
	predicted_score, predicted_tracking_error_kw, predicted_utility_loss_usd, predicted_net_benefit_usd`
	cashColumns = `payment_usd, bill_change_usd, demand_change_usd, wear_usd, fee_usd, cash_usd, occupant_cost_usd,
	price_following_cash_usd, price_following_net_benefit_usd, predicted_payment_usd, retail_energy_price, metered_kwh,
	baseline_metered_kwh, below_minimum_intervals, outside_comfort_share, baseline_outside_comfort_share, stored_kwh,
	starts_per_unit_hour, baseline_starts_per_unit_hour, reserve_up_kw, reserve_down_kw, reserve_up_price, reserve_down_price`
	ledgerColumns = "start_unix, " + hourColumns + ", " + cashColumns
)

// fields points to those of hourColumns.
func (h *LedgerHour) fields() []any {
	return []any{&h.Strategy, &h.Status, &h.Rules, &h.SignalSource, &h.EnergyKW, &h.OfferedKW, &h.ReserveKW, &h.Penalty,
		&h.OfferUSDPerMW, &h.ForecastEnergyUSDPerMWh, &h.ForecastReserveUSDPerMW, &h.EnergyUSDPerMWh, &h.ReserveUSDPerMW,
		&h.MeanLoadKW, &h.Score, &h.Intervals, &h.ForfeitedIntervals, &h.TrackingErrorKW, &h.UtilityLossUSD,
		&h.EnergyCostUSD, &h.ReserveCreditUSD, &h.TrackingCostUSD, &h.UtilityUSD, &h.BaselineCostUSD, &h.NetBenefitUSD,
		&h.PredictedScore, &h.PredictedTrackingErrorKW, &h.PredictedUtilityLossUSD, &h.PredictedNetBenefitUSD}
}

// fields points to those of cashColumns. For an hour with no cash each points to NULL.
func (c *LedgerCash) fields() []any {
	if c == nil {
		return slices.Repeat([]any{new(sql.NullFloat64)}, 1+strings.Count(cashColumns, ","))
	}
	return []any{&c.PaymentUSD, &c.BillChangeUSD, &c.DemandChangeUSD, &c.WearUSD, &c.FeeUSD, &c.CashUSD, &c.OccupantCostUSD,
		&c.FollowingCashUSD, &c.FollowingBenefitUSD, &c.PredictedPaymentUSD, &c.RetailUSDPerMWh, &c.MeteredKWh,
		&c.BaselineMeteredKWh, &c.ShortIntervals, &c.OutsideComfort, &c.BaselineOutsideComfort, &c.StoredKWh,
		&c.StartsPerUnitHour, &c.BaselineStartsPerUnitHour, &c.ReserveUpKW, &c.ReserveDownKW, &c.UpUSDPerMW, &c.DownUSDPerMW}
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
		_, err := insert.Exec(slices.Concat([]any{runID, h.Start.Unix()}, h.fields(), h.LedgerCash.fields())...)
		if err != nil {
			return err
		}
	}
	return nil
}

// Ledger returns a backtest's hours by strategy, each in order of time.
func (s *Store) Ledger(ctx context.Context, runID int64) (map[string][]LedgerHour, error) {
	ledgers := map[string][]LedgerHour{}
	// All of a run's hours have cash, or none has, so one of the two queries finds them.
	for _, hasCash := range []bool{true, false} {
		hours, err := queryAll(ctx, s.db, func(rows *sql.Rows, h *LedgerHour) error {
			if hasCash {
				h.LedgerCash = new(LedgerCash)
			}
			var startUnix int64
			err := rows.Scan(slices.Concat([]any{&startUnix}, h.fields(), h.LedgerCash.fields())...)
			h.Start = time.Unix(startUnix, 0).UTC()
			return err
		}, `SELECT `+ledgerColumns+` FROM ledger WHERE run_id = ? AND (cash_usd IS NOT NULL) = ? ORDER BY start_unix`, runID, hasCash)
		if err != nil {
			return nil, s.explain(err)
		}
		for _, hour := range hours {
			ledgers[hour.Strategy] = append(ledgers[hour.Strategy], hour)
		}
	}
	return ledgers, nil
}
