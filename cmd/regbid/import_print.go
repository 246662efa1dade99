package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// The statuses of a file.
const (
	statusStored    = "stored"
	statusUnchanged = "unchanged"
	statusDryRun    = "dry-run"
	statusFailed    = "failed"
)

type importOutput struct {
	DryRun bool          `json:"dry_run"`
	Files  []fileSummary `json:"files"`
}

type fileSummary struct {
	File    string   `json:"file"`
	Status  string   `json:"status"`
	Error   string   `json:"error,omitempty"`
	Import  int64    `json:"import,omitempty"`
	SHA256  string   `json:"sha256,omitempty"`
	Layouts []string `json:"layouts,omitempty"`
	changeCounts
	Series  []importedSeries `json:"series,omitempty"`
	Skipped []skippedRows    `json:"skipped,omitempty"`
	Notes   []string         `json:"notes,omitempty"`
}

type changeCounts struct {
	Added     int `json:"added"`
	Replaced  int `json:"replaced"`
	Unchanged int `json:"unchanged"`
}

type importedSeries struct {
	coverage
	changeCounts
}

type skippedRows struct {
	Reason string `json:"reason"`
	Rows   int    `json:"rows"`
	First  string `json:"first"`
}

func summarise(name string, contents marketdata.Contents, result store.ImportResult) fileSummary {
	s := fileSummary{File: name, Import: result.ID, SHA256: contents.SHA256, Layouts: contents.Layouts, Notes: contents.Notes}
	add := func(c coverage, changes store.Changes) {
		s.Series = append(s.Series, importedSeries{c, changeCounts(changes)})
		s.Added, s.Replaced, s.Unchanged = s.Added+changes.Added, s.Replaced+changes.Replaced, s.Unchanged+changes.Unchanged
	}
	for i, series := range contents.Prices {
		series.Key = result.Keys[i]
		add(priceCoverage(series), result.Prices[i])
	}
	s.Notes = append(s.Notes, result.Notes...)
	if signal := contents.Signal; signal != nil {
		add(signalCoverage(signal.Name, signal.Step, signal.Covered), result.Signals[0])
	}
	for _, skipped := range contents.Skipped {
		s.Skipped = append(s.Skipped, skippedRows(skipped))
	}
	switch {
	case result.ID != 0:
		s.Status = statusStored
	case s.Added+s.Replaced == 0:
		s.Status = statusUnchanged
	default:
		s.Status = statusDryRun
	}
	return s
}

func printImport(c *cli.Context, output importOutput) error {
	w := c.App.Writer
	read := slices.DeleteFunc(slices.Clone(output.Files), func(s fileSummary) bool { return s.Status == statusFailed })
	switch outputFormat(c) {
	case formatJSON:
		return printJSON(w, output)
	case formatCSV:
		out := newCSV(w, slices.Concat([]string{"file", "status"}, coverageHeader, []string{"added", "replaced", "unchanged"})...)
		for _, s := range read {
			for _, series := range s.Series {
				out.add(slices.Concat([]any{s.File, s.Status}, series.csvCells(), []any{series.Added, series.Replaced, series.Unchanged})...)
			}
			for _, remark := range s.remarks() {
				warnf(c, "%s: %s", s.File, remark)
			}
		}
		return out.flush()
	}
	for i, s := range read {
		if i > 0 {
			fmt.Fprintln(w)
		}
		s.print(w)
	}
	return nil
}

func (s fileSummary) print(w io.Writer) {
	const mostLocations = 4
	printParagraph(w, "%s: %s", s.File, strings.Join(s.Layouts, "; "))
	var all []coverage
	for _, series := range s.Series {
		all = append(all, series.coverage)
	}
	coverageTable(all, mostLocations).print(w)
	if locations := distinctLocations(all); len(locations) > mostLocations {
		printHanging(w, "- ", "Locations: "+firstFew(locations, 16)+".")
	}
	for _, remark := range s.remarks() {
		printHanging(w, "- ", remark)
	}
	counts := fmt.Sprintf("%s new, %s replaced, %s unchanged", grouped(s.Added), grouped(s.Replaced), grouped(s.Unchanged))
	switch s.Status {
	case statusStored:
		printParagraph(w, "Stored as import %d: %s.", s.Import, counts)
	case statusUnchanged:
		printParagraph(w, "Already stored, so nothing changed: %s.", counts)
	default:
		printParagraph(w, "Dry run, so nothing was stored: %s.", counts)
	}
}

func (s fileSummary) remarks() []string {
	var remarks []string
	for _, skipped := range s.Skipped {
		remarks = append(remarks, fmt.Sprintf("Skipped %s with %s; the first is at %s.", counted(skipped.Rows, "row"), skipped.Reason, skipped.First))
	}
	return append(remarks, s.Notes...)
}

func distinctLocations(all []coverage) []string {
	var locations []string
	for _, c := range all {
		locations = append(locations, c.where())
	}
	slices.Sort(locations)
	return slices.Compact(locations)
}

func firstFew(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:most], ", "), grouped(len(names)-most))
}
