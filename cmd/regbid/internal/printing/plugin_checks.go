package printing

import (
	"fmt"
	"io"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// PluginChecks prints each check of each component.
func (p Printer) PluginChecks(checks []host.PluginCheck) error {
	rows := make([]pluginCheckJSON, len(checks))
	for i, check := range checks {
		rows[i] = pluginCheckJSON{pluginJSON: newPluginJSON(check.Plugin), Passed: check.Err == nil, Notes: check.Report.Notes}
		for _, result := range check.Report.Results {
			row := checkResultJSON{Name: result.Name, Passed: result.Err == nil}
			if result.Err != nil {
				row.Problem = result.Err.Error()
			}
			rows[i].Checks = append(rows[i].Checks, row)
		}
	}
	switch w := p.Out; p.Format {
	case JSON:
		return encode.JSON(w, map[string]any{"plugins": rows})
	case CSV:
		out := encode.NewCSV(w, "kind", "name", "check", "passed", "problem")
		for _, row := range rows {
			for _, result := range row.Checks {
				out.Add(row.Kind, row.Name, result.Name, result.Passed, result.Problem)
			}
			for _, note := range row.Notes {
				p.Warnf("%s: %s", row.Name, note)
			}
		}
		return out.Flush()
	default:
		for i, row := range rows {
			printPluginHeading(w, checks[i].Plugin)
			printCheckResults(w, row)
		}
		return nil
	}
}

type pluginCheckJSON struct {
	pluginJSON
	Passed bool              `json:"passed"`
	Checks []checkResultJSON `json:"checks"`
	Notes  []string          `json:"notes,omitempty"`
}

type checkResultJSON struct {
	Name    string `json:"name"`
	Passed  bool   `json:"passed"`
	Problem string `json:"problem,omitempty"`
}

func printCheckResults(w io.Writer, row pluginCheckJSON) {
	for _, result := range row.Checks {
		if result.Passed {
			terminal.Hanging(w, "  ok    ", result.Name)
			continue
		}
		terminal.Hanging(w, "  FAIL  ", result.Name)
		const indent = "        "
		problem, output, _ := strings.Cut(result.Problem, "\n")
		terminal.Hanging(w, indent, problem)
		// A stack trace keeps its own lines.
		for line := range strings.Lines(output) {
			fmt.Fprintln(w, indent+words.Printable(strings.TrimSuffix(line, "\n")))
		}
	}
	for _, note := range row.Notes {
		terminal.Hanging(w, "  note  ", note)
	}
}
