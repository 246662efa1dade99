package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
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
	contents, err := coverage.OfStore(c.Context, db, coverage.Filter{SeriesKey: filter, Sites: givenFlags(c)})
	if err != nil {
		return err
	}
	all := contents.All()
	switch {
	case outputFormat(c) == formatJSON:
		return encode.JSON(c.App.Writer, contents)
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

func printCoverage(c *cli.Context, all []coverage.Stored, everyLocation bool) error {
	w := c.App.Writer
	if outputFormat(c) == formatCSV {
		out := encode.NewCSV(w, append(slices.Clone(coverage.CSVHeader), "files", "sha256")...)
		for _, data := range all {
			var files, sums []string
			for _, source := range data.Sources {
				files, sums = append(files, source.File), append(sums, source.SHA256)
			}
			out.Add(append(data.CSVCells(), strings.Join(files, "; "), strings.Join(sums, "; "))...)
		}
		return out.Flush()
	}
	var coverages []coverage.Coverage
	for _, data := range all {
		coverages = append(coverages, data.Coverage)
	}
	mostLocations := 6
	if everyLocation {
		mostLocations = len(all)
	}
	printBriefTable(w, coverage.Table(coverages, mostLocations))
	fmt.Fprintln(w)
	var places []string
	for _, data := range all {
		place := "each ISO"
		if data.Site() != "" {
			place = fmt.Sprintf("%s (%s)", data.Site(), data.LocalZone())
		}
		places = append(places, place)
	}
	printParagraph(w, "Times are local to %s. `regbid data --gaps` lists the gaps, and `regbid data imports` the files.",
		strings.Join(slices.Compact(places), ", "))
	return nil
}

func printGaps(c *cli.Context, all []coverage.Stored) error {
	w := c.App.Writer
	if outputFormat(c) == formatCSV {
		out := encode.NewCSV(w, "iso", "market", "series", "location", "signal", "from_utc", "to_utc", "hours", "generated")
		for _, data := range all {
			for _, g := range data.Gaps {
				out.Add(append(data.KeyCells(), g.From, g.To, g.To.Sub(g.From).Hours(), data.Generated)...)
			}
		}
		return out.Flush()
	}
	t := newTable(textColumn("Series"), textColumn("Location"), numberColumn("Gap from"), numberColumn("To"), numberColumn("Length"))
	for _, data := range all {
		for _, g := range data.Gaps {
			t.add(data.What()+words.GeneratedMark(data.Generated), data.Where(), words.Local(g.From, data.LocalZone()), words.Local(g.To, data.LocalZone()),
				words.Span(g.To.Sub(g.From)))
		}
	}
	if len(t.rows) == 0 {
		printParagraph(w, "There are no gaps.")
		return nil
	}
	t.print(w)
	return nil
}
