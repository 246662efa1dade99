package sdktest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/regbid/regbid/sdk"
)

const madeCheck = "it can be made from its settings"

// build makes two objects from one configuration, so that checks can compare
// them. It tries a value for each setting that the component says it lacks.
func build[T any](s *suite, create func(context.Context, sdk.Config) (T, error), config sdk.Config) (made [2]T, err error) {
	given := map[string]any{}
	maps.Copy(given, s.options.Settings)
	config.StepSeconds = s.options.StepSeconds
	for {
		if config.Settings, err = sdk.Resolve(s.component.Settings, given); err == nil {
			made[0], err = create(s.ctx, config)
		}
		fault, isSetting := errors.AsType[*sdk.SettingError](err)
		if !isSetting {
			break
		}
		i := slices.IndexFunc(s.component.Settings, func(d sdk.Setting) bool { return d.Name == fault.Name })
		if i < 0 || given[fault.Name] != nil || trialValue(s.component.Settings[i]) == nil {
			return made, fmt.Errorf("%w; give the check settings that the plugin accepts", err)
		}
		given[fault.Name] = trialValue(s.component.Settings[i])
		s.notef("%s was not given, so the check tried %v", fault.Name, given[fault.Name])
	}
	if err == nil {
		made[1], err = create(s.ctx, config)
	}
	if err == nil && any(made[0]) == nil {
		err = errors.New("its New function returned neither an object nor an error; return one")
	}
	return made, err
}

// trialValue returns a value that a setting without a default accepts, or nil.
func trialValue(setting sdk.Setting) any {
	if setting.Default != nil {
		return nil
	}
	tries := []any{10.0, (setting.Min + setting.Max) / 2, setting.Max, math.Ceil(setting.Min) + 1, setting.Min, false}
	for _, choice := range setting.Choices {
		tries = append(tries, choice)
	}
	for _, value := range tries {
		if _, err := sdk.Resolve([]sdk.Setting{setting}, map[string]any{setting.Name: value}); err == nil {
			return value
		}
	}
	return nil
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
