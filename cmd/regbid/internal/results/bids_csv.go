package results

import (
	"io"
	"slices"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

// BidsCSV writes a row for each bid of a ranking or an evaluation.
func BidsCSV(w io.Writer, r *host.Ranking) error {
	apart := bySide(slices.ContainsFunc(r.Bids, sellsApart))
	out := encode.NewCSV(w, slices.Concat([]string{"energy_kw", "reserve_kw", "eligible", "reason", "penalty", "expected_cost_usd", "energy_cost_usd",
		"reserve_credit_usd", "tracking_cost_usd", "utility_usd", "net_benefit_usd", "breakeven_usd_per_mw", "score",
		"objective_usd", "tracking_error_kw", "utility_loss_usd", "mean_load_kw", "mean_price_usd_per_mwh", "price_variance",
		"forfeit_chance", "net_benefit_p5_usd", "outside_comfort_share", "method",
		"hour_utc", "energy_price", "reserve_price", "price_source", "rules", "generated", "run", "retail_energy_price"}, statementColumns, apart.priceColumns())...)
	for _, b := range r.Bids {
		row := []any{b.EnergyKW, b.ReserveKW, b.Eligible, b.Reason}
		for _, figure := range []host.Figure{
			b.Penalty, b.ExpectedCostUSD, b.EnergyCostUSD, b.ReserveCreditUSD, b.TrackingCostUSD, b.UtilityUSD, b.NetBenefitUSD,
			b.BreakevenUSDPerMW, b.Score, b.ObjectiveUSD, b.TrackingErrorKW, b.UtilityLossUSD, b.MeanLoadKW,
			b.MeanPriceUSDPerMWh, b.PriceVariance, b.ForfeitChance, b.NetBenefitP5USD,
		} {
			row = append(row, KnownOrNil(figure))
		}
		row = append(row, b.OutsideComfort, b.Method, r.Hour, r.EnergyUSDPerMWh, r.ReserveUSDPerMW, r.PriceSource, r.Rules, r.Generated, r.Run, r.RetailUSDPerMWh)
		out.Add(slices.Concat(row, statementCells(b), apart.priceCells(r.SidePrices))...)
	}
	return out.Flush()
}

var statementColumns = []string{
	"payment_usd", "bill_change_usd", "demand_change_usd", "wear_usd", "fee_usd", "cash_usd", "occupant_cost_usd",
	"price_following_cash_usd", "price_following_net_benefit_usd", "below_minimum_chance",
	"reserve_up_kw", "reserve_down_kw", "baseline_load_kw", "starts_per_unit_hour", "baseline_starts_per_unit_hour",
}

// statementCells are empty for a run that an early release stored.
func statementCells(b host.Bid) (cells []any) {
	if b.Statement == nil {
		return make([]any, len(statementColumns))
	}
	for _, figure := range []host.Figure{
		b.PaymentUSD, b.BillChangeUSD, b.DemandChangeUSD, b.WearUSD, b.FeeUSD, b.CashUSD, b.OccupantCostUSD,
		b.FollowingCashUSD, b.FollowingBenefitUSD, b.ShortChance,
	} {
		cells = append(cells, KnownOrNil(figure))
	}
	return append(cells, b.ReserveUpKW, b.ReserveDownKW, b.BaselineLoadKW, b.StartsPerUnitHour, b.BaselineStartsPerUnitHour)
}

// KnownOrNil makes a figure that is not known an empty cell of CSV.
func KnownOrNil(figure host.Figure) any {
	if !figure.Known() {
		return nil
	}
	return figure + 0
}
