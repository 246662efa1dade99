package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

func scoreCommand() *cli.Command {
	const file = "Where the file needs it:"
	text := func(name, usage string) cli.Flag { return &cli.StringFlag{Category: file, Name: name, Usage: usage} }
	return &cli.Command{
		Name:      "score",
		Usage:     "score a recorded response, and fit its delay and lag",
		ArgsUsage: "FILE|-",
		Description: cmdline.Describe("Reads a table with the columns time, signal and load_kw, or a trace. The signal is as the ISO published it, "+
			"from -1 to 1: positive asks for less load. It gives the ISO's score of each interval, says whether their mean would qualify, "+
			"and fits a delay and a lag for a scenario.",
			"regbid score test-run.csv --energy-kw 400 --reserve-kw 100", "regbid score trace.csv --rules pjm-2025 -o score.html"),
		Flags: []cli.Flag{
			&cli.Float64Flag{Name: "energy-kw", Usage: "the base point, in `KW`", DefaultText: "the column energy_kw"},
			&cli.Float64Flag{Name: "reserve-kw", Usage: "the reserve sold, in `KW`", DefaultText: "the column reserve_kw"},
			upKWFlag(), downKWFlag(),
			&cli.StringFlag{Name: "rules", Usage: "the rule set's `NAME`, such as pjm-2012, pjm-2025, isone, nyiso or ercot", DefaultText: "those of -s, or pjm"},
			&cli.Float64Flag{Name: "min-score", Usage: "the `SCORE` that qualifies", DefaultText: "that of -s, or 0.75"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, Usage: "also write the page to this `FILE`, or only to - for standard output"},
			&cli.BoolFlag{Name: "all", Usage: "show every interval in the table, as JSON and CSV do", DisableDefaultText: true},

			text("zone", "the `ZONE` of times without an offset, such as UTC or America/Chicago (default: the ISO's)"),
			&cli.StringSliceFlag{Category: file, Name: "time-column", Usage: "the `COLUMN` of times, by name or number; give it twice for a date and a time of day"},
			text("signal-column", "the `COLUMN` of the signal"),
			text("load-column", "the `COLUMN` of the load"),
			text("sheet", "the workbook's sheet of this `NAME`"),
			text("date-order", "`mdy|dmy`: whether 01/02/2024 has the month or the day first"),
			text("decimal", "`point|comma`: the mark before a fraction"),
			&cli.Float64Flag{Category: file, Name: "scale", DefaultText: "1", Usage: "the signal's `VALUE` at a full request, such as 0.1 for 100 kW in MW"},
			&cli.BoolFlag{Category: file, Name: "invert", DisableDefaultText: true, Usage: "change the sign, for a signal in which positive asks for more load"},
			&cli.Float64Flag{Category: file, Name: "hold-seconds", DefaultText: "10, or 2.5 times the rows' spacing",
				Usage: "the most `SECONDS` between two values that is no gap"},
		},
		Action: runScore,
	}
}

func scoreRequest(c *cli.Context) (request host.ScoreRequest, err error) {
	switch {
	case c.NArg() != 1:
		return request, usageErrorf("score needs one file, or - for standard input")
	case c.IsSet("scale") && c.Float64("scale") == 0:
		return request, usageErrorf("--scale must be a positive number")
	case c.IsSet("output") && c.String("output") == "":
		return request, usageErrorf("-o needs a file's name, such as score.html")
	}
	given := func(name string) *float64 {
		if !c.IsSet(name) {
			return nil
		}
		return new(c.Float64(name))
	}
	request = host.ScoreRequest{
		EnergyKW: given("energy-kw"), Rules: c.String("rules"), MinScore: given("min-score"),
		HoldSeconds: c.Float64("hold-seconds"),
		Options: marketdata.TelemetryOptions{
			Sheet: c.String("sheet"), DateOrder: strings.ToLower(c.String("date-order")), Decimal: strings.ToLower(c.String("decimal")),
			TimeColumns: c.StringSlice("time-column"), SignalColumn: c.String("signal-column"), LoadColumn: c.String("load-column"),
			Scale: c.Float64("scale"), Invert: c.Bool("invert"),
		},
	}
	if request.ReserveKW, request.UpKW, err = reserveFlags(c); err != nil {
		return request, err
	}
	if c.IsSet("zone") {
		if request.Options.Zone, err = marketdata.ParseZone(c.String("zone")); err != nil {
			return request, usageErrorf("--zone: %w", err)
		}
	}
	if c.IsSet("scenario") || c.IsSet("example") {
		if request.Scenario, err = loadScenario(c); err != nil {
			return request, err
		}
	}
	if err := request.Validate(); err != nil {
		return request, cmdline.WrongCall(err)
	}
	return request, nil
}

func runScore(c *cli.Context) error {
	request, err := scoreRequest(c)
	if err != nil {
		return err
	}
	request.File, request.Input = "standard input", c.App.Reader
	pagePath := c.String("output")
	if path := c.Args().First(); path != "-" {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder: name the file of one record", path)
		}
		if pagePath != "" && save.SameFile(path, pagePath) {
			return usageErrorf("%s is the record, and is left as it is; give -o another name, such as score.html", path)
		}
		file, err := os.Open(path)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		defer file.Close()
		request.File, request.Input = path, file
	}
	score, err := host.ScoreResponse(c.Context, request)
	if errors.Is(err, host.ErrNoBid) {
		return cmdline.WrongCall(host.ErrNoBid)
	}
	if err != nil {
		return err
	}
	page, err := withSession(c, func(s *host.Session) ([]byte, error) {
		run, err := s.SaveScore(c.Context, score)
		if err != nil || pagePath == "" {
			return nil, err
		}
		return host.Report(c.Context, nil, run)
	})
	switch {
	case err != nil:
		return err
	case pagePath == "-":
		_, err := c.App.Writer.Write(page)
		return err
	case pagePath != "":
		if err := save.Page(pagePath, page, storePath(c), c.String("scenario")); err != nil {
			return err
		}
	}
	return printResult(c, results.Score(score))
}
