package main

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

func baselineCommand() *cli.Command {
	return &cli.Command{
		Name:  "baseline",
		Usage: "forecast a site's hourly load, and compare that with its meter",
		Description: cmdline.Describe("Forecasts each hour from the calendar, the temperature and the readings that were known some hours before. "+
			"It gives the error as CV(RMSE) and bias, and notices holidays, dead meters and runs of zeros. "+
			"The period may run past the last reading. CSV and JSON have every hour, and `regbid report` charts them.",
			"regbid baseline --meter hq --weather dca --from 2016-04-01 --to 2017-01-01",
			"regbid baseline --meter hq --from 2016-07-22 --to 2016-07-23 --lead-hours 2 --format csv"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "meter", Usage: "the `NAME` of a stored meter"},
			&cli.StringFlag{Name: "weather", Usage: "the `NAME` of a stored weather", DefaultText: "none"},
			&cli.StringFlag{Name: "from", Usage: "the period's start, a `TIME` in the meter's zone unless it has an offset",
				DefaultText: "once there are two days of readings"},
			&cli.StringFlag{Name: "to", Usage: "the period's end, a `TIME` that is not included", DefaultText: "the end of the readings"},
			&cli.Float64Flag{Name: "lead-hours", Value: 24, Usage: "use only readings that ended so many `HOURS` before an hour starts, up to 720"},
		},
		Action: runBaseline,
	}
}

func runBaseline(c *cli.Context) error {
	request, lead := host.LoadForecastRequest{Meter: c.String("meter"), Weather: c.String("weather")}, c.Float64("lead-hours")
	switch {
	case request.Meter == "":
		return usageErrorf("baseline needs --meter with the name of a stored meter; `regbid data` lists them")
	case c.IsSet("weather") && request.Weather == "":
		return usageErrorf("--weather needs a name; leave it out to forecast without the temperature")
	case !(lead >= 0 && lead <= 720):
		return usageErrorf("--lead-hours must be from 0 to 720")
	}
	request.Lead = time.Duration(lead * float64(time.Hour))
	zone, err := meterZone(c, request.Meter)
	if err != nil {
		return err
	}
	if request.From, request.To, err = periodFlags(c, zone); err != nil {
		return err
	}
	forecast, err := withSession(c, func(s *host.Session) (*host.LoadForecast, error) { return s.ForecastLoad(c.Context, request) })
	if err != nil {
		return err
	}
	return printResult(c, results.LoadForecast(forecast))
}

// meterZone fails for a meter that is not stored, and leaves no new store behind.
func meterZone(c *cli.Context, name string) (*time.Location, error) {
	db, err := openStoreToRead(c)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	if zone, err := db.ReadingsZone(c.Context, marketdata.Meter, name); zone != nil || err != nil {
		return zone, err
	}
	_, err = db.Readings(c.Context, marketdata.Meter, name)
	return time.UTC, err
}
