package printing

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// Policy prints what a controller needs to follow a bid.
func (p Printer) Policy(policy *host.PolicyTable) error {
	if !policy.Bid.Eligible {
		p.Warnf("the bid is ineligible: %s", policy.Bid.Reason)
	}
	p.warnOf(policy.Audit)
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, policy)
	case CSV:
		return p.policyCSV(policy)
	}
	w, bid := p.Out, policy.Bid
	reserve := words.Kilowatts(bid.ReserveKW) + " kW of reserve"
	if bid.ReserveUpKW != bid.ReserveDownKW {
		reserve = fmt.Sprintf("reserve of %s kW up and %s kW down", words.Kilowatts(bid.ReserveUpKW), words.Kilowatts(bid.ReserveDownKW))
	}
	terminal.Paragraph(w, "How to follow %s kW of energy and %s, at a penalty of %.4g:", words.Kilowatts(bid.EnergyKW), reserve, bid.Penalty)
	for i, instruction := range policy.Instructions {
		terminal.Hanging(w, fmt.Sprint(i+1, ". "), instruction)
	}
	if len(policy.States) > 0 {
		printPriceExtract(w, policy)
	}
	if len(policy.Dispatch) > 0 {
		printDispatch(w, policy.Dispatch)
	}
	terminal.List(w, "Assumed", policy.Audit.Assumptions)
	return nil
}

func (p Printer) policyCSV(policy *host.PolicyTable) error {
	for _, instruction := range policy.Instructions {
		fmt.Fprintln(p.Err, "controller:", words.Printable(instruction))
	}
	if len(policy.States) == 0 {
		out := encode.NewCSV(p.Out, dispatchColumns...)
		for _, link := range policy.Dispatch {
			row := []any{link.Name}
			for _, figure := range dispatchFigures(link) {
				row = append(row, figure)
			}
			out.Add(row...)
		}
		return out.Flush()
	}
	if len(policy.Dispatch) > 0 {
		printDispatch(p.Err, policy.Dispatch)
	}
	out := encode.NewCSV(p.Out, "state", "signal", "direction", "target_kw", "load_kw", "price_usd_per_mwh")
	for index, state := range policy.States {
		for row, loadKW := range policy.LoadsKW {
			out.Add(index, state.Signal, state.Direction, state.TargetKW, loadKW, state.PricesUSDPerMWh[row])
		}
	}
	return out.Flush()
}

var dispatchColumns = []string{"name", "base_kw", "low_kw", "high_kw", "share", "deadband_kw", "later_down_kw", "later_up_kw"}

func dispatchFigures(link host.PolicyLink) []float64 {
	return []float64{link.BaseKW, link.LowKW, link.HighKW, link.Share, link.DeadbandKW, link.LaterDownKW, link.LaterUpKW}
}

func printDispatch(w io.Writer, links []host.PolicyLink) {
	columns := []terminal.Column{terminal.TextColumn(dispatchColumns[0])}
	for _, name := range dispatchColumns[1:] {
		columns = append(columns, terminal.NumberColumn(name))
	}
	classes := terminal.NewTable(columns...)
	for _, link := range links {
		cells := []string{link.Name}
		for _, figure := range dispatchFigures(link) {
			cells = append(cells, words.Fixed(figure, 2))
		}
		classes.Add(cells...)
	}
	fmt.Fprintln(w)
	classes.Print(w)
}

func printPriceExtract(w io.Writer, policy *host.PolicyTable) {
	const shownLoads = 24
	fmt.Fprintln(w)
	terminal.Paragraph(w, "The price in $/MWh. This extract has y rising; --format csv gives all %s and %s.",
		words.Counted(len(policy.LoadsKW), "load"), words.Counted(len(policy.States), "state"))
	fmt.Fprintln(w)
	columns := []terminal.Column{terminal.NumberColumn("Load\nkW")}
	var states []host.PolicyState
	for _, y := range []float64{-1, -2.0 / 3, -1.0 / 3, 0, 1.0 / 3, 2.0 / 3, 1} {
		state := slices.MinFunc(policy.States, func(a, b host.PolicyState) int {
			return cmp.Or(cmp.Compare(math.Abs(a.Signal-y), math.Abs(b.Signal-y)), b.Direction-a.Direction)
		})
		states = append(states, state)
		columns = append(columns, terminal.NumberColumn(fmt.Sprintf("y = %s\n%.0f kW", words.Fixed(state.Signal, 2), state.TargetKW)))
	}
	extract := terminal.NewTable(columns...)
	for row := 0; row < len(policy.LoadsKW); row += 1 + len(policy.LoadsKW)/shownLoads {
		cells := []string{words.Kilowatts(policy.LoadsKW[row])}
		for _, state := range states {
			cells = append(cells, words.Fixed(state.PricesUSDPerMWh[row], 2))
		}
		extract.Add(cells...)
	}
	extract.Print(w)
}
