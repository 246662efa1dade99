package main

import (
	"errors"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
)

func pluginCheckCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "test a plugin against the contract of its kind",
		ArgsUsage: "PATH | NAME | -- PROGRAM ARGUMENT...",
		Description: cmdline.Describe("Runs the plugin and tests each component that it offers: rows that sum to one, samples that "+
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
	failures := []error{printer(c).PluginChecks(checks)}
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
