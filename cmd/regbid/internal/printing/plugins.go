package printing

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/sdk"
)

// Plugins lists plugins with their settings.
func (p Printer) Plugins(found []host.PluginDescription) error {
	switch w := p.Out; p.Format {
	case JSON:
		rows := make([]pluginJSON, len(found))
		for i, plugin := range found {
			rows[i] = newPluginJSON(plugin)
		}
		return encode.JSON(w, map[string]any{"plugins": rows, "user_dir": host.UserPluginDir()})
	case CSV:
		return printPluginCSV(w, found)
	default:
		for _, plugin := range found {
			printPluginHeading(w, plugin)
			printPluginSettings(w, plugin.Settings)
		}
		if dir := host.UserPluginDir(); dir != "" {
			terminal.Paragraph(w, "Your own plugin directory is %s", dir)
		}
		return nil
	}
}

func describeControls(controls []string) string {
	switch {
	case len(controls) > 1:
		return `steered by price, or dispatched with control = "direct"`
	case controls[0] == "direct":
		return "dispatched: told what to draw"
	}
	return "steered by price"
}

func printPluginHeading(w io.Writer, p host.PluginDescription) {
	fmt.Fprintln(w, terminal.Styled(w, terminal.Bold, words.Printable(fmt.Sprintf("%s %s %s (%s)", p.Kind, p.Name, p.Version, p.Source))))
	if p.Summary != "" {
		terminal.Hanging(w, "  ", p.Summary)
	}
	if len(p.Controls) > 0 {
		terminal.Hanging(w, "  ", describeControls(p.Controls))
	}
	if p.SHA256 != "" {
		fmt.Fprintf(w, "  sha256 = %q\n", p.SHA256)
	}
}

func printPluginSettings(w io.Writer, settings []sdk.Setting) {
	width := 0
	for _, s := range settings {
		width = max(width, terminal.Width(words.Printable(s.Name)))
	}
	for _, s := range settings {
		kind := string(s.Type)
		if len(s.Columns) > 0 {
			kind += " of [" + strings.Join(s.Columns, ", ") + "]"
		}
		if s.Unit != "" {
			kind += " in " + s.Unit
		}
		facts := slices.DeleteFunc([]string{kind, s.Range(), settingNeed(s)}, func(fact string) bool { return fact == "" })
		terminal.Hanging(w, fmt.Sprintf("    %-*s  ", width, words.Printable(s.Name)), s.Help+" ("+strings.Join(facts, "; ")+")")
	}
	fmt.Fprintln(w)
}

func settingNeed(s sdk.Setting) string {
	switch {
	case s.Default != nil:
		return fmt.Sprint("default ", cmp.Or(fmt.Sprint(s.Default), `""`))
	case s.Optional:
		return "optional"
	}
	return "required"
}

func printPluginCSV(w io.Writer, found []host.PluginDescription) error {
	out := encode.NewCSV(w, "kind", "name", "version", "source", "sha256", "setting", "type", "unit", "default", "required", "range", "help", "controls")
	for _, p := range found {
		plugin, controls := []any{p.Kind, p.Name, p.Version, p.Source, p.SHA256}, strings.Join(p.Controls, " ")
		if len(p.Settings) == 0 {
			out.Add(slices.Concat(plugin, make([]any, 7), []any{controls})...)
		}
		for _, s := range p.Settings {
			out.Add(append(plugin, s.Name, s.Type, s.Unit, s.Default, s.Default == nil && !s.Optional, s.Range(), s.Help, controls)...)
		}
	}
	return out.Flush()
}

type pluginJSON struct {
	Kind     sdk.Kind      `json:"kind"`
	Name     string        `json:"name"`
	Version  string        `json:"version"`
	Summary  string        `json:"summary"`
	Source   string        `json:"source"`
	SHA256   string        `json:"sha256,omitempty"`
	Checksum string        `json:"checksum,omitempty"`
	Settings []settingJSON `json:"settings"`
	Controls []string      `json:"controls,omitempty"`
}

type settingJSON struct {
	Name     string          `json:"name"`
	Type     sdk.SettingType `json:"type"`
	Unit     string          `json:"unit"`
	Help     string          `json:"help"`
	Default  any             `json:"default"`
	Required bool            `json:"required"`
	Min      *float64        `json:"min,omitempty"`
	Max      *float64        `json:"max,omitempty"`
	AboveMin bool            `json:"above_min,omitempty"`
	Choices  []string        `json:"choices,omitempty"`
	Columns  []string        `json:"columns,omitempty"`
}

func newPluginJSON(p host.PluginDescription) pluginJSON {
	settings := make([]settingJSON, len(p.Settings))
	for i, s := range p.Settings {
		bound := func(x float64) *float64 {
			if math.IsInf(x, 0) || s.Min == 0 && s.Max == 0 {
				return nil
			}
			return &x
		}
		settings[i] = settingJSON{s.Name, s.Type, s.Unit, s.Help, s.Default, s.Default == nil && !s.Optional,
			bound(s.Min), bound(s.Max), s.AboveMin, s.Choices, s.Columns}
	}
	return pluginJSON{p.Kind, p.Name, p.Version, p.Summary, p.Source, p.SHA256, p.Checksum, settings, p.Controls}
}

// Scaffold says what plugin was written, and what to do next.
func (p Printer) Scaffold(kind sdk.Kind, dir string, written host.PluginScaffold) error {
	w := p.Out
	switch p.Format {
	case JSON:
		return encode.JSON(w, written)
	case CSV:
		out := encode.NewCSV(w, "name", "source")
		out.Add(written.Name, written.Source)
		return out.Flush()
	}
	terminal.Paragraph(w, "Wrote the %s plugin %q, which works as it is. Its code is %s.", kind, written.Name, filepath.Join(dir, written.Source))
	for _, note := range written.Notes {
		terminal.Paragraph(w, "%s", note)
	}
	fmt.Fprintln(w, "Next, in that folder:")
	for _, step := range written.Steps {
		fmt.Fprintln(w, "  "+words.Printable(step))
	}
	return nil
}
