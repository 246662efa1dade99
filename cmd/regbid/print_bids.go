package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
)

// absent stands in a table for a figure that is not known.
const absent = "-"

// printBids prints a ranking or an evaluation in the format asked for.
func printBids(c *cli.Context, ranking *host.Ranking, printTable func()) error {
	warnOf(c, ranking.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return printJSON(c.App.Writer, ranking)
	case formatCSV:
		return printBidsCSV(c.App.Writer, ranking)
	}
	printTable()
	return nil
}

// warnOf prints a result's warnings, and its assumptions too where the format has no room for them.
func warnOf(c *cli.Context, audit host.Audit) {
	for _, warning := range audit.Warnings {
		warnf(c, "%s", warning)
	}
	if outputFormat(c) == formatCSV {
		for _, assumption := range audit.Assumptions {
			fmt.Fprintln(c.App.ErrWriter, "assumed:", printable(assumption))
		}
	}
}

func printBidsCSV(w io.Writer, r *host.Ranking) error {
	out := newCSV(w, slices.Concat([]string{"energy_kw", "reserve_kw", "eligible", "reason", "penalty", "expected_cost_usd", "energy_cost_usd",
		"reserve_credit_usd", "tracking_cost_usd", "utility_usd", "net_benefit_usd", "breakeven_usd_per_mw", "score",
		"objective_usd", "tracking_error_kw", "utility_loss_usd", "mean_load_kw", "mean_price_usd_per_mwh", "price_variance",
		"forfeit_chance", "net_benefit_p5_usd", "outside_comfort_share", "method",
		"hour_utc", "energy_price", "reserve_price", "price_source", "rules", "generated", "run", "retail_energy_price"}, statementColumns)...)
	for _, b := range r.Bids {
		row := []any{b.EnergyKW, b.ReserveKW, b.Eligible, b.Reason}
		for _, figure := range []host.Figure{
			b.Penalty, b.ExpectedCostUSD, b.EnergyCostUSD, b.ReserveCreditUSD, b.TrackingCostUSD, b.UtilityUSD, b.NetBenefitUSD,
			b.BreakevenUSDPerMW, b.Score, b.ObjectiveUSD, b.TrackingErrorKW, b.UtilityLossUSD, b.MeanLoadKW,
			b.MeanPriceUSDPerMWh, b.PriceVariance, b.ForfeitChance, b.NetBenefitP5USD,
		} {
			row = append(row, knownOrNil(figure))
		}
		row = append(row, b.OutsideComfort, b.Method, r.Hour, r.EnergyUSDPerMWh, r.ReserveUSDPerMW, r.PriceSource, r.Rules, r.Generated, r.Run, r.RetailUSDPerMWh)
		out.add(append(row, statementCells(b)...)...)
	}
	return out.flush()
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
		cells = append(cells, knownOrNil(figure))
	}
	return append(cells, b.ReserveUpKW, b.ReserveDownKW, b.BaselineLoadKW, b.StartsPerUnitHour, b.BaselineStartsPerUnitHour)
}

// knownOrNil makes a figure that is not known an empty cell of CSV.
func knownOrNil(figure host.Figure) any {
	if !figure.Known() {
		return nil
	}
	return figure + 0
}

func hourLine(r *host.Ranking) string {
	when := map[string]string{"given": "Given prices", "example": "Example prices"}[r.PriceSource]
	if !r.Hour.IsZero() {
		when = localText(r.Hour, auditZone(r.Audit)) + " (" + r.Hour.UTC().Format("15:04 MST") + ")"
	}
	if r.PriceSource == "forecast" {
		when += ", forecast"
	}
	if r.Generated {
		when += ", on generated data"
	}
	energy := fixed(r.EnergyUSDPerMWh, 2) + " $/MWh"
	if retail := r.RetailUSDPerMWh; retail != nil && fixed(*retail, 2) != fixed(r.EnergyUSDPerMWh, 2) {
		energy += " (retail " + fixed(*retail, 2) + ")"
	}
	return fmt.Sprintf("%s: energy %s, reserve %.2f $/MW, rules %s", when, energy, r.ReserveUSDPerMW, r.Rules)
}

func auditZone(audit host.Audit) *time.Location {
	if zone, err := time.LoadLocation(audit.TimeZone); err == nil {
		return zone
	}
	return time.UTC
}

// printAssumptions closes a table. A run of 0 was not stored.
func printAssumptions(w io.Writer, audit host.Audit, run int64) {
	fmt.Fprintln(w, "\n"+styled(w, styleBold, "Assumed"))
	for _, assumption := range audit.Assumptions {
		printHanging(w, "- ", assumption)
	}
	if run > 0 {
		fmt.Fprintf(w, "\nStored as run %d; `regbid report %d -o report.html` charts it.\n", run, run)
	}
}

// fixed writes a figure with some decimals, and never as "-0.00".
func fixed[T ~float64](x T, decimals int) string {
	if math.IsNaN(float64(x)) {
		return absent
	}
	text := strconv.FormatFloat(float64(x), 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

func dollars[T ~float64](x T) string {
	if text, negative := strings.CutPrefix(fixed(x, 2), "-"); negative && text != "" {
		return "-$" + text
	}
	return "$" + fixed(x, 2)
}

func kilowatts(power float64) string {
	return strconv.FormatFloat(math.Round(power*100)/100, 'f', -1, 64)
}
