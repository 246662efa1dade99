package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
)

func fetchCommand() *cli.Command {
	return &cli.Command{
		Name:  "fetch",
		Usage: "download and store an ISO's energy and regulation prices",
		Description: cmdline.Describe("Asks the ISO for the prices that the store lacks, and for final ones in the place of preliminary ones. "+
			"Without dates it brings the store up to date. Each reply is stored as an import, so a run that was stopped goes on where it was. "+
			"It has been tested against mocks only, never against a live service.\n\n"+
			"Your own keys come from the environment: REGBID_PJM_KEY; REGBID_MISO_KEY; REGBID_ISONE_USER and REGBID_ISONE_PASSWORD; "+
			"REGBID_ERCOT_USER, REGBID_ERCOT_PASSWORD and REGBID_ERCOT_KEY. NYISO, CAISO and SPP need none.",
			"regbid fetch -s hq.toml && regbid rank -s hq.toml --day tomorrow",
			"regbid fetch --iso pjm --location DOM --from 2025-07-01 --to 2025-08-01",
			"regbid fetch --iso nyiso --location N.Y.C. --dry-run"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "iso", Usage: "the `ISO`: " + strings.Join(marketdata.ISOs(), ", "), DefaultText: "the scenario's"},
			&cli.StringFlag{Name: "location", Usage: "the `PLACE` of the energy price", DefaultText: "the scenario's, the stored one, or a hub"},
			&cli.StringFlag{Name: "reserve-location", Usage: "the `ZONE` of the regulation prices, in CAISO, MISO and SPP", DefaultText: "system-wide"},
			&cli.StringFlag{Name: "market", Usage: "only one market, `rt|da`"},
			&cli.StringFlag{Name: "series", Usage: "only `energy|regulation`"},
			&cli.StringFlag{Name: "from", Usage: "the period's start, a `TIME` that is local to the ISO unless it has an offset"},
			&cli.StringFlag{Name: "to", Usage: "the period's end, a `TIME` that is not included", DefaultText: "the latest price"},
			&cli.BoolFlag{Name: "refresh", Usage: "ask also for stored prices, to get the ISO's corrections", DisableDefaultText: true},
			&cli.BoolFlag{Name: "dry-run", Usage: "print the requests, and send none", DisableDefaultText: true},
			&cli.BoolFlag{Name: "quiet", Usage: "show no progress", DisableDefaultText: true},
			&cli.DurationFlag{Name: "timeout", Usage: "the `DURATION` for which a service may be silent", DefaultText: "1m, and 3m for CAISO"},
			&cli.StringFlag{Name: "base-url", Usage: "send every request, with your key, to this `URL`'s scheme and host"},
		},
		Action: runFetch,
	}
}

func runFetch(c *cli.Context) error {
	request, err := fetchRequest(c)
	if err != nil {
		return err
	}
	session := importSession{c: c, request: importing.Request{DryRun: request.DryRun}}
	defer session.close()
	result, err := fetching.Run(c.Context, request, fetching.Target{
		Exists: func() bool { return storeExists(c) }, Open: session.open, Warn: func(message string) { warnf(c, "%s", message) },
	})
	if len(result.Outcomes) == 0 {
		return err
	}
	if session.db != nil && !request.DryRun {
		session.warnOfGenerated()
	}
	return cmp.Or(printFetch(c, request, result, err), err)
}

// fetchRequest lets the flags override the scenario.
func fetchRequest(c *cli.Context) (request download.Request, err error) {
	if c.IsSet("scenario") || c.IsSet("example") {
		var scenario host.Scenario
		if c.IsSet("example") || c.String("scenario") == "" {
			scenario, err = loadScenario(c)
		} else {
			scenario, err = host.LoadScenario(c.String("scenario")) // Its store need not exist yet.
		}
		if err != nil {
			return request, err
		}
		request = scenario.Download()
	}
	if !c.IsSet("iso") && request.ISO == "" {
		return request, usageErrorf("fetch needs --iso, or -s with a scenario whose [market] names its iso")
	}
	iso, err := marketdata.ParseISO(cmp.Or(c.String("iso"), request.ISO))
	if err != nil {
		return request, cmdline.WrongCall(err)
	}
	if request.ISO != "" && request.ISO != iso {
		return request, usageErrorf("--iso is %s, but the scenario is for %s: leave one of them out", iso, request.ISO)
	}
	zone, _ := marketdata.Zone(iso) // ParseISO has checked it.
	if request.From, request.To, err = periodFlags(c, zone); err != nil {
		return request, err
	}
	request.ISO, request.Series, request.Getenv = iso, strings.ToLower(c.String("series")), os.Getenv
	request.Location = cmp.Or(c.String("location"), request.Location)
	request.ReserveLocation = cmp.Or(c.String("reserve-location"), request.ReserveLocation)
	request.Market = cmp.Or(strings.ToLower(c.String("market")), request.Market)
	request.Refresh, request.DryRun, request.Timeout, request.BaseURL = c.Bool("refresh"), c.Bool("dry-run"), c.Duration("timeout"), c.String("base-url")
	if c.IsSet("base-url") && request.BaseURL == "" { // An unset variable in a script must not send its requests to the ISO.
		return request, usageErrorf("--base-url is empty: leave it out to ask the ISO itself")
	}
	if !c.Bool("quiet") {
		request.Progress = func(line string) { fmt.Fprintln(c.App.ErrWriter, words.Printable(line)) }
	}
	if err := request.Validate(); err != nil {
		return request, cmdline.WrongCall(err)
	}
	return request, nil
}
