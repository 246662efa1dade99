package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
)

func init() {
	register(12, evaluateCommand)
	registerRunPrinter("evaluate", printEvaluation)
}

func evaluateCommand() *cli.Command {
	return &cli.Command{
		Name:  "evaluate",
		Usage: "show one bid in detail",
		Description: describe("Shows where one bid's money goes, how well the building follows, the risk, and how the solver ended.",
			"regbid evaluate --energy-kw 700 --reserve-kw 300",
			"regbid evaluate -s campus.toml --energy-kw 700 --reserve-kw 200 --hour 2020-07-22T15:00"),
		Flags: append(bidFlags(), traceFlag("the simulated hours")),
		Action: func(c *cli.Context) error {
			request, err := bidRequest(c)
			if err != nil {
				return err
			}
			var evaluation *host.Ranking
			err = withTrace(c, func(trace io.Writer) (err error) {
				request.Trace = trace
				evaluation, err = withSession(c, func(s *host.Session) (*host.Ranking, error) { return s.Evaluate(c.Context, request) })
				return err
			})
			if err != nil {
				return err
			}
			return printEvaluation(c, evaluation)
		},
	}
}

func printEvaluation(c *cli.Context, evaluation *host.Ranking) error {
	return printBids(c, evaluation, func() {
		w, bid := c.App.Writer, evaluation.Bids[0]
		name := fmt.Sprintf("%s kW of energy and %s kW of reserve", kilowatts(bid.EnergyKW), kilowatts(bid.ReserveKW))
		switch {
		case !bid.Eligible:
			printParagraph(w, "%s is ineligible: %s.", name, bid.Reason)
		case bid.NetBenefitUSD < 0:
			printParagraph(w, "%s loses %s in the hour against the best bid with no reserve.", name, dollars(-bid.NetBenefitUSD))
		default:
			printParagraph(w, "%s gains %s in the hour over the best bid with no reserve.", name, dollars(bid.NetBenefitUSD))
		}
		fmt.Fprintln(w)
		printHourLine(w, evaluation)
		if bid.ExpectedCostUSD.Known() {
			fmt.Fprintln(w)
			bidDetails(bid).print(w)
			printSolver(w, bid)
		}
		printAssumptions(w, evaluation.Audit, evaluation.Run)
	})
}

func bidDetails(bid host.Bid) *table {
	details := newTable(textColumn(""), numberColumn(""), textColumn(""), textColumn(""))
	add := func(label string, figure host.Figure, decimals int, unit string, standardError float64) {
		note := ""
		if standardError > 0 {
			note = "standard error " + fixed(standardError, min(max(1-int(math.Floor(math.Log10(standardError))), 0), 6))
		}
		details.add(label, fixed(figure, decimals), unit, note)
	}
	var benefitError, scoreError, trackingError, lossError, loadError float64
	if e := bid.StandardErrors; e != nil {
		benefitError, scoreError, trackingError, lossError, loadError = e.NetBenefitUSD, e.Score, e.TrackingErrorKW, e.UtilityLossUSD, e.MeanLoadKW
	}
	add("Energy cost", bid.EnergyCostUSD, 2, "$", 0)
	add("Less reserve credit", bid.ReserveCreditUSD, 2, "$", 0)
	add("Plus tracking cost", bid.TrackingCostUSD, 2, "$", 0)
	add("Less occupants' utility", bid.UtilityUSD, 2, "$", 0)
	details.addStyled(styleBold, "Expected cost", fixed(bid.ExpectedCostUSD, 2), "$")
	add("Cost of the baseline", bid.ExpectedCostUSD+bid.NetBenefitUSD, 2, "$", 0)
	add("Net benefit", bid.NetBenefitUSD, 2, "$", benefitError)
	details.add()
	if bid.ReserveKW > 0 {
		details.add("Offer price (break-even)", offerPrice(bid), "$/MW")
		add("Net benefit, 5th percentile", bid.NetBenefitP5USD, 2, "$", 0)
		add("Chance of an unpaid interval", 100*bid.ForfeitChance, 1, "%", 0)
		add("Score", bid.Score, 3, "", scoreError)
		add("Tracking error", bid.TrackingErrorKW, 2, "kW", trackingError)
		add("Utility loss", bid.UtilityLossUSD, 2, "$", lossError)
		details.add("Penalty", fmt.Sprintf("%.4g", bid.Penalty), "$/(kW²·h)")
		add("Controller's objective", bid.ObjectiveUSD, 4, "$", 0)
	}
	add("Mean load", bid.MeanLoadKW, 2, "kW", loadError)
	add("Mean internal price", bid.MeanPriceUSDPerMWh, 2, "$/MWh", 0)
	add("Its variance", bid.PriceVariance, 1, "($/MWh)²", 0)
	if bid.OutsideComfort != nil {
		add("Time outside the comfort band", host.Figure(100**bid.OutsideComfort), 2, "%", 0)
	}
	return details
}

func printSolver(w io.Writer, bid host.Bid) {
	solver := bid.Solver
	if solver == nil {
		return
	}
	verdict := "converged"
	if !solver.Converged {
		verdict = "has not converged"
	}
	text := fmt.Sprintf("The solver %s (%s): %s on %s.", verdict, solver.Status, counted(solver.Iterations, "iteration"), counted(solver.States, "state"))
	var figures []string
	for _, name := range slices.Sorted(maps.Keys(solver.Details)) {
		figures = append(figures, fmt.Sprintf("%s = %.5g", name, solver.Details[name]))
	}
	if len(figures) > 0 {
		text += " " + strings.Join(figures, ", ") + "."
	}
	if c := solver.Certificate; c != nil {
		text += fmt.Sprintf(" Its certificate has J = %.6f $/h, a primal residual of %.1e, a dual residual of %.1e and a gap of %.1e.",
			c.AverageCostUSD, c.PrimalResidual, c.DualResidual, c.GapUSD)
	}
	fmt.Fprintln(w)
	printParagraph(w, "%s", text)
}
