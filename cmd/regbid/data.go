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
		Description: describe("Lists each stored series and signal with its period and its gaps. "+
			"A series with many locations takes one row, unless --series or --location picks it.",
			"regbid data", "regbid data --iso pjm --series energy --gaps", "regbid data imports", "regbid data remove 3"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "iso", Usage: "only this `ISO`"},
			&cli.StringFlag{Name: "market", Usage: "only this market: `rt|da`"},
			&cli.StringFlag{Name: "series", Usage: "only the series of this `NAME`"},
			&cli.StringFlag{Name: "location", Usage: "only the location of this `NAME`"},
			&cli.BoolFlag{Name: "gaps", Usage: "list every gap", DisableDefaultText: true},
		},
		Action: runData,
	}
	for _, build := range dataSubcommands {
		command.Subcommands = append(command.Subcommands, build())
	}
	return command
}

// storedData is a series or a signal in the output of data.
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
	series, err := storedSeries(c, db, filter)
	if err != nil {
		return err
	}
	signals, err := storedSignals(c, db, filter)
	if err != nil {
		return err
	}
	all := slices.Concat(series, signals)
	switch {
	case outputFormat(c) == formatJSON:
		return printJSON(c.App.Writer, map[string][]storedData{"series": series, "signals": signals})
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
	printParagraph(w, "Times are local to each ISO. `regbid data --gaps` lists the gaps, and `regbid data imports` the files.")
	return nil
}

func printGaps(c *cli.Context, all []storedData) error {
	w := c.App.Writer
	if outputFormat(c) == formatCSV {
		out := newCSV(w, "iso", "market", "series", "location", "signal", "from_utc", "to_utc", "hours", "generated")
		for _, data := range all {
			for _, g := range data.Gaps {
				out.add(data.ISO, data.Market, data.Series, data.Location, data.Signal, g.From, g.To, g.To.Sub(g.From).Hours(), data.Generated)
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
