package printing

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// Import says what each file held.
func (p Printer) Import(output Imported) error {
	w := p.Out
	read := slices.DeleteFunc(slices.Clone(output.Files), func(s importing.Summary) bool { return s.Status == importing.Failed })
	switch p.Format {
	case JSON:
		return encode.JSON(w, output)
	case CSV:
		out := encode.NewCSV(w, slices.Concat([]string{"file", "status"}, coverage.CSVHeader, []string{"added", "replaced", "unchanged"})...)
		for _, s := range read {
			for _, series := range s.Series {
				out.Add(slices.Concat([]any{s.File, s.Status}, series.CSVCells(), []any{series.Added, series.Replaced, series.Unchanged})...)
			}
			for _, remark := range s.Remarks() {
				p.Warnf("%s: %s", s.File, remark)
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

// Imported is the outcome of an import.
type Imported struct {
	DryRun bool                `json:"dry_run"`
	Files  []importing.Summary `json:"files"`
}

func printFileSummary(w io.Writer, s importing.Summary) {
	const mostLocations = 4
	terminal.Paragraph(w, "%s: %s", s.File, strings.Join(s.Layouts, "; "))
	var all []coverage.Coverage
	for _, series := range s.Series {
		all = append(all, series.Coverage)
	}
	terminal.BriefTable(w, coverage.Table(all, mostLocations))
	if locations := distinctLocations(all); len(locations) > mostLocations {
		terminal.Hanging(w, "- ", "Locations: "+words.FirstFew(locations, 16)+".")
	}
	for _, remark := range s.Remarks() {
		terminal.Hanging(w, "- ", remark)
	}
	counts := fmt.Sprintf("%s new, %s replaced, %s unchanged", words.Grouped(s.Added), words.Grouped(s.Replaced), words.Grouped(s.Unchanged))
	switch s.Status {
	case importing.Stored:
		terminal.Paragraph(w, "Stored as import %d: %s.", s.Import, counts)
	case importing.Unchanged:
		terminal.Paragraph(w, "Already stored, so nothing changed: %s.", counts)
	default:
		terminal.Paragraph(w, "Dry run, so nothing was stored: %s.", counts)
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
