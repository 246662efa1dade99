package sdktest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/sdk"
)

const madeCheck = "it can be made from its settings"

// build makes two objects from one configuration, so that checks can compare
// them. While the component faults a setting that was not given, it tries
// that setting's next trial value.
func build[T any](s *suite, create func(context.Context, sdk.Config) (T, error), config sdk.Config) (made [2]T, err error) {
	given, untried := map[string]any{}, map[string][]any{}
	maps.Copy(given, s.options.Settings)
	for _, setting := range s.component.Settings {
		if setting.Default == nil && given[setting.Name] == nil {
			untried[setting.Name] = trialValues(setting)
		}
	}
	defer s.noteTrials(given)
	config.StepSeconds = s.options.StepSeconds
	for {
		if config.Settings, err = sdk.Resolve(s.component.Settings, given); err == nil {
			made[0], err = create(s.ctx, config)
		}
		fault, isSetting := errors.AsType[*sdk.SettingError](err)
		if !isSetting {
			break
		}
		name := settingToTry(fault, given, untried)
		if name == "" {
			return made, fmt.Errorf("%w; give the check settings that the plugin accepts", fault)
		}
		given[name], untried[name] = untried[name][0], untried[name][1:]
	}
	if err == nil {
		made[1], err = create(s.ctx, config)
	}
	if err == nil && any(made[0]) == nil {
		err = errors.New("its New function returned neither an object nor an error; return one")
	}
	return made, err
}

// settingToTry returns the setting at fault or, if that is missing and has no trial
// value, one that the fault offers in its place, as in "add it, or add count".
func settingToTry(fault *sdk.SettingError, given map[string]any, untried map[string][]any) string {
	if len(untried[fault.Name]) > 0 {
		return fault.Name
	}
	for word := range strings.FieldsSeq(fault.Problem) {
		if name := strings.Trim(word, `,;.:"`); given[fault.Name] == nil && len(untried[name]) > 0 {
			return name
		}
	}
	return ""
}

func (s *suite) noteTrials(given map[string]any) {
	var trials []string
	for _, setting := range s.component.Settings {
		if given[setting.Name] != nil && s.options.Settings[setting.Name] == nil {
			trials = append(trials, fmt.Sprintf("%s = %v", setting.Name, given[setting.Name]))
		}
	}
	if len(trials) > 0 {
		s.notef("settings without a default were not given, so the check tried %s", strings.Join(trials, ", "))
	}
}

// trialValues returns some values that fit a setting's declaration.
func trialValues(setting sdk.Setting) []any {
	values := []any{
		setting.Example, 10.0, 20.0, 35.0, 0.5, 100.0, 1.0, (setting.Min + setting.Max) / 2, setting.Max, math.Ceil(setting.Min) + 1, setting.Min,
		false, [][]float64{{0, 1}, {50, 0.5}, {100, 0}},
	}
	for _, choice := range setting.Choices {
		values = append(values, choice)
	}
	return slices.DeleteFunc(values, func(value any) bool {
		_, err := sdk.Resolve([]sdk.Setting{setting}, map[string]any{setting.Name: value})
		return value == nil || err != nil
	})
}

func uniformCurve(maxUSDPerMWh float64) sdk.Curve {
	const cells = 600
	curve := sdk.Curve{MaxUSDPerMWh: maxUSDPerMWh}
	for i := range cells + 1 {
		x := float64(i) / cells
		curve.Shares = append(curve.Shares, 1-x)
		curve.ValuesUSDPerMWh = append(curve.ValuesUSDPerMWh, maxUSDPerMWh*(1-x*x)/2)
	}
	return curve
}
