package printing

import (
	"strconv"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
)

// Runs prints the list of runs.
func (p Printer) Runs(rows []results.Listed) error {
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, map[string]any{"runs": rows})
	case CSV:
		return results.ListCSV(p.Out, rows)
	}
	if len(rows) == 0 {
		terminal.Paragraph(p.Out, "%s has no runs yet; `regbid rank` stores one.", p.Store)
		return nil
	}
	list := terminal.NewTable(terminal.NumberColumn("Run"), terminal.TextColumn("Kind"), terminal.NumberColumn("Made (UTC)"), terminal.TextColumn("Scenario"), terminal.TextColumn("Result"))
	for _, r := range rows {
		if !r.Finished {
			r.Summary = "unfinished: " + r.Summary
		}
		list.Add(strconv.FormatInt(r.Run, 10), r.Kind, r.Created.Format("2006-01-02 15:04"), r.Scenario, r.Summary)
	}
	list.Print(p.Out)
	return nil
}
