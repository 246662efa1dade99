package printing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
)

// Data prints what the store covers, or its gaps.
func (p Printer) Data(contents coverage.Contents, filter marketdata.SeriesKey, gaps bool) error {
	all := contents.All()
	switch {
	case p.Format == JSON:
		return encode.JSON(p.Out, contents)
	case p.Format == Table && len(all) == 0:
		p.noData(filter)
		return nil
	case gaps:
		return p.gaps(all)
	}
	return p.covered(all, filter.Series != "" || filter.Location != "")
}

func (p Printer) noData(filter marketdata.SeriesKey) {
	what := "no prices and no signal"
	if filter != (marketdata.SeriesKey{}) {
		what = "nothing of that kind"
	}
	terminal.Paragraph(p.Out, "The store %s holds %s. Add data with `regbid import FILE...`.", p.Store, what)
}

func (p Printer) covered(all []coverage.Stored, everyLocation bool) error {
	w := p.Out
	if p.Format == CSV {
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
	terminal.BriefTable(w, coverage.Table(coverages, mostLocations))
	fmt.Fprintln(w)
	var places []string
	for _, data := range all {
		place := "each ISO"
		if data.Site() != "" {
			place = fmt.Sprintf("%s (%s)", data.Site(), data.LocalZone())
		}
		places = append(places, place)
	}
	terminal.Paragraph(w, "Times are local to %s. `regbid data --gaps` lists the gaps, and `regbid data imports` the files.",
		strings.Join(slices.Compact(places), ", "))
	return nil
}

func (p Printer) gaps(all []coverage.Stored) error {
	w := p.Out
	if p.Format == CSV {
		out := encode.NewCSV(w, "iso", "market", "series", "location", "signal", "from_utc", "to_utc", "hours", "generated")
		for _, data := range all {
			for _, g := range data.Gaps {
				out.Add(append(data.KeyCells(), g.From, g.To, g.To.Sub(g.From).Hours(), data.Generated)...)
			}
		}
		return out.Flush()
	}
	t := terminal.NewTable(terminal.TextColumn("Series"), terminal.TextColumn("Location"), terminal.NumberColumn("Gap from"), terminal.NumberColumn("To"), terminal.NumberColumn("Length"))
	for _, data := range all {
		for _, g := range data.Gaps {
			t.Add(data.What()+words.GeneratedMark(data.Generated), data.Where(), words.Local(g.From, data.LocalZone()), words.Local(g.To, data.LocalZone()),
				words.Span(g.To.Sub(g.From)))
		}
	}
	if t.IsEmpty() {
		terminal.Paragraph(w, "There are no gaps.")
		return nil
	}
	t.Print(w)
	return nil
}
