package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
)

func rankCommand() *cli.Command {
	return &cli.Command{
		Name:  "rank",
		Usage: "rank the bids for an hour, best first, or give a day's best bids",
		Description: cmdline.Describe("Ranks the scenario's bids, or every feasible one, against the best bid that sells no reserve. "+
			"Assessments are stored, so ranking the same building at other prices is quick. "+
			"An hour soon after the end of the stored prices is ranked at forecast prices.",
			"regbid rank", "regbid rank -s campus.toml --hour 2020-07-22T15:00", "regbid rank -s campus.toml --day 2020-07-23",
			"regbid rank -s campus.toml --energy-price 42 --reserve-price 25 --format csv", "regbid rank --vary max_usd_per_mwh=150,300,1000"),
		Flags:  append(priceFlags(), dayFlag(), providerFlag(), allBidsFlag(), varyFlag()),
		Action: runRank,
	}
}

func allBidsFlag() cli.Flag {
	return &cli.BoolFlag{Name: "all", Usage: "show every bid in the table, as JSON and CSV do", DisableDefaultText: true}
}

func runRank(c *cli.Context) error {
	if c.IsSet("day") {
		return runRankDay(c)
	}
	if c.Bool("provider") {
		return usageErrorf("--provider needs --day")
	}
	request, err := rankRequest(c)
	if err != nil {
		return err
	}
	if c.IsSet("vary") {
		return runVaried(c, request)
	}
	ranking, err := withSession(c, func(s *host.Session) (*host.Ranking, error) { return s.Rank(c.Context, request) })
	if err != nil {
		return err
	}
	return printResult(c, results.Ranking(ranking))
}
