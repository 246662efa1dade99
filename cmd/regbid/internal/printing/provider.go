package printing

import (
	"fmt"
	"slices"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/host"
)

// Provider prints a day's offers and nothing else, to be sent on. What is said of them goes to Err.
func (p Printer) Provider(plan *host.DayPlan) error {
	if p.warnOf(plan.Audit); plan.Generated {
		p.Warnf("these offers rest on generated data")
	}
	if p.Format == CSV {
		return p.providerCSV(plan)
	}
	fmt.Fprintf(p.Err, "`regbid runs show %d` gives the energy to buy, and what was assumed.\n", plan.Run)
	if p.Format == JSON {
		return encode.JSON(p.Out, map[string]any{"provider_offers": plan.Offers})
	}
	offers := plan.ProviderTable()
	var columns []terminal.Column
	for i, heading := range offers.Headings {
		if columns = append(columns, terminal.TextColumn(heading)); offers.Numeric[i] {
			columns[i] = terminal.NumberColumn(heading)
		}
	}
	table := terminal.NewTable(columns...)
	for _, row := range offers.Rows {
		table.Add(row...)
	}
	table.Print(p.Out)
	return nil
}

func (p Printer) providerCSV(plan *host.DayPlan) error {
	header, oneProduct := []string{"start_utc", "end_utc", "mw", "capability_price", "mileage_price", "product"}, len(plan.Offers) == len(plan.Bids)
	if oneProduct {
		header = slices.Delete(header, 5, 6)
	}
	out := encode.NewCSV(p.Out, header...)
	for _, o := range plan.Offers {
		out.Add([]any{o.Start, o.End, o.MW, o.CapabilityUSDPerMW, o.MileageUSDPerMW, o.Product}[:len(header)]...)
	}
	return out.Flush()
}
