package results

import (
	"context"
	"io"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/store"
)

// Listed is a line of the list of runs.
type Listed struct {
	Run      int64     `json:"run"`
	Kind     string    `json:"kind"`
	Created  time.Time `json:"created_utc"`
	Finished bool      `json:"finished"`
	Scenario string    `json:"scenario"`
	Seed     int64     `json:"seed"`
	Version  string    `json:"program_version"`
	Summary  string    `json:"summary"`
}

// List returns the stored runs, oldest first.
func List(ctx context.Context, db *store.Store) ([]Listed, error) {
	runs, err := db.ListRuns(ctx)
	rows := make([]Listed, len(runs))
	for i, r := range runs {
		rows[i] = Listed{r.ID, r.Kind, r.Created, r.Finished, r.ScenarioName, r.Seed, r.ProgramVersion, r.Summary}
	}
	return rows, err
}

// ListCSV writes the list of runs.
func ListCSV(w io.Writer, rows []Listed) error {
	out := encode.NewCSV(w, "run", "kind", "created_utc", "finished", "scenario", "seed", "program_version", "summary")
	for _, r := range rows {
		out.Add(r.Run, r.Kind, r.Created, r.Finished, r.Scenario, r.Seed, r.Version, r.Summary)
	}
	return out.Flush()
}
