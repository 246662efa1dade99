package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/calibrate"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

const kindCalibrate = "calibrate"

// CalibrateRequest asks how well signal models describe a recorded signal.
type CalibrateRequest struct {
	Scenario Scenario
	// Signal, if not empty, names a stored signal to use, whole, in place of the scenario's history.
	Signal string
	// AllModels adds every other signal plugin, with its default settings.
	AllModels bool
}

// SignalStatistics describe a recorded signal, or a model's samples.
type SignalStatistics = calibrate.Statistics

// Calibration is the result of Calibrate. The scenario's own model comes first.
type Calibration struct {
	Run int64 `json:"run"`
	calibrate.Result
	Audit
}

// Calibrate compares the scenario's signal model with days of the history that
// were left out of its fit, and stores the run.
func (s *Session) Calibrate(ctx context.Context, request CalibrateRequest) (*Calibration, error) {
	sc := request.Scenario.parsed
	named, notes, err := s.signalToCalibrate(ctx, sc, request.Signal)
	if err != nil {
		return nil, err
	}
	own, err := signal.OpenModel(ctx, s.services.Store, s.services.Plugins, named, sc.Market.StepSeconds)
	if err != nil {
		return nil, err
	}
	history, err := signal.Recorded(ctx, s.services.Store, named.History, sc.Market.StepSeconds)
	if err != nil {
		return nil, err
	}
	zone := signalZone(named.History.Name, sc)
	models := candidates{stepSeconds: sc.Market.StepSeconds}
	models.add(own.Plugin, own.Plugin.Blame)
	if request.AllModels {
		models.addOthers(ctx, s.services.Plugins, own.Plugin.Entry)
	}
	result, err := calibrate.Compare(ctx, calibrate.Request{
		History: history, StepSeconds: sc.Market.StepSeconds, Zone: zone, Seed: sc.Seed, Candidates: models.list,
	})
	if err != nil {
		return nil, err
	}
	info := own.History
	calibration := &Calibration{Result: result, Audit: Audit{
		Scenario: sc.Name, Seed: sc.Seed, TimeZone: zone.String(), Generated: info.Generated, Plugins: models.identities,
		Signals: []SignalInput{{info.Name, info.Samples, info.Digest, info.Generated}}, Warnings: models.warnings,
		Assumptions: append(notes, "The scenario's model: "+own.Describe(zone)+"."),
	}}
	calibration.explain()
	run, err := s.newRun(kindCalibrate, sc, calibration.summary(), calibration, nil)
	if err == nil {
		calibration.Run, err = s.services.Store.SaveRun(ctx, run, nil)
	}
	return calibration, err
}

// signalToCalibrate returns the scenario's [signal] with a history: the one
// asked for, its own, or the only one stored.
func (s *Session) signalToCalibrate(ctx context.Context, sc *scenario.Scenario, name string) (scenario.Signal, []string, error) {
	named := sc.Signal
	if name != "" {
		named.History = scenario.History{Name: name}
		_, err := s.services.Store.SignalInfo(ctx, name, time.Time{}, time.Time{})
		return named, nil, err
	}
	if named.History.Name != "" {
		return named, nil, nil
	}
	stored, err := s.services.Store.SignalNames(ctx)
	switch {
	case err != nil:
		return named, nil, err
	case len(stored) == 0:
		return named, nil, errors.New("calibrate needs a recorded signal, and none is stored; " +
			"import one, as in `regbid import --signal pjm/regd FILE`")
	case len(stored) > 1:
		return named, nil, named.Settings.Errorf("history", "is missing; add it, or give --signal, to choose among %s", strings.Join(stored, ", "))
	}
	named.History.Name = stored[0]
	return named, []string{fmt.Sprintf("The scenario names no history, so %s, the only stored signal, was used. "+
		"Bids use a fitted model only once [signal] has history = %q.", stored[0], stored[0])}, nil
}

// signalZone returns the local time of the ISO that a signal is named after, or else the scenario's.
func signalZone(name string, sc *scenario.Scenario) *time.Location {
	iso, _, _ := strings.Cut(name, "/")
	if zone, err := marketdata.Zone(iso); err == nil {
		return zone
	}
	return sc.Market.Zone
}

// candidates collects the models to compare.
type candidates struct {
	stepSeconds float64
	list        []calibrate.Candidate
	identities  []component.Identity
	warnings    []string
}

func (c *candidates) add(plugin component.Bound, blame func(error) error) {
	c.identities = append(c.identities, plugin.Identity())
	c.list = append(c.list, calibrate.Candidate{
		Name: plugin.Entry.Name, Blame: blame,
		Fit: func(ctx context.Context, history []sdk.Segment) (sdk.SignalModel, error) {
			config := plugin.Config(c.stepSeconds)
			config.History = history
			return plugin.Entry.NewSignal(ctx, config)
		},
	})
}

// addOthers carries on past a plugin that cannot be used, with a warning.
func (c *candidates) addOthers(ctx context.Context, plugins *registry.Registry, own registry.Entry) {
	entries, err := plugins.List(ctx)
	if err != nil {
		c.warnings = append(c.warnings, "Some plugins could not be listed, and were left out: "+err.Error())
	}
	for _, entry := range entries {
		if entry.Kind() != sdk.KindSignal || entry.Name == own.Name {
			continue
		}
		if settings, err := sdk.Resolve(entry.Settings, nil); err != nil {
			c.warnings = append(c.warnings, fmt.Sprintf("%s was left out, as it needs settings; name it in [signal] to compare it (%v).", entry.Name, err))
		} else {
			c.add(component.Bound{Entry: entry, Settings: settings}, entry.Blame)
		}
	}
}

func (c *Calibration) explain() {
	c.Assumptions = append(c.Assumptions, fmt.Sprintf("Each model was fitted %d times, with another part of the history left out "+
		"each time, and its figures pool the samples of those fits (seed %d).", len(c.LeftOut), c.Seed),
		fmt.Sprintf("The signal is taken every %g s, as the building sees it: positive asks for more load, "+
			"the opposite of the published sign.", c.StepSeconds), calibrate.Rule)
	if len(c.Models) > 1 {
		c.Assumptions = append(c.Assumptions, "Models other than the scenario's have their default settings.")
	}
	if c.InHalves {
		c.Warnings = append(c.Warnings, "The history has no second day to leave out, so each half was judged by a fit to the other. "+
			"Days differ: import more before you rely on the result.")
	}
	for _, model := range c.Models {
		if model.Error != "" {
			c.Warnings = append(c.Warnings, model.Name+" could not be compared: "+model.Error)
		}
		for _, note := range model.Notes {
			c.Assumptions = append(c.Assumptions, model.Name+": "+note+".")
		}
	}
}

func (c *Calibration) summary() string {
	text := fmt.Sprintf("%.10g hours of %s", math.Round(100*c.History.Hours)/100, c.Signals[0].Name)
	if c.Generated {
		text += " (generated data)"
	}
	if own := c.Models[0]; own.Misfit != nil {
		text += fmt.Sprintf(": %s has a misfit of %.1f %%", own.Name, 100**own.Misfit)
	}
	if c.Recommended != "" {
		text += "; use " + c.Recommended
	}
	return text
}
