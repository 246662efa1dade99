package main

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

func generateCommand() *cli.Command {
	return &cli.Command{
		Name:  "generate",
		Usage: "store a month of made-up prices and signal, to try a backtest",
		Description: cmdline.Describe("Makes up hourly prices and a 2-second signal that resemble PJM's, and stores them marked as generated. "+
			"They show how regbid works, not what a building would earn. A store that holds real data is refused.",
			"regbid generate", "regbid generate --db demo.db --from 2025-01-01 --to 2025-04-01 --seed 7"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "the first `DATE`, in PJM's local time", DefaultText: "2025-06-01"},
			&cli.StringFlag{Name: "to", Usage: "the `DATE` after the last", DefaultText: "a month later"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the same `NUMBER` gives the same data"},
		},
		Action: runGenerate,
	}
}

func runGenerate(c *cli.Context) error {
	zone, err := marketdata.Zone("pjm")
	if err != nil {
		return err
	}
	request, err := generateRequest(c, zone)
	if err != nil {
		return err
	}
	data, err := withSession(c, func(s *host.Session) (*host.GeneratedData, error) { return s.Generate(c.Context, request) })
	if err != nil {
		return err
	}
	return printer(c).Generated(data, zone, c.IsSet("db"))
}

func generateRequest(c *cli.Context, zone *time.Location) (host.GenerateRequest, error) {
	from, to, err := periodFlags(c, zone)
	switch {
	case err != nil:
		return host.GenerateRequest{}, err
	case from.IsZero() && to.IsZero():
		from = time.Date(2025, time.June, 1, 0, 0, 0, 0, zone)
	case from.IsZero():
		from = to.In(zone).AddDate(0, -1, 0)
	}
	if to.IsZero() {
		to = from.In(zone).AddDate(0, 1, 0)
	}
	request := host.GenerateRequest{From: from, To: to, Seed: c.Uint64("seed")}
	if err := request.Validate(); err != nil {
		return request, usageErrorf("%w", err)
	}
	return request, nil
}
