package importing

import (
	"fmt"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// The statuses of a file.
const (
	Stored    = "stored"
	Unchanged = "unchanged"
	DryRun    = "dry-run"
	Failed    = "failed"
)

// Summary says what a file held, and what it changed in the store.
type Summary struct {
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
	coverage.Coverage
	changeCounts
}

type skippedRows struct {
	Reason string `json:"reason"`
	Rows   int    `json:"rows"`
	First  string `json:"first"`
}

func summarise(name string, contents marketdata.Contents, result store.ImportResult) Summary {
	s := Summary{File: name, Import: result.ID, SHA256: contents.SHA256, Layouts: contents.Layouts, Notes: contents.Notes}
	add := func(c coverage.Coverage, changes store.Changes) {
		s.Series = append(s.Series, importedSeries{c, changeCounts(changes)})
		s.Added, s.Replaced, s.Unchanged = s.Added+changes.Added, s.Replaced+changes.Replaced, s.Unchanged+changes.Unchanged
	}
	for i, series := range contents.Prices {
		series.Key = result.Keys[i]
		add(coverage.OfPrices(series), result.Prices[i])
	}
	s.Notes = append(s.Notes, result.Notes...)
	if signal := contents.Signal; signal != nil {
		add(coverage.OfSignal(signal.Name, signal.Step, signal.Covered), result.Signals[0])
	}
	for _, skipped := range contents.Skipped {
		s.Skipped = append(s.Skipped, skippedRows(skipped))
	}
	switch {
	case result.ID != 0:
		s.Status = Stored
	case s.Added+s.Replaced == 0:
		s.Status = Unchanged
	default:
		s.Status = DryRun
	}
	return s
}

// Remarks returns what was skipped and what was assumed, in sentences.
func (s Summary) Remarks() []string {
	var remarks []string
	for _, skipped := range s.Skipped {
		remarks = append(remarks, fmt.Sprintf("Skipped %s with %s; the first is at %s.", words.Counted(skipped.Rows, "row"), skipped.Reason, skipped.First))
	}
	return append(remarks, s.Notes...)
}
