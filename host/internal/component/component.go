// Package component joins a scenario's table to the plugin that it names.
package component

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

// Identity is all that a component's answers depend on, besides what the host passes it.
type Identity struct {
	Kind     sdk.Kind     `json:"kind"`
	Name     string       `json:"name"`
	Version  string       `json:"version"`
	Checksum string       `json:"checksum,omitempty"`
	Settings sdk.Settings `json:"settings"`
}

// Bound is a plugin with checked settings.
type Bound struct {
	Entry    registry.Entry
	Settings sdk.Settings
	// Warnings name the likely slips among the settings, and Notes say what was assumed in reading their files.
	Warnings, Notes []string
	table           scenario.Table
}

// Bind finds the plugin and checks the table's settings against it.
func Bind(ctx context.Context, plugins *registry.Registry, named scenario.Component) (Bound, error) {
	entry, err := Find(ctx, plugins, named)
	if err != nil {
		return Bound{}, err
	}
	return BindTo(entry, named.Settings, time.UTC)
}

// Find returns the plugin that a table names.
func Find(ctx context.Context, plugins *registry.Registry, named scenario.Component) (registry.Entry, error) {
	entry, err := plugins.Find(ctx, named.Reference)
	if err != nil {
		err = named.Settings.WrapAt("plugin", err)
	}
	return entry, err
}

// sessionColumns mark a table, of any plugin, whose file is a log of charging sessions.
var sessionColumns = []string{"arrival_clock_seconds", "departure_clock_seconds", "energy_kwh"}

// BindTo checks a table's settings against a plugin, and reads the files that they name. Times in them are put on the zone's clock.
func BindTo(entry registry.Entry, table scenario.Table, zone *time.Location) (b Bound, err error) {
	b = Bound{Entry: entry, table: table.Without()}
	for _, setting := range entry.Settings {
		name, isFile := table.Values[setting.Name].(string)
		if !isFile || setting.Type != sdk.Table {
			continue
		}
		var notes []string
		if slices.Equal(setting.Columns, sessionColumns) {
			b.table.Values[setting.Name], notes, err = marketdata.ReadSessions(table.Path(name), zone)
		} else {
			b.table.Values[setting.Name], err = marketdata.ReadNumbers(table.Path(name), setting.Columns)
		}
		if b.Notes = append(b.Notes, notes...); err != nil {
			return Bound{}, table.WrapAt(setting.Name, err)
		}
	}
	b.Settings, err = b.table.Resolve(entry.Settings)
	b.Warnings = b.table.Slips(entry.Settings)
	return b, err
}

// With returns the plugin with another value of one setting, which the caller answers for.
func (b Bound) With(name string, value float64) Bound {
	b.Settings = maps.Clone(b.Settings)
	b.Settings[name] = value
	return b
}

// Identity returns what results are cached under, and what a run records.
func (b Bound) Identity() Identity {
	return Identity{b.Entry.Kind(), b.Entry.Name, b.Entry.Version, b.Entry.Checksum, b.Settings}
}

// Config returns what the plugin is made from.
func (b Bound) Config(stepSeconds float64) sdk.Config {
	return sdk.Config{Settings: b.Settings, StepSeconds: stepSeconds}
}

// Blame names the plugin and its table in an error that came from it. It keeps nil.
func (b Bound) Blame(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	if setting, ok := errors.AsType[*sdk.SettingError](err); ok {
		return b.table.Wrap(setting)
	}
	return b.table.Wrap(b.Entry.Blame(err))
}

// String gives the plugin with its settings, such as "uniform (max_usd_per_mwh 150)".
func (b Bound) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(b.Settings)) {
		switch value := b.Settings[name].(type) {
		case [][]float64:
			parts = append(parts, fmt.Sprintf("%s of %d rows", name, len(value)))
		case float64:
			parts = append(parts, fmt.Sprintf("%s %.10g", name, value))
		default:
			parts = append(parts, fmt.Sprint(name, " ", value))
		}
	}
	if len(parts) == 0 {
		return b.Entry.Name
	}
	return b.Entry.Name + " (" + strings.Join(parts, ", ") + ")"
}
