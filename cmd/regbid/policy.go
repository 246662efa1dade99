package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
)

func policyCommand() *cli.Command {
	return &cli.Command{
		Name:  "policy",
		Usage: "print what a building controller needs to follow a bid",
		Description: cmdline.Describe("Prints the steps that a controller takes, the internal price to broadcast for each load and state of the signal, "+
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
	return printer(c).Policy(policy)
}
