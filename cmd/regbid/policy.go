package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
)

func init() { register(14, policyCommand) }

func policyCommand() *cli.Command {
	return &cli.Command{
		Name:  "policy",
		Usage: "print a bid's price table, for a building controller",
		Description: describe("Prints the internal price to broadcast for each load and state of the signal. "+
			"Under an ISO's rules the hour's prices decide how hard to follow, as they do in evaluate. "+
			"The table format is an extract; CSV and JSON hold every entry.",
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
		return printJSON(c.App.Writer, policy)
	case formatCSV:
		out := newCSV(c.App.Writer, "state", "signal", "direction", "target_kw", "load_kw", "price_usd_per_mwh")
		for index, state := range policy.States {
			for row, loadKW := range policy.LoadsKW {
				out.add(index, state.Signal, state.Direction, state.TargetKW, loadKW, state.PricesUSDPerMWh[row])
			}
		}
		return out.flush()
	}
	printPolicyExtract(c.App.Writer, policy)
	return nil
}

func printPolicyExtract(w io.Writer, policy *host.PolicyTable) {
	const shownLoads = 24
	bid := policy.Bid
	printParagraph(w, "The price in $/MWh to broadcast every %g s for %s kW of energy and %s kW of reserve, at a penalty of %.4g. "+
		"The target is energy + reserve × y, and y is minus the ISO's signal. This extract has y rising; "+
		"--format csv gives all %s and %s.", policy.StepSeconds, kilowatts(bid.EnergyKW), kilowatts(bid.ReserveKW), bid.Penalty,
		counted(len(policy.LoadsKW), "load"), counted(len(policy.States), "state"))
	fmt.Fprintln(w)
	columns := []column{numberColumn("Load\nkW")}
	var states []host.PolicyState
	for _, y := range []float64{-1, -2.0 / 3, -1.0 / 3, 0, 1.0 / 3, 2.0 / 3, 1} {
		state := slices.MinFunc(policy.States, func(a, b host.PolicyState) int {
			return cmp.Or(cmp.Compare(math.Abs(a.Signal-y), math.Abs(b.Signal-y)), b.Direction-a.Direction)
		})
		states = append(states, state)
		columns = append(columns, numberColumn(fmt.Sprintf("y = %s\n%.0f kW", fixed(state.Signal, 2), state.TargetKW)))
	}
	extract := newTable(columns...)
	for row := 0; row < len(policy.LoadsKW); row += 1 + len(policy.LoadsKW)/shownLoads {
		cells := []string{kilowatts(policy.LoadsKW[row])}
		for _, state := range states {
			cells = append(cells, fixed(state.PricesUSDPerMWh[row], 2))
		}
		extract.add(cells...)
	}
	extract.print(w)
	printAssumptions(w, policy.Audit, 0)
}
