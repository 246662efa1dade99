package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func evaluateCommand() *cli.Command {
	return &cli.Command{
		Name:  "evaluate",
		Usage: "show one bid in detail",
		Description: cmdline.Describe("Shows where one bid's money goes, how well the building follows, what each class contributes, and the risk.",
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
			return printResult(c, results.Evaluation(evaluation))
		},
	}
}
