package sdktest

import (
	"errors"
	"maps"
	"slices"

	"github.com/regbid/regbid/sdk"
)

// class checks an appliance class in each way that it can be steered, or in the one that the settings choose.
func (s *suite) class() {
	if s.component.NewDispatched == nil {
		s.appliance()
		return
	}
	if s.component.NewAppliance == nil {
		s.dispatched()
		return
	}
	var controls []string
	if !s.check("a setting chooses how it is steered", func() (err error) {
		controls, err = controlChoices(s.component.Settings)
		return err
	}) {
		return
	}
	given := s.options.Settings
	if chosen, isText := given["control"].(string); isText {
		s.notef("it was checked only with control = %q; leave that setting out to check it both ways", chosen)
		controls = []string{chosen}
	}
	for _, control := range controls {
		s.options.Settings = map[string]any{"control": control}
		maps.Copy(s.options.Settings, given)
		s.variant = " (control = " + control + ")"
		// Resolving spells the choice as it was declared. Making the class reports a wrong one.
		resolved, _ := sdk.Resolve([]sdk.Setting{controlSetting(s.component.Settings)}, map[string]any{"control": control})
		if s.component.IsDispatched(resolved) {
			s.dispatched()
		} else {
			s.appliance()
		}
	}
}

func controlSetting(settings []sdk.Setting) sdk.Setting {
	if i := slices.IndexFunc(settings, func(s sdk.Setting) bool { return s.Name == "control" }); i >= 0 {
		return settings[i]
	}
	return sdk.Setting{}
}

// controlChoices returns a value of the setting "control" for each way of steering.
func controlChoices(settings []sdk.Setting) ([]string, error) {
	choices := controlSetting(settings).Choices
	byPrice := slices.IndexFunc(choices, func(choice string) bool { return choice != "direct" })
	if byPrice < 0 || !slices.Contains(choices, "direct") {
		return nil, errors.New(`it has both NewAppliance and NewDispatched, so declare a text setting "control" with the choices "price" and "direct"`)
	}
	return []string{choices[byPrice], "direct"}, nil
}
