package scenario

import (
	"fmt"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"

	"github.com/regbid/regbid/sdk"
)

const keyedText = `# A comment that stays.
utility = {plugin = "uniform", max_usd_per_mwh = 150}
signal.history = "pjm/regd"
signal.history_from = 2020-07-22
[bids]
reserve_kw = [
  100, 200,
]
[[appliance]]
name = "east.wing"
plugin = "battery"
energy_kwh = 1
[[appliance]]
plugin = "battery"
"energy_kwh" = 2 # usable
[[appliance]]
plugin = "heater"
[appliance.utility]
plugin = "uniform"
[[schedule]]
hours = "1-2"
class = "east.wing"
appliance = {energy_kwh = 3}
`

func keysOf(t *testing.T, text string) (*Scenario, Keys) {
	t.Helper()
	s, err := Parse("test.toml", "", text)
	if err != nil {
		t.Fatal(err)
	}
	keys, err := s.Keys(func(c Component) ([]sdk.Setting, error) {
		name := map[string]string{"battery": "energy_kwh", "heater": "count", "uniform": "max_usd_per_mwh", "tdmc": "levels"}[c.Reference.Name]
		return []sdk.Setting{{Name: name, Type: sdk.Number}}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return s, keys
}

func TestAKeyIsFoundOnlyWhereItIsUnambiguous(t *testing.T) {
	_, keys := keysOf(t, keyedText)
	for typed, want := range map[string]string{
		"seed": "seed", "Delay_Seconds": "control.delay_seconds", "hours": "simulation.hours", "levels": "signal.levels",
		"tariff.provider_share": "tariff.provider_share", "provider_share": "tariff.provider_share", "reserve_kw": "bids.reserve_kw",
		"appliance.1.energy_kwh": "appliance.east.wing.energy_kwh", "east.wing.energy_kwh": "appliance.east.wing.energy_kwh",
		"appliance.2.energy_kwh": "appliance.2.energy_kwh", "appliance.heater.count": "appliance.3.count", "appliance.count": "appliance.3.count",
		"utility.max_usd_per_mwh": "utility.max_usd_per_mwh", "appliance.utility.max_usd_per_mwh": "appliance.3.utility.max_usd_per_mwh",
		"schedule.1.appliance.energy_kwh": "schedule.1.appliance.energy_kwh",
	} {
		if key, err := keys.Find(typed); err != nil || key.Path != want || key.Scheduled != (want == "appliance.east.wing.energy_kwh") {
			t.Errorf("%s is %s, scheduled %t (%v)", typed, key.Path, key.Scheduled, err)
		}
	}
	for typed, want := range map[string]string{
		"energy_kwh": "could be", "appliance.energy_kwh": "could be", "appliance.battery.energy_kwh": "could be", "max_usd_per_mwh": "could be",
		"rules": "not a number", "site.meter": "not a number", "delay_second": "nearest is control.delay_seconds",
		"appliance.0.count": "no numeric key", "appliance.3.energy_kwh": "no numeric key",
	} {
		if key, err := keys.Find(typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s is %q (%v)", typed, key.Path, err)
		}
	}
}

func TestSettingAKeyIsEditingItsLine(t *testing.T) {
	for _, test := range []struct {
		key, old, new string
		keepsComments bool
	}{
		{"seed", "utility = {", "seed = 7\nutility = {", true},
		{"appliance.2.energy_kwh", `"energy_kwh" = 2`, "energy_kwh = 7", true},
		{"count", `"heater"`, "'heater'\ncount = 7", true},
		{"appliance.3.utility.max_usd_per_mwh", "[[schedule]]", "max_usd_per_mwh = 7\n[[schedule]]", true},
		{"delay_seconds", "[bids]", "[control]\ndelay_seconds = 7\n[bids]", true},
		{"utility.max_usd_per_mwh", "150", "7", false},
		{"levels", "[bids]", "signal.levels = 7\n[bids]", false},
		{"reserve_kw", "[\n  100, 200,\n]", "7", false},
		{"schedule.1.appliance.energy_kwh", "= 3}", "= 7}", false},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			s, keys := keysOf(t, strings.ReplaceAll(keyedText, "\n", end))
			key, err := keys.Find(test.key)
			if err != nil {
				t.Fatal(err)
			}
			changed, err := s.With([]Setting{{key, int64(7)}})
			if err != nil {
				t.Fatal(test.key, err)
			}
			edited, _ := keysOf(t, strings.Replace(keyedText, test.old, test.new, 1))
			if valuesOf(t, changed) != valuesOf(t, edited) || !changed.Signal.History.From.Equal(edited.Signal.History.From) ||
				test.keepsComments && !strings.Contains(changed.Text, "that stays") {
				t.Errorf("%s gave\n%s", test.key, changed.Text)
			}
			if got, want := changed.Appliances[2].Settings.Errorf("plugin", "").Error(), "test.toml:17:"; !strings.HasPrefix(got, want) {
				t.Errorf("after %s, a message starts %q", test.key, got)
			}
		}
	}
}

func valuesOf(t *testing.T, s *Scenario) string {
	values := map[string]any{}
	if _, err := toml.Decode(s.Text, &values); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(values)
}
