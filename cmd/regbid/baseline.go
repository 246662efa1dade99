package main

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func init() {
	register(26, baselineCommand)
	runPrinters["baseline"] = func(c *cli.Context, run store.Run) error {
		forecast, err := host.StoredLoadForecast(run)
		if err != nil {
			return err
		}
		return printLoadForecast(c, forecast)
	}
}

func baselineCommand() *cli.Command {
	return &cli.Command{
		Name:  "baseline",
		Usage: "forecast a site's hourly load, and compare that with its meter",
		Description: describe("Forecasts each hour from the calendar, the temperature and the readings that were known some hours before. "+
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
	return printLoadForecast(c, forecast)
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

func printLoadForecast(c *cli.Context, f *host.LoadForecast) error {
	w := c.App.Writer
	warnOf(c, f.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, f)
	case formatCSV:
		out := encode.NewCSV(w, "start_utc", "predicted_kw", "actual_kw", "std_err_kw", "temperature_c", "fault", "holiday")
		for _, h := range f.Hours {
			out.Add(h.Start, h.PredictedKW, h.ActualKW, h.StdErrKW, h.TemperatureC, h.Fault, h.Holiday)
		}
		return out.Flush()
	}
	headline, lead := f.Verdict()
	printParagraph(w, "%s %s", headline, lead)
	printParagraph(w, "From %s to %s%s.", words.Local(f.From, f.Zone()), words.Local(f.To, f.Zone()), words.GeneratedMark(f.Generated))
	fmt.Fprintln(w)
	const mostHours = 7*24 + 1
	if len(f.Hours) <= mostHours {
		printForecastHours(w, f)
	} else {
		printForecastMonths(w, f)
	}
	printNotices(w, f)
	printAssumptions(w, f.Audit, f.Run)
	return nil
}

// loadFigure writes a figure that may be missing, with fewer decimals as it grows.
func loadFigure(x *float64) string {
	switch {
	case x == nil:
		return words.Absent
	case math.Abs(*x) < 10:
		return words.Fixed(*x, 2)
	}
	return words.Fixed(*x, 1)
}

func printForecastHours(w io.Writer, f *host.LoadForecast) {
	t := newTable(textColumn("Hour (local)"), numberColumn("Forecast kW"), numberColumn("Std. error"), numberColumn("Metered kW"),
		numberColumn("°C"), textColumn(""))
	for _, h := range f.Hours {
		note := h.Holiday
		if h.Fault != "" {
			note = "dead meter"
		}
		t.add(words.Local(h.Start, f.Zone()), loadFigure(h.PredictedKW), loadFigure(h.StdErrKW), loadFigure(h.ActualKW), loadFigure(h.TemperatureC), note)
	}
	t.print(w)
}

func printForecastMonths(w io.Writer, f *host.LoadForecast) {
	percent := func(x *float64) string {
		if x == nil {
			return words.Absent
		}
		return words.Fixed(*x, 1)
	}
	t := newTable(textColumn("Month"), numberColumn("Hours scored"), numberColumn("Mean kW"), numberColumn("RMSE kW"),
		numberColumn("CV(RMSE) %"), numberColumn("Bias %"))
	for _, m := range f.Months {
		t.add(m.Month, words.Grouped(m.ScoredHours), loadFigure(m.MeanKW), loadFigure(m.RMSEKW), percent(m.CVRMSEPercent), percent(m.BiasPercent))
	}
	t.addStyled(styleBold, "All", words.Grouped(f.ScoredHours), loadFigure(f.MeanKW), loadFigure(f.RMSEKW), percent(f.CVRMSEPercent), percent(f.BiasPercent))
	t.print(w)
	printParagraph(w, "--format csv lists every hour.")
}

func printNotices(w io.Writer, f *host.LoadForecast) {
	const most = 40
	if len(f.Notices) == 0 {
		return
	}
	fmt.Fprintln(w)
	t := newTable(textColumn("Noticed"), textColumn("From (local)"), numberColumn("Length"))
	for _, n := range f.Notices[:min(len(f.Notices), most)] {
		t.add(n.Text(), n.From.In(f.Zone()).Format("Mon ")+words.Local(n.From, f.Zone()), words.Span(n.To.Sub(n.From)))
	}
	t.print(w)
	if len(f.Notices) > most {
		printParagraph(w, "--format json has %s more.", words.Grouped(len(f.Notices)-most))
	}
}
