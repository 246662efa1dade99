package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func init() { register(51, dataCommand) }

// dataSubcommands lets other files add to `regbid data` from their init functions.
var dataSubcommands = []func() *cli.Command{dataImportsCommand, dataRemoveCommand}

func dataCommand() *cli.Command {
	command := &cli.Command{
		Name:  "data",
		Usage: "show what the store covers, and its gaps",
		Description: describe("Lists each stored series, signal, meter and weather with its period and its gaps. "+
			"A series with many locations takes one row, unless --series or --location picks it.",
			"regbid data", "regbid data --iso pjm --series energy --gaps", "regbid data imports", "regbid data remove 3"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "iso", Usage: "only this `ISO`"},
			&cli.StringFlag{Name: "market", Usage: "only this market: `rt|da`"},
			&cli.StringFlag{Name: "series", Usage: "only the series of this `NAME`"},
			&cli.StringFlag{Name: "location", Usage: "only the location of this `NAME`"},
			&cli.StringFlag{Name: "meter", Usage: "only the meter of this `NAME`"},
			&cli.StringFlag{Name: "weather", Usage: "only the weather of this `NAME`"},
			&cli.BoolFlag{Name: "gaps", Usage: "list every gap", DisableDefaultText: true},
		},
		Action: runData,
	}
	for _, build := range dataSubcommands {
		command.Subcommands = append(command.Subcommands, build())
	}
	return command
}

// storedData is a series, a signal, a meter or a weather in the output of data.
type storedData struct {
	coverage
	Sources []importInfo `json:"sources"`
}

func runData(c *cli.Context) error {
	filter, err := seriesKeyFlags(c)
	if err != nil {
		return err
	}
	filter.Location = c.String("location")
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	series, signals := []storedData{}, []storedData{}
	if !namesSite(c) {
		if series, err = storedSeries(c, db, filter); err != nil {
			return err
		}
		if signals, err = storedSignals(c, db, filter); err != nil {
			return err
		}
	}
	meters, err := storedReadings(c, db, marketdata.Meter, filter)
	if err != nil {
		return err
	}
	weather, err := storedReadings(c, db, marketdata.Weather, filter)
	if err != nil {
		return err
	}
	all := slices.Concat(series, signals, meters, weather)
	switch {
	case outputFormat(c) == formatJSON:
		return printJSON(c.App.Writer, map[string][]storedData{"series": series, "signals": signals, "meters": meters, "weather": weather})
	case outputFormat(c) == formatTable && len(all) == 0:
		printNoData(c, filter)
		return nil
	case c.Bool("gaps"):
		return printGaps(c, all)
	}
	return printCoverage(c, all, filter.Series != "" || filter.Location != "")
}

func printNoData(c *cli.Context, filter marketdata.SeriesKey) {
	what := "no prices and no signal"
	if filter != (marketdata.SeriesKey{}) {
		what = "nothing of that kind"
	}
	printParagraph(c.App.Writer, "The store %s holds %s. Add data with `regbid import FILE...`.", storePath(c), what)
}

func storedSeries(c *cli.Context, db *store.Store, filter marketdata.SeriesKey) ([]storedData, error) {
	infos, err := db.ListSeries(c.Context)
	if err != nil {
		return nil, err
	}
	matches := func(wanted, stored string) bool { return wanted == "" || strings.EqualFold(wanted, stored) }
	all, otherLocations := []storedData{}, []string{}
	for _, info := range infos {
		key := info.Key
		if !matches(filter.ISO, key.ISO) || !matches(filter.Market, key.Market) || !matches(filter.Series, key.Series) {
			continue
		}
		if !matches(filter.Location, key.Location) {
			otherLocations = append(otherLocations, key.Location)
			continue
		}
		intervals, err := db.Intervals(c.Context, key, time.Time{}, time.Time{})
		if err != nil {
			return nil, err
		}
		data := storedData{priceCoverage(marketdata.Series{Key: key, Intervals: intervals}), importInfos(info.Sources)}
		data.Generated = info.Generated
		all = append(all, data)
	}
	if len(all) == 0 && len(otherLocations) > 0 {
		return nil, fmt.Errorf("no prices are stored at %q%s", filter.Location, suggestion(filter.Location, "", otherLocations))
	}
	return all, nil
}

func storedSignals(c *cli.Context, db *store.Store, filter marketdata.SeriesKey) ([]storedData, error) {
	names, err := db.SignalNames(c.Context)
	all := []storedData{}
	if err != nil || filter != (marketdata.SeriesKey{ISO: filter.ISO}) {
		return all, err
	}
	for _, name := range names {
		if filter.ISO != "" && !strings.HasPrefix(strings.ToLower(name), filter.ISO+"/") {
			continue
		}
		info, err := db.SignalInfo(c.Context, name, time.Time{}, time.Time{})
		if err != nil {
			return nil, err
		}
		data := storedData{signalCoverage(name, info.Step, info.Covered), importInfos(info.Sources)}
		data.Generated = info.Generated
		all = append(all, data)
	}
	return all, nil
}

func namesSite(c *cli.Context) bool { return c.IsSet(marketdata.Meter) || c.IsSet(marketdata.Weather) }

func storedReadings(c *cli.Context, db *store.Store, kind string, filter marketdata.SeriesKey) ([]storedData, error) {
	names, err := db.ReadingNames(c.Context, kind)
	all := []storedData{}
	switch {
	case err != nil:
		return nil, err
	case c.IsSet(kind):
		names = []string{c.String(kind)}
	case namesSite(c) || filter != (marketdata.SeriesKey{}):
		return all, nil
	}
	for _, name := range names {
		stored, err := db.Readings(c.Context, kind, name)
		if err != nil {
			return nil, err
		}
		data := storedData{readingsCoverage(stored.Readings), importInfos(stored.Sources)}
		data.Generated = stored.Generated
		all = append(all, data)
	}
	return all, nil
}

func printCoverage(c *cli.Context, all []storedData, everyLocation bool) error {
	w := c.App.Writer
	if outputFormat(c) == formatCSV {
		out := newCSV(w, append(slices.Clone(coverageHeader), "files", "sha256")...)
		for _, data := range all {
			var files, sums []string
			for _, source := range data.Sources {
				files, sums = append(files, source.File), append(sums, source.SHA256)
			}
			out.add(append(data.csvCells(), strings.Join(files, "; "), strings.Join(sums, "; "))...)
		}
		return out.flush()
	}
	var coverages []coverage
	for _, data := range all {
		coverages = append(coverages, data.coverage)
	}
	mostLocations := 6
	if everyLocation {
		mostLocations = len(all)
	}
	coverageTable(coverages, mostLocations).print(w)
	fmt.Fprintln(w)
	var places []string
	for _, data := range all {
		place := "each ISO"
		if data.site() != "" {
			place = fmt.Sprintf("%s (%s)", data.site(), data.zone())
		}
		places = append(places, place)
	}
	printParagraph(w, "Times are local to %s. `regbid data --gaps` lists the gaps, and `regbid data imports` the files.",
		strings.Join(slices.Compact(places), ", "))
	return nil
}

func printGaps(c *cli.Context, all []storedData) error {
	w := c.App.Writer
	if outputFormat(c) == formatCSV {
		out := newCSV(w, "iso", "market", "series", "location", "signal", "from_utc", "to_utc", "hours", "generated")
		for _, data := range all {
			for _, g := range data.Gaps {
				out.add(append(data.keyCells(), g.From, g.To, g.To.Sub(g.From).Hours(), data.Generated)...)
			}
		}
		return out.flush()
	}
	t := newTable(textColumn("Series"), textColumn("Location"), numberColumn("Gap from"), numberColumn("To"), numberColumn("Length"))
	for _, data := range all {
		for _, g := range data.Gaps {
			t.add(data.what()+generatedMark(data.Generated), data.where(), localText(g.From, data.zone()), localText(g.To, data.zone()),
				spanText(g.To.Sub(g.From)))
		}
	}
	if len(t.rows) == 0 {
		printParagraph(w, "There are no gaps.")
		return nil
	}
	t.print(w)
	return nil
}
