package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func init() { register(14, policyCommand) }

func policyCommand() *cli.Command {
	return &cli.Command{
		Name:  "policy",
		Usage: "print what a building controller needs to follow a bid",
		Description: describe("Prints the steps that a controller takes, the internal price to broadcast for each load and state of the signal, "+
			"and how dispatched classes share the signal. "+
			"Under an ISO's rules the hour's prices decide how hard to follow, as they do in evaluate. "+
			"The table format has an extract of the prices. JSON holds everything, and CSV the prices, or the classes if none takes a price.",
			"regbid policy --energy-kw 700 --reserve-kw 300",
			"regbid policy -s campus.toml --energy-kw 700 --reserve-kw 300 --hour 2020-07-22T15:00 --format csv"),
		Flags:  bidFlags(),
		Action: runPolicy,
	}
}

func runPolicy(c *cli.Context) error {
	request, err := bidRequest(c)
	if err != nil {
		return err
	}
	policy, err := withSession(c, func(s *host.Session) (*host.PolicyTable, error) { return s.Policy(c.Context, request) })
	if err != nil {
		return err
	}
	if !policy.Bid.Eligible {
		warnf(c, "the bid is ineligible: %s", policy.Bid.Reason)
	}
	warnOf(c, policy.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, policy)
	case formatCSV:
		return printPolicyCSV(c, policy)
	}
	w, bid := c.App.Writer, policy.Bid
	printParagraph(w, "How to follow %s kW of energy and %s kW of reserve, at a penalty of %.4g:", words.Kilowatts(bid.EnergyKW), words.Kilowatts(bid.ReserveKW), bid.Penalty)
	for i, instruction := range policy.Instructions {
		printHanging(w, fmt.Sprint(i+1, ". "), instruction)
	}
	if len(policy.States) > 0 {
		printPriceExtract(w, policy)
	}
	if len(policy.Dispatch) > 0 {
		printDispatch(w, policy.Dispatch)
	}
	printList(w, "Assumed", policy.Audit.Assumptions)
	return nil
}

var dispatchColumns = []string{"name", "base_kw", "low_kw", "high_kw", "share", "deadband_kw", "later_down_kw", "later_up_kw"}

func dispatchFigures(link host.PolicyLink) []float64 {
	return []float64{link.BaseKW, link.LowKW, link.HighKW, link.Share, link.DeadbandKW, link.LaterDownKW, link.LaterUpKW}
}

func printPolicyCSV(c *cli.Context, policy *host.PolicyTable) error {
	for _, instruction := range policy.Instructions {
		fmt.Fprintln(c.App.ErrWriter, "controller:", words.Printable(instruction))
	}
	if len(policy.States) == 0 {
		out := encode.NewCSV(c.App.Writer, dispatchColumns...)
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
		printDispatch(c.App.ErrWriter, policy.Dispatch)
	}
	out := encode.NewCSV(c.App.Writer, "state", "signal", "direction", "target_kw", "load_kw", "price_usd_per_mwh")
	for index, state := range policy.States {
		for row, loadKW := range policy.LoadsKW {
			out.Add(index, state.Signal, state.Direction, state.TargetKW, loadKW, state.PricesUSDPerMWh[row])
		}
	}
	return out.Flush()
}

func printDispatch(w io.Writer, links []host.PolicyLink) {
	columns := []column{textColumn(dispatchColumns[0])}
	for _, name := range dispatchColumns[1:] {
		columns = append(columns, numberColumn(name))
	}
	classes := newTable(columns...)
	for _, link := range links {
		cells := []string{link.Name}
		for _, figure := range dispatchFigures(link) {
			cells = append(cells, words.Fixed(figure, 2))
		}
		classes.add(cells...)
	}
	fmt.Fprintln(w)
	classes.print(w)
}

func printPriceExtract(w io.Writer, policy *host.PolicyTable) {
	const shownLoads = 24
	fmt.Fprintln(w)
	printParagraph(w, "The price in $/MWh. This extract has y rising; --format csv gives all %s and %s.",
		words.Counted(len(policy.LoadsKW), "load"), words.Counted(len(policy.States), "state"))
	fmt.Fprintln(w)
	columns := []column{numberColumn("Load\nkW")}
	var states []host.PolicyState
	for _, y := range []float64{-1, -2.0 / 3, -1.0 / 3, 0, 1.0 / 3, 2.0 / 3, 1} {
		state := slices.MinFunc(policy.States, func(a, b host.PolicyState) int {
			return cmp.Or(cmp.Compare(math.Abs(a.Signal-y), math.Abs(b.Signal-y)), b.Direction-a.Direction)
		})
		states = append(states, state)
		columns = append(columns, numberColumn(fmt.Sprintf("y = %s\n%.0f kW", words.Fixed(state.Signal, 2), state.TargetKW)))
	}
	extract := newTable(columns...)
	for row := 0; row < len(policy.LoadsKW); row += 1 + len(policy.LoadsKW)/shownLoads {
		cells := []string{words.Kilowatts(policy.LoadsKW[row])}
		for _, state := range states {
			cells = append(cells, words.Fixed(state.PricesUSDPerMWh[row], 2))
		}
		extract.add(cells...)
	}
	extract.print(w)
}
