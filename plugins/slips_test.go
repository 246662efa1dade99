package plugins_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
)

// remarkOn returns the error that a value gets, or else the slip that the host warns of, or else "".
func remarkOn(setting sdk.Setting, value float64) string {
	if _, err := sdk.Resolve([]sdk.Setting{setting}, map[string]any{setting.Name: value}); err != nil {
		return "error: " + err.Error()
	}
	if setting.LikelyMin < setting.LikelyMax && value != 0 && (value < setting.LikelyMin || value > setting.LikelyMax) {
		return "warning: " + setting.Slip
	}
	return ""
}

func TestLikelySlipsAreNamedAndSoundValuesAreNot(t *testing.T) {
	for _, c := range []struct {
		plugin, name     string
		sound, slipped   float64
		severity, remedy string
	}{
		{"thermostatic", "comfort_low_c", -20, 72, "warning", "°F"},
		{"thermostatic", "comfort_high_c", 55, 76, "warning", "°F"},
		{"thermostatic", "outdoor_c", 45, 90, "warning", "°F"},
		{"thermostatic", "duty_cycle_at_c", -10, 104, "error", "°F"},
		{"thermostatic", "duty_cycle", 0.4, 40, "error", "40 % as 0.4"},
		{"thermostatic", "power_kw", 20, 3500, "warning", "not W"},
		{"thermostatic", "min_off_min", 10, 180, "warning", "not seconds"},
		{"thermostatic", "time_constant_h", 18.7, 240, "error", "not minutes"},
		{"finite", "duty_cycle", 0.4, 40, "error", "40 % as 0.4"},
		{"duty-cycle", "duty_cycle", 1, 40, "error", "40 % as 0.4"},
		{"duty-cycle", "mean_run_min", 1, 480, "warning", "not seconds"},
		{"battery", "round_trip", 1, 88, "error", "88 % as 0.88"},
		{"battery", "round_trip", 0.7, 0.12, "warning", "not what is lost"},
		{"battery", "power_kw", 5, 0.25, "warning", "MW"},
		{"battery", "wear_usd_per_mwh", 20, 0.02, "warning", "$/kWh"},
		{"variable-speed", "max_kw", 550, 550_000, "warning", "not W"},
		{"variable-speed", "lag_seconds", 0, 0.25, "warning", "not minutes"},
		{"uniform", "max_usd_per_mwh", 50, 0.15, "warning", "$/kWh"},
		{"normal", "mean_usd_per_mwh", 75, 0.075, "warning", "$/kWh"},
		{"empirical", "max_usd_per_mwh", 9000, 0.15, "warning", "$/kWh"},
	} {
		builtins := plugins.Builtins()
		settings := builtins[slices.IndexFunc(builtins, func(b sdk.Component) bool { return b.Name == c.plugin })].Settings
		setting := settings[slices.IndexFunc(settings, func(s sdk.Setting) bool { return s.Name == c.name })]
		if got := remarkOn(setting, c.slipped); !strings.HasPrefix(got, c.severity) || !strings.Contains(got, c.remedy) {
			t.Errorf("%s %s = %v: got %q, want %s with %q", c.plugin, c.name, c.slipped, got, c.severity, c.remedy)
		}
		if got := remarkOn(setting, c.sound); got != "" {
			t.Errorf("%s %s = %v: got %q", c.plugin, c.name, c.sound, got)
		}
	}
}

func TestDefaultsAndExamplesAreLikely(t *testing.T) {
	for _, builtin := range plugins.Builtins() {
		for _, setting := range builtin.Settings {
			for _, value := range []any{setting.Default, setting.Example} {
				if x := (sdk.Settings{"x": value}).Number("x"); x != 0 && remarkOn(setting, x) != "" {
					t.Errorf("%s %s = %v: %s", builtin.Name, setting.Name, x, remarkOn(setting, x))
				}
			}
		}
	}
}
