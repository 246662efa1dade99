package printing

import (
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// Export says what linear program was written. If that went to standard output, this goes to standard error.
func (p Printer) Export(path string, lp *host.LinearProgram) error {
	w := p.Out
	if path == "-" {
		w = p.Err
	}
	p.warnOf(lp.Audit)
	switch p.Format {
	case JSON:
		return encode.JSON(w, struct {
			File string `json:"file"`
			*host.LinearProgram
		}{path, lp})
	case CSV:
		out := encode.NewCSV(w, "file", "energy_kw", "reserve_kw", "penalty", "price_steps", "variables", "constraints", "entries", "objective_usd", "expected_optimum")
		out.Add(path, lp.EnergyKW, lp.ReserveKW, lp.Penalty, lp.PriceSteps, lp.Variables, lp.Constraints, lp.Entries, lp.ObjectiveUSD, lp.ExpectedOptimum)
		return out.Flush()
	}
	if path == "-" {
		path = "standard output"
	}
	terminal.Paragraph(w, "Wrote the program for %s kW of energy and %s kW of reserve, at a penalty of %.4g and %s, to %s: "+
		"%s, %s and %s.", words.Kilowatts(lp.EnergyKW), words.Kilowatts(lp.ReserveKW), lp.Penalty, words.Counted(lp.PriceSteps, "price step"), path,
		words.Counted(lp.Variables, "variable"), words.Counted(lp.Constraints, "constraint"), words.Counted(lp.Entries, "coefficient"))
	terminal.Paragraph(w, "It is in free MPS format and minimises -J. Expect an optimum of %.7g, since J is %.7g $/h.", lp.ExpectedOptimum, lp.ObjectiveUSD)
	terminal.List(w, "Assumed", lp.Audit.Assumptions)
	return nil
}

// Report says where a page was written.
func (p Printer) Report(run store.Run, path string, bytes int) error {
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, map[string]any{"run": run.ID, "kind": run.Kind, "file": path, "bytes": bytes})
	case CSV:
		out := encode.NewCSV(p.Out, "run", "kind", "file", "bytes")
		out.Add(run.ID, run.Kind, path, bytes)
		return out.Flush()
	}
	terminal.Paragraph(p.Out, "Wrote run %d (%s) to %s, %s kB. Open it in a browser.", run.ID, run.Kind, path, words.Grouped((bytes+999)/1000))
	return nil
}

// Backup says where the store was copied.
func (p Printer) Backup(path string, bytes int64) error {
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, map[string]any{"store": p.Store, "file": path, "bytes": bytes})
	case CSV:
		out := encode.NewCSV(p.Out, "store", "file", "bytes")
		out.Add(p.Store, path, bytes)
		return out.Flush()
	}
	terminal.Paragraph(p.Out, "Copied the store %s to %s (%.1f MB), and checked the copy.", p.Store, path, float64(bytes)/1e6)
	return nil
}

// Draft says where a scenario was written, and what to do next.
func (p Printer) Draft(name string, draft *host.Draft) error {
	switch {
	case p.Format == JSON:
		return encode.JSON(p.Out, map[string]string{"scenario": name})
	case draft.Sizing != "":
		terminal.Paragraph(p.Out, "Wrote %s. %s Check the guesses that it marks, then run `regbid backtest -s %s --from DATE --to DATE`.",
			name, draft.Sizing, name)
	default:
		terminal.Paragraph(p.Out, "Wrote %s. Describe your building in it, then run `regbid rank -s %s`.", name, name)
	}
	return nil
}
