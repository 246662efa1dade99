// Package scenario reads the TOML file that describes a building and its market.
package scenario

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

const (
	maxFileBytes = 1 << 20
	maxClasses   = 50

	defaultSolverPlugin = "continuous"
)

// Scenario is a checked scenario. The settings of its components are checked
// later, against the plugins that they name.
type Scenario struct {
	// Name is the file's, for messages.
	Name string
	Text string
	// Example names the built-in scenario that this is, if any. Its building is made up.
	Example string
	// Warnings name the likely slips among the host's own keys.
	Warnings []string

	Seed   uint64
	Market Market
	Signal Signal
	// Judge, if not nil, is the signal that policies are assessed on.
	Judge      *Signal
	Appliances []Appliance
	Solver     Component
	Bids       Bids
	// SimulatedHours is the length of each policy's simulation.
	SimulatedHours int
	// DelaySeconds runs from a reading and the signal to the equipment acting on them.
	DelaySeconds float64

	Site   Site
	Tariff Tariff
	// Operation is the baseline's, or empty to leave it to the classes.
	Operation string

	Gates    Gates
	Forecast Forecast
	Backtest Backtest
	Schedule []Entry
	// Closed says that no reserve may be sold. Only [Scenario.In] sets it.
	Closed bool
	// Conditions have a meaning where the site has a meter or weather. Only [Scenario.Under] sets them.
	Conditions Conditions
}

// Appliance is one class, with the distribution that applies to it.
type Appliance struct {
	Component
	// Label is the user's name for the class, or its place in the file.
	Label string
	Named bool
	// Utility is nil where the file gives the class none.
	Utility *Component
}

var topSettings = []sdk.Setting{{Name: "seed", Type: sdk.Integer, Default: 1, Min: 0, Max: math.Inf(1)}}

var simulationSettings = []sdk.Setting{{Name: "hours", Type: sdk.Integer, Default: 100, Min: 25, Max: 10000}}

// Load reads a scenario file. An empty path gives the built-in example.
func Load(path string) (*Scenario, error) {
	if path == "" {
		return Example(DefaultExample)
	}
	content, err := readSmallFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the scenario %s does not exist; `regbid init %s` writes one to start from", path, path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the scenario: %w", err)
	}
	text, err := marketdata.DecodeText(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Parse(path, folderOf(path), text)
}

// folderOf returns the folder in which the system found a file. After a link, ".." is not where the name's letters lead.
func folderOf(path string) string {
	folder, _ := filepath.Split(path)
	if resolved, err := filepath.EvalSymlinks(folder); err == nil && strings.Contains(folder, "..") {
		return resolved
	}
	return filepath.Dir(path)
}

func readSmallFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(content) > maxFileBytes {
		return nil, fmt.Errorf("%s is past the limit of 1 MiB; check that it is the scenario, and not a data file", path)
	}
	return content, err
}

// Parse reads a scenario's text. Files that it names are found from baseDir.
func Parse(name, baseDir, text string) (*Scenario, error) {
	return (&file{name: name, baseDir: baseDir, text: text}).parse()
}

// decode returns the top table, with none of its keys checked.
func (f *file) decode() (Table, error) {
	top := Table{Values: map[string]any{}, file: f}
	if err := checkNesting(f.name, f.text); err != nil {
		return top, err
	}
	if _, err := toml.Decode(f.text, &top.Values); err != nil {
		return top, syntaxError(f.name, f.text, err)
	}
	return top, nil
}

func (f *file) parse() (*Scenario, error) {
	top, err := f.decode()
	if err != nil {
		return nil, err
	}
	s := &Scenario{Name: f.name, Text: f.text}
	settings, err := top.Resolve(topSettings, "market", "signal", "judge", "utility", "appliance", "solver", "bids", "simulation",
		"gates", "forecast", "backtest", "schedule", "control", "site", "tariff", "baseline")
	if err != nil {
		return nil, err
	}
	s.Seed = uint64(settings["seed"].(int64))
	for _, read := range []func(Table) error{
		s.readMarket, s.readSignals, s.readAppliances, s.readSolver, s.readBids, s.readSimulation,
		s.readGates, s.readForecast, s.readBacktest, s.readControl, s.readSite, s.readTariff, s.readBaseline, s.readSchedule,
	} {
		if err := read(top); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func syntaxError(name, text string, err error) error {
	parse, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return fmt.Errorf("%s: %w", name, err)
	}
	remedy := `write each setting as key = value, with text in straight "quotes" and numbers with a decimal point and no unit`
	if lines := strings.Split(text, "\n"); parse.Position.Line <= len(lines) && strings.Contains(lines[max(parse.Position.Line-1, 0)], `\`) {
		remedy = `put a Windows path in 'single quotes'`
	}
	return fmt.Errorf("%s:%d: not valid TOML: %s; %s", name, parse.Position.Line, strings.TrimSuffix(parse.Message, "."), remedy)
}

func (s *Scenario) readAppliances(top Table) error {
	shared, err := top.Child("utility")
	if err != nil {
		return err
	}
	tables, err := top.Children("appliance")
	if err != nil {
		return err
	}
	if len(tables) == 0 || len(tables) > maxClasses {
		return top.Errorf("", "there are %d [[appliance]] tables; write one for each class of appliance, from 1 to %d", len(tables), maxClasses)
	}
	usesShared := false
	for i, table := range tables {
		appliance := Appliance{Label: fmt.Sprint("class ", i+1), Named: table.Values["name"] != nil}
		if err := table.Take("name", &appliance.Label); err != nil {
			return err
		}
		own, err := table.Child("utility")
		if err != nil {
			return err
		}
		if own.Values == nil {
			own, usesShared = shared, true
		}
		if own.Values != nil {
			utility, err := readComponent(own, sdk.KindUtility, "")
			if err != nil {
				return err
			}
			appliance.Utility = &utility
		}
		if appliance.Component, err = readComponent(table.Without("name", "utility"), sdk.KindAppliance, ""); err != nil {
			return err
		}
		s.Appliances = append(s.Appliances, appliance)
	}
	if shared.Values != nil && !usesShared {
		return shared.Errorf("", "is not used, as every class has a distribution of its own; remove it")
	}
	return nil
}

func (s *Scenario) readSolver(top Table) error {
	table, err := top.Child("solver")
	if err == nil {
		s.Solver, err = readComponent(table, sdk.KindSolver, defaultSolverPlugin)
	}
	return err
}

func (s *Scenario) readSimulation(top Table) error {
	table, err := top.Child("simulation")
	if err != nil {
		return err
	}
	settings, err := table.Resolve(simulationSettings)
	s.SimulatedHours = settings.Integer("hours")
	return err
}
