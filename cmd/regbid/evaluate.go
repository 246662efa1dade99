package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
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
		Description: describe("Shows where one bid's money goes, how well the building follows, what each class contributes, and the risk.",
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
		w := c.App.Writer
		printBrief(w, evaluation.BidBrief(), hourLine(evaluation))
		printSolver(w, evaluation.Bids[0])
		printAssumptions(w, evaluation.Audit, evaluation.Run)
	})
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
	text := fmt.Sprintf("The solver %s (%s): %s on %s.", verdict, solver.Status, words.Counted(solver.Iterations, "iteration"), words.Counted(solver.States, "state"))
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
