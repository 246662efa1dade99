package results

import (
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

// VariedCSV writes a row for each combination of values.
func VariedCSV(w io.Writer, result *host.Varied) error {
	var header []string
	for _, key := range result.Keys {
		header = append(header, key.Path)
	}
	var apart bySide
	for _, row := range result.Rows {
		apart = apart || row.ReserveUpKW != row.ReserveDownKW
	}
	header = append(header, "cash_usd", "occupant_cost_usd", "net_benefit_usd", "net_benefit_noise_usd", "payment_usd", "bill_change_usd",
		"demand_change_usd", "wear_usd", "fee_usd", "energy_kw", "reserve_kw", "score", "hours", "hours_sold", "strategy", "caveat", "generated", "run")
	out := encode.NewCSV(w, append(header, apart.columns("reserve_up_kw", "reserve_down_kw")...)...)
	for _, row := range result.Rows {
		var cells []any
		for _, key := range result.Keys {
			if whole, err := row.Values[key.Path].Int64(); err == nil {
				cells = append(cells, whole)
			} else {
				x, _ := row.Values[key.Path].Float64() // JSON holds only numbers there.
				cells = append(cells, x)
			}
		}
		for _, figure := range []host.Figure{row.CashUSD, row.OccupantCostUSD, row.NetBenefitUSD, row.NoiseUSD, row.PaymentUSD, row.BillChangeUSD,
			row.DemandChangeUSD, row.WearUSD, row.FeeUSD, row.EnergyKW, row.ReserveKW, row.Score} {
			cells = append(cells, KnownOrNil(figure))
		}
		cells = append(cells, row.Hours, row.HoursSold, row.Strategy, row.Caveat, result.Generated, row.Run)
		out.Add(append(cells, apart.cells(row.ReserveUpKW, row.ReserveDownKW)...)...)
	}
	return out.Flush()
}
