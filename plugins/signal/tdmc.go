package signal

import (
	"context"
	"fmt"
	"strings"

	"github.com/regbid/regbid/sdk"
)

// The closed form's defaults give the quarter-range shares of PJM's signal in
// 2011, when a step is 4 s.
const (
	defaultKeep, defaultTurn, defaultPull = 0.5, 0.03, 0.1
	defaultStepSeconds                    = 4
)

func tdmc() sdk.Component {
	// These have no declared default, so that one given beside a history is noticed.
	chance := func(name, help string, fallback float64) sdk.Setting {
		return sdk.Setting{Name: name, Type: sdk.Number, Optional: true, Max: 1,
			Help: fmt.Sprintf("without history, %s; %g if left out", help, fallback)}
	}
	return sdk.Component{
		Name: "tdmc", Version: version,
		Summary: "the paper's chain of level and direction, one level a step; needs no history",
		Settings: []sdk.Setting{
			levelsSetting(),
			chance("keep", "the chance of a step onward", defaultKeep),
			chance("turn", "the chance of a step back", defaultTurn),
			chance("pull", "how much of keep has passed to turn when the signal reaches a limit", defaultPull),
		},
		NewSignal: func(_ context.Context, config sdk.Config) (sdk.SignalModel, error) {
			g := grid{config.Settings.Integer("levels")}
			if len(config.History) == 0 {
				return closedForm(config, g)
			}
			return fitTDMC(config, g)
		},
	}
}

func fitTDMC(config sdk.Config, g grid) (sdk.SignalModel, error) {
	notes, err := checkHistory(config, g)
	if err != nil {
		return nil, err
	}
	var unused []string
	for _, name := range []string{"keep", "turn", "pull"} {
		if config.Settings.Has(name) {
			unused = append(unused, name)
		}
	}
	if len(unused) > 0 {
		notes = append(notes, "the signal model was fitted to the history, so it ignores "+
			strings.Join(unused, ", ")+"; remove history to use the closed form")
	}
	return fitByCounting(config.History, g, 1, notes)
}

// closedForm moves on with probability keep − pull·o and back with
// turn + pull·o, where o = max(0, y·d).
func closedForm(config sdk.Config, g grid) (sdk.SignalModel, error) {
	number := func(name string, fallback float64) float64 {
		if config.Settings.Has(name) {
			return config.Settings.Number(name)
		}
		return fallback
	}
	keep, turn, pull := number("keep", defaultKeep), number("turn", defaultTurn), number("pull", defaultPull)
	switch {
	case keep == 0:
		return nil, &sdk.SettingError{Name: "keep", Problem: "is 0, so the signal goes nowhere; it must be above 0"}
	case keep+turn > 1+1e-12:
		return nil, &sdk.SettingError{Name: "keep", Problem: fmt.Sprintf("is %g and turn is %g, but their sum must be at most 1", keep, turn)}
	case pull > keep:
		return nil, &sdk.SettingError{Name: "pull", Problem: fmt.Sprintf("is %g, but must be at most keep, which is %g", pull, keep)}
	case turn+pull == 0:
		return nil, &sdk.SettingError{Name: "turn", Problem: "and pull are both 0, so the signal never leaves a limit; raise one of them"}
	}
	weights := newWeights(g.size())
	for state, row := range weights {
		direction := g.direction(state)
		outward := max(0, g.value(state)*float64(direction))
		row[g.after(state, direction)] += keep - pull*outward
		row[g.after(state, -direction)] += turn + pull*outward
		row[state] += max(0, 1-keep-turn)
	}
	chain := g.chain(weights)
	if config.StepSeconds != defaultStepSeconds && !config.Settings.Has("keep") {
		chain.Notes = []string{fmt.Sprintf("the default keep, turn and pull are chances for a step of %d s, so at %g s "+
			"the signal moves %.3g times as fast as intended; set them, or fit a history",
			defaultStepSeconds, config.StepSeconds, defaultStepSeconds/config.StepSeconds)}
	}
	return &chainModel{g, chain}, chain.Validate()
}
