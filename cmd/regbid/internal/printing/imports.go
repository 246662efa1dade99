package printing

import (
	"strconv"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/store"
)

// Imports lists the files that were imported.
func (p Printer) Imports(sources []store.Source) error {
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, map[string][]coverage.Source{"imports": coverage.Sources(sources)})
	case CSV:
		out := encode.NewCSV(p.Out, "import", "file", "sha256", "generated", "imported_utc")
		for _, s := range sources {
			out.Add(s.ID, s.File, s.SHA256, s.Generated, s.ImportedAt)
		}
		return out.Flush()
	}
	if len(sources) == 0 {
		terminal.Paragraph(p.Out, "Nothing has been imported into %s.", p.Store)
		return nil
	}
	t := terminal.NewTable(terminal.NumberColumn("Import"), terminal.TextColumn("File"), terminal.NumberColumn("Imported"), terminal.TextColumn("SHA-256"))
	for _, s := range sources {
		t.Add(strconv.FormatInt(s.ID, 10), s.File+words.GeneratedMark(s.Generated), words.UTC(s.ImportedAt), s.SHA256[:min(len(s.SHA256), 12)])
	}
	t.Print(p.Out)
	return nil
}

// Removals says what was taken out of the store, and what came back.
func (p Printer) Removals(removals []store.Removal) error {
	switch p.Format {
	case JSON:
		type removed struct {
			coverage.Source
			Prices           int `json:"prices"`
			Samples          int `json:"samples"`
			Restored         int `json:"restored_prices"`
			Readings         int `json:"readings"`
			RestoredReadings int `json:"restored_readings"`
		}
		var all []removed
		for _, r := range removals {
			all = append(all, removed{coverage.Source(r.Source), r.Prices, r.Samples, r.Restored, r.Readings, r.RestoredReadings})
		}
		return encode.JSON(p.Out, map[string][]removed{"removed": all})
	case CSV:
		out := encode.NewCSV(p.Out, "import", "file", "prices", "samples", "restored_prices", "readings", "restored_readings")
		for _, r := range removals {
			out.Add(r.Source.ID, r.Source.File, r.Prices, r.Samples, r.Restored, r.Readings, r.RestoredReadings)
		}
		return out.Flush()
	}
	for _, r := range removals {
		if r.Readings > 0 {
			terminal.Paragraph(p.Out, "Removed import %d, of %s: %s; %s restored.", r.Source.ID, r.Source.File,
				words.Counted(r.Readings, "reading"), words.Counted(r.RestoredReadings, "earlier reading"))
			continue
		}
		terminal.Paragraph(p.Out, "Removed import %d (%s): %s and %s; %s restored.", r.Source.ID, r.Source.File,
			words.Counted(r.Prices, "price"), words.Counted(r.Samples, "sample"), words.Counted(r.Restored, "earlier price"))
	}
	return nil
}
