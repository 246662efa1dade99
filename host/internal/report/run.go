package report

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/store"
)

// Run is what every report says about where its figures come from.
type Run struct {
	store.Run
	Zone                  *time.Location
	Generated             bool
	Assumptions, Warnings []string
	Plugins               []component.Identity
	Signals               []Signal
	Sites                 []site.Input
	// Inputs are further lines of the record: a label, and what was used.
	Inputs [][2]string
}

// Signal identifies the samples of a stored signal that a run used.
type Signal struct {
	Name      string
	Samples   int
	Digest    string
	Generated bool
}

// Record lists what is needed to repeat the run.
func (r Run) Record() [][2]string {
	record := [][2]string{
		{"Run", fmt.Sprintf("%d, made on %s by regbid %s", r.ID, r.Created.UTC().Format("2 Jan 2006 at 15:04 MST"), r.ProgramVersion)},
	}
	if r.ScenarioName != "" {
		record = append(record, [2]string{"Scenario", fmt.Sprintf("%s, with seed %d", r.ScenarioName, uint64(r.Seed))})
	}
	for _, plugin := range r.Plugins {
		record = append(record, [2]string{capitalised(string(plugin.Kind)) + " plugin", describePlugin(plugin)})
	}
	for _, signal := range r.Signals {
		label := "Recorded signal"
		if signal.Generated {
			label = "Generated signal"
		}
		record = append(record, [2]string{label, fmt.Sprintf("%s: %s, digest %.12s", signal.Name, counted(signal.Samples, "sample"), signal.Digest)})
	}
	for _, input := range r.Sites {
		label := capitalised(input.Kind)
		if input.Generated {
			label = "Generated " + input.Kind
		}
		record = append(record, [2]string{label, fmt.Sprintf("%s: %s, digest %.12s", input.Name, counted(input.Readings, "reading"), input.Digest)})
	}
	return append(record, r.Inputs...)
}

func describePlugin(plugin component.Identity) string {
	text := plugin.Name + ", version " + plugin.Version
	if plugin.Checksum != "" {
		text += fmt.Sprintf(", checksum %.12s", plugin.Checksum)
	}
	var settings []string
	for _, name := range slices.Sorted(maps.Keys(plugin.Settings)) {
		value := fmt.Sprint(plugin.Settings[name])
		switch setting := plugin.Settings[name].(type) {
		case float64:
			value = fmt.Sprintf("%.10g", setting)
		case []any:
			if encoded, err := json.Marshal(setting); err == nil && len(encoded) <= 200 {
				value = string(encoded)
			} else {
				value = "a table of " + counted(len(setting), "row")
			}
		}
		settings = append(settings, name+" = "+value)
	}
	if len(settings) > 0 {
		text += ": " + strings.Join(settings, ", ")
	}
	return text
}

// hour writes the start of an hour in local time. The zone's name tells a repeated hour's two apart.
func (r Run) hour(t time.Time) string { return t.In(r.Zone).Format("Mon 2 Jan 2006, 15:04 MST") }

// period writes [from, to): by its first and last day if it is of whole days.
func (r Run) period(from, to time.Time) string {
	const day, minute = "2 Jan 2006", "2 Jan 2006 15:04 MST"
	from, to = from.In(r.Zone), to.In(r.Zone)
	if from.Format(time.TimeOnly) != "00:00:00" || to.Format(time.TimeOnly) != "00:00:00" {
		return from.Format(minute) + " to " + to.Format(minute)
	}
	if first, last := from.Format(day), to.Add(-time.Hour).Format(day); first != last {
		return first + " to " + last
	}
	return from.Format(day)
}
