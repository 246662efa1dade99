package scenario

import (
	"strings"
	"testing"
	"time"
)

const twoClasses = `utility = {plugin = "uniform", max_usd_per_mwh = 150}
appliance = [{name = "a", plugin = "duty-cycle", power_kw = 5}, {name = "b", plugin = "duty-cycle", power_kw = 7}]
`

func TestLaterEntriesOverrideEarlierOnes(t *testing.T) {
	s, err := Parse("s.toml", "", twoClasses+`schedule = [
		{hours = "22-5", appliance = {power_kw = 1}, closed = true},
		{weekdays = ["Sat-sun"], months = "nov-feb", class = "b", appliance = {power_kw = 2}, closed = false}]`)
	if err != nil {
		t.Fatal(err)
	}
	for local, want := range map[string]struct {
		a, b   int64
		closed bool
	}{
		"2024-01-05 21": {5, 7, false}, "2024-01-05 22": {1, 1, true}, "2024-01-06 05": {1, 2, false},
		"2024-01-07 06": {5, 2, false}, "2024-03-02 05": {1, 1, true}, "2024-01-08 06": {5, 7, false},
	} {
		hour, _ := time.ParseInLocation("2006-01-02 15", local, s.Market.Zone)
		got := s.In(s.SlotAt(hour.UTC()))
		a, b := got.Appliances[0].Settings.Values["power_kw"], got.Appliances[1].Settings.Values["power_kw"]
		if a != want.a || b != want.b || got.Closed != want.closed {
			t.Errorf("at %s the powers are %v and %v and closed is %v, want %v", local, a, b, got.Closed, want)
		}
	}
}

func TestFaultsInTimesAndSchedulesAreLocated(t *testing.T) {
	for text, want := range map[string]string{
		"[[schedule]]\nclosed = true\nweekdays = 1":          `:5: [[schedule]] weekdays cannot hold "1"`,
		"[[schedule]]\nclosed = true\nmonths = [1, 13]":      `:5: [[schedule]] months cannot hold "13"`,
		"[[schedule]]\nclosed = true\nhours = 8.5":           `:5: [[schedule]] hours cannot hold "8.5"`,
		"[[schedule]]\nclosed = true\nhours = []":            `:5: [[schedule]] hours is an empty list`,
		"[[schedule]]\nhours = 3":                            `:3: [[schedule]] changes nothing`,
		"[[schedule]]\npower_kw = 3":                         `:4: [[schedule]] power_kw is not a known key`,
		"[[schedule]]\nclass = 'c'\nappliance = {count = 1}": `:4: [[schedule]] class is "c"`,
		"[gates]\noffer_time = '25:00'":                      `:4: [gates] offer_time must be a local time`,
		"[gates]\noffer_time = [1]":                          `:4: [gates] offer_time must be a local time`,
		"[gates]\nday_ahead_published = '09:00'":             `:4: [gates] day_ahead_published is 09:00, but must be later`,
		"[backtest]\nfixed_energy_kw = 700":                  `:3: [backtest] needs fixed_energy_kw and fixed_reserve_kw together`,
	} {
		if _, err := Parse("s.toml", "", twoClasses+text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}
