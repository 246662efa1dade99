package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

type importOutput struct {
	DryRun bool                `json:"dry_run"`
	Files  []importing.Summary `json:"files"`
}

func printImport(c *cli.Context, output importOutput) error {
	w := c.App.Writer
	read := slices.DeleteFunc(slices.Clone(output.Files), func(s importing.Summary) bool { return s.Status == importing.Failed })
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, output)
	case formatCSV:
		out := encode.NewCSV(w, slices.Concat([]string{"file", "status"}, coverage.CSVHeader, []string{"added", "replaced", "unchanged"})...)
		for _, s := range read {
			for _, series := range s.Series {
				out.Add(slices.Concat([]any{s.File, s.Status}, series.CSVCells(), []any{series.Added, series.Replaced, series.Unchanged})...)
			}
			for _, remark := range s.Remarks() {
				warnf(c, "%s: %s", s.File, remark)
			}
		}
		return out.Flush()
	}
	for i, s := range read {
		if i > 0 {
			fmt.Fprintln(w)
		}
		printFileSummary(w, s)
	}
	return nil
}

func printFileSummary(w io.Writer, s importing.Summary) {
	const mostLocations = 4
	printParagraph(w, "%s: %s", s.File, strings.Join(s.Layouts, "; "))
	var all []coverage.Coverage
	for _, series := range s.Series {
		all = append(all, series.Coverage)
	}
	printBriefTable(w, coverage.Table(all, mostLocations))
	if locations := distinctLocations(all); len(locations) > mostLocations {
		printHanging(w, "- ", "Locations: "+words.FirstFew(locations, 16)+".")
	}
	for _, remark := range s.Remarks() {
		printHanging(w, "- ", remark)
	}
	counts := fmt.Sprintf("%s new, %s replaced, %s unchanged", words.Grouped(s.Added), words.Grouped(s.Replaced), words.Grouped(s.Unchanged))
	switch s.Status {
	case importing.Stored:
		printParagraph(w, "Stored as import %d: %s.", s.Import, counts)
	case importing.Unchanged:
		printParagraph(w, "Already stored, so nothing changed: %s.", counts)
	default:
		printParagraph(w, "Dry run, so nothing was stored: %s.", counts)
	}
}

func distinctLocations(all []coverage.Coverage) []string {
	var locations []string
	for _, c := range all {
		locations = append(locations, c.Where())
	}
	slices.Sort(locations)
	return slices.Compact(locations)
}
