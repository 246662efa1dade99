package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/sdk"
)

func pluginListCommand() *cli.Command {
	return &cli.Command{
		Name:      "list",
		Usage:     "print each plugin with its settings",
		ArgsUsage: "[KIND|NAME...]",
		Description: describe("Prints the built-in plugins, and runs those in the plugin directories to ask what they offer. "+
			"The directories are those of --plugin-dir and $REGBID_PLUGIN_PATH, and then your own. "+
			"With -s it also runs the programs that the scenario names.",
			"regbid plugin list", "regbid plugin list appliance", "regbid plugin list dispatched", "regbid plugin list --plugin-dir ~/models"),
		Flags:  []cli.Flag{pluginDirFlag()},
		Action: runPluginList,
	}
}

func runPluginList(c *cli.Context) error {
	scenario, err := loadScenario(c)
	if err != nil {
		return err
	}
	found, err := host.ListPlugins(c.Context, pluginSearch(c), scenario)
	if err != nil {
		return err
	}
	if found, err = choosePlugins(found, c.Args().Slice()); err != nil {
		return err
	}
	slices.SortStableFunc(found, func(a, b host.PluginDescription) int {
		return slices.Index(pluginKinds(), a.Kind) - slices.Index(pluginKinds(), b.Kind)
	})
	switch w := c.App.Writer; outputFormat(c) {
	case formatJSON:
		rows := make([]pluginJSON, len(found))
		for i, plugin := range found {
			rows[i] = newPluginJSON(plugin)
		}
		return encode.JSON(w, map[string]any{"plugins": rows, "user_dir": host.UserPluginDir()})
	case formatCSV:
		return printPluginCSV(w, found)
	default:
		for _, plugin := range found {
			printPluginHeading(w, plugin)
			printPluginSettings(w, plugin.Settings)
		}
		if dir := host.UserPluginDir(); dir != "" {
			printParagraph(w, "Your own plugin directory is %s", dir)
		}
		return nil
	}
}

func choosePlugins(all []host.PluginDescription, names []string) ([]host.PluginDescription, error) {
	var known []string
	for _, plugin := range all {
		known = append(known, wordsFor(plugin)...)
	}
	for _, word := range names {
		if !slices.Contains(known, word) {
			return nil, fmt.Errorf("no plugin has the kind or name %q%s", word, words.Suggestion(word, "", known))
		}
	}
	return slices.DeleteFunc(all, func(p host.PluginDescription) bool {
		return len(names) > 0 && !slices.ContainsFunc(wordsFor(p), func(word string) bool { return slices.Contains(names, word) })
	}), nil
}

// wordsFor returns the arguments that choose a plugin.
func wordsFor(p host.PluginDescription) []string {
	names := []string{string(p.Kind), p.Name}
	if slices.Contains(p.Controls, "direct") {
		names = append(names, string(kindDispatched))
	}
	return names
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
	fmt.Fprintln(w, styled(w, styleBold, words.Printable(fmt.Sprintf("%s %s %s (%s)", p.Kind, p.Name, p.Version, p.Source))))
	if p.Summary != "" {
		printHanging(w, "  ", p.Summary)
	}
	if len(p.Controls) > 0 {
		printHanging(w, "  ", describeControls(p.Controls))
	}
	if p.SHA256 != "" {
		fmt.Fprintf(w, "  sha256 = %q\n", p.SHA256)
	}
}

func printPluginSettings(w io.Writer, settings []sdk.Setting) {
	width := 0
	for _, s := range settings {
		width = max(width, textWidth(words.Printable(s.Name)))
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
		printHanging(w, fmt.Sprintf("    %-*s  ", width, words.Printable(s.Name)), s.Help+" ("+strings.Join(facts, "; ")+")")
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
