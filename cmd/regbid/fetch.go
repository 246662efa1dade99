package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
	"github.com/regbid/regbid/store"
)

func init() { register(49, fetchCommand) }

func fetchCommand() *cli.Command {
	return &cli.Command{
		Name:  "fetch",
		Usage: "download and store an ISO's energy and regulation prices",
		Description: describe("Asks the ISO for the prices that the store lacks, and for final ones in the place of preliminary ones. "+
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
	prices := &fetchStore{importSession: importSession{c: c, request: importing.Request{DryRun: request.DryRun}}}
	defer prices.close()
	if request.Location == "" {
		if request.Location, err = prices.usualLocation(c.Context, request.ISO); err != nil {
			return err
		}
	}
	result, err := download.Run(c.Context, request, prices)
	if len(result.Outcomes) == 0 {
		return err
	}
	if prices.db != nil && !request.DryRun {
		prices.warnOfGenerated()
	}
	result.Notes = append(result.Notes, prices.notes...)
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
		return request, usageError{err}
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
		return request, usageError{err}
	}
	return request, nil
}

// fetchStore is the store as a download sees it. Like an import, it creates none until there is something to keep.
type fetchStore struct {
	importSession
	notes []string
}

// resolve returns the key under which a series is stored, if it is.
func (s *fetchStore) resolve(ctx context.Context, key marketdata.SeriesKey) (_ marketdata.SeriesKey, found bool, err error) {
	if s.db == nil {
		if !storeExists(s.c) {
			return key, false, nil
		}
		if _, err := s.open(); err != nil {
			return key, false, err
		}
	}
	info, err := s.db.ResolveSeries(ctx, key)
	if _, isAbsent := errors.AsType[*store.SeriesNotFoundError](err); isAbsent {
		return key, false, nil
	}
	return info.Key, err == nil, err
}

// usualLocation returns the place whose energy prices a scenario without a location uses, or "".
func (s *fetchStore) usualLocation(ctx context.Context, iso string) (string, error) {
	for _, market := range []string{marketdata.RealTime, marketdata.DayAhead} {
		key, found, err := s.resolve(ctx, marketdata.SeriesKey{ISO: iso, Market: market, Series: marketdata.Energy})
		if found && key.Location == "" {
			warnf(s.c, "%s is stored without a location, and a scenario that names none will go on using that: set [market] location", key)
		}
		if found || err != nil {
			return key.Location, err
		}
	}
	return "", nil
}

func (s *fetchStore) Held(ctx context.Context, key marketdata.SeriesKey, period marketdata.Span) (held download.Holding, err error) {
	stored, found, err := s.resolve(ctx, key)
	// One zone's regulation price does not stand in for another's, or for the system's.
	if !found || key.Series != marketdata.Energy && !strings.EqualFold(stored.Location, key.Location) {
		return held, err
	}
	held.Location = stored.Location
	held.Final, held.Preliminary, err = s.db.Coverage(ctx, stored, period)
	return held, err
}

func (s *fetchStore) Keep(ctx context.Context, reply download.Reply) (added, replaced int, err error) {
	name := reply.URL
	if reply.Preliminary {
		name += " (preliminary)"
	}
	result, err := s.request.Store(ctx, name, s.open, store.ImportRequest{File: name, SHA256: reply.SHA256, Preliminary: reply.Preliminary, Prices: reply.Prices})
	for _, changes := range result.Prices {
		added, replaced = added+changes.Added, replaced+changes.Replaced
	}
	s.notes = append(s.notes, result.Notes...)
	return added, replaced, err
}
