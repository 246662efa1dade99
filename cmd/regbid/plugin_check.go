package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func pluginCheckCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "test a plugin against the contract of its kind",
		ArgsUsage: "PATH | NAME | -- PROGRAM ARGUMENT...",
		Description: describe("Runs the plugin and tests each component that it offers: rows that sum to one, samples that "+
			"match the chain, states found from the past alone, shares that fall with price, repeatable seeds, prices in range, "+
			"energy that is conserved, loads that keep to their stated range, and more. Each failure says what to mend. Settings have their defaults unless you give --set.",
			"regbid plugin check mysignal/plugin.py", "regbid plugin check ./evdepot --set vehicles=40 --set charger_kw=150",
			"regbid plugin check -- python3 model.py"),
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "set", Usage: "give a setting as `KEY=VALUE`, with the value as in a scenario"},
			&cli.StringFlag{Name: "name", Usage: "check only the component of this `NAME`"},
			&cli.Float64Flag{Name: "step-seconds", Value: 4, Usage: "the `SECONDS` between two prices or set points"},
			pluginDirFlag(),
		},
		Action: runPluginCheck,
	}
}

func runPluginCheck(c *cli.Context) error {
	request := host.PluginCheckRequest{
		Search: pluginSearch(c), Command: c.Args().Slice(), Name: c.String("name"),
		Settings: map[string]any{}, StepSeconds: c.Float64("step-seconds"),
	}
	switch {
	case !c.Args().Present():
		return usageErrorf("plugin check needs the path of a plugin")
	case c.IsSet("scenario") || c.IsSet("example"):
		return usageErrorf("plugin check reads no scenario: give the plugin's settings with --set KEY=VALUE")
	case !(request.StepSeconds >= 0.1 && request.StepSeconds <= 3600):
		return usageErrorf("--step-seconds is %v, but must be from 0.1 to 3600", request.StepSeconds)
	}
	for _, assignment := range c.StringSlice("set") {
		key, value, isPair := strings.Cut(assignment, "=")
		if !isPair {
			return usageErrorf("--set %q must have the form KEY=VALUE", assignment)
		}
		request.Settings[strings.TrimSpace(key)] = settingValue(value)
	}
	checks, err := host.CheckPlugin(c.Context, request)
	if err != nil {
		return err
	}
	failures := []error{printPluginChecks(c, checks)}
	for _, check := range checks {
		failures = append(failures, check.Err)
	}
	return errors.Join(failures...)
}

// settingValue reads a value as TOML, or else as text whose quotes the shell took.
func settingValue(text string) any {
	var table map[string]any
	if _, err := toml.Decode("value = "+text, &table); err != nil {
		return text
	}
	return table["value"]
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

func printPluginChecks(c *cli.Context, checks []host.PluginCheck) error {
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
	switch w := c.App.Writer; outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, map[string]any{"plugins": rows})
	case formatCSV:
		out := encode.NewCSV(w, "kind", "name", "check", "passed", "problem")
		for _, row := range rows {
			for _, result := range row.Checks {
				out.Add(row.Kind, row.Name, result.Name, result.Passed, result.Problem)
			}
			for _, note := range row.Notes {
				warnf(c, "%s: %s", row.Name, note)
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

func printCheckResults(w io.Writer, row pluginCheckJSON) {
	for _, result := range row.Checks {
		if result.Passed {
			printHanging(w, "  ok    ", result.Name)
			continue
		}
		printHanging(w, "  FAIL  ", result.Name)
		const indent = "        "
		problem, output, _ := strings.Cut(result.Problem, "\n")
		printHanging(w, indent, problem)
		// A stack trace keeps its own lines.
		for line := range strings.Lines(output) {
			fmt.Fprintln(w, indent+words.Printable(strings.TrimSuffix(line, "\n")))
		}
	}
	for _, note := range row.Notes {
		printHanging(w, "  note  ", note)
	}
}
