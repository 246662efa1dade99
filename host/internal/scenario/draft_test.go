package scenario

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// generatedMeter has four weeks without a holiday, at about workingKW in working hours and half of that otherwise.
func generatedMeter(t *testing.T, name string, workingKW, peakKW float64) *site.Meter {
	stored := store.StoredReadings{}
	stored.Kind, stored.Name, stored.Zone, stored.Generated = marketdata.Meter, name, time.UTC, true
	for i := range 28 * 24 {
		start, kW := time.Date(2021, 3, 1, i, 0, 0, 0, time.UTC), workingKW*(1+0.001*float64(1-i%2*2))
		if i%24 < 8 || i%24 >= 18 || i/24%7 >= 5 {
			kW /= 2
		}
		if i == 500 {
			kW = peakKW
		}
		stored.Intervals = append(stored.Intervals, marketdata.Interval{Start: start, End: start.Add(time.Hour), Value: kW})
	}
	meter, err := site.NewMeter(stored)
	if err != nil {
		t.Fatal(err)
	}
	return meter
}

func drafted(t *testing.T, name string, meter *site.Meter) (*Draft, *Scenario) {
	t.Helper()
	example, _ := Example(name)
	draft, err := NewDraft(example, meter, nil)
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := Parse(name, "", draft.Text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, draft.Text)
	}
	return draft, parsed
}

func TestOfficeIsSizedByItsStatedRule(t *testing.T) {
	// Worked by hand: ratings of 0.2 and 0.25 of the peak, ±15 % and ±25 % of them about 200 and 250 kW.
	for peakKW, want := range map[float64][2]map[string]float64{
		1400: {{"meter_share": 0.2, "min_kw": 158, "max_kw": 242, "storage_kwh": 46.7}, {"min_kw": 162.5, "max_kw": 337.5, "ramp_kw_per_min": 70, "storage_kwh": 70}},
		9000: {{"min_kw": 155, "max_kw": 245}, {"min_kw": 156, "max_kw": 344}},   // A spike counts as 1,500 kW.
		1100: {{"min_kw": 154, "max_kw": 220}, {"min_kw": 137.5, "max_kw": 275}}, // The rating caps the range.
	} {
		draft, office := drafted(t, "office", generatedMeter(t, "hq", 1000, peakKW))
		for i, class := range office.Appliances {
			for key, value := range want[i] {
				if got := sdk.Settings(class.Settings.Values).Number(key); !(math.Abs(got/value-1) < 0.005) {
					t.Errorf("peak %g: %s of the %s is %g, not %g", peakKW, key, class.Label, got, value)
				}
			}
		}
		if strings.Contains(draft.Text, "load_kw") || strings.Contains(draft.Text, "too small") {
			t.Errorf("peak %g:\n%s", peakKW, draft.Text)
		}
	}
}

func TestEveryExampleTakesAMeter(t *testing.T) {
	const name = "a \"b\" \\ ü\x7f\a\n[tariff]"
	for _, example := range ExampleNames() {
		for _, kW := range []float64{0.5, 40, 3000} {
			draft, parsed := drafted(t, example, generatedMeter(t, name, kW, 1.4*kW))
			if parsed.Site.Meter != name || parsed.Tariff.DemandUSDPerKWMonth != 0 || strings.Count(draft.Text, "\n# [tariff]") != 1 {
				t.Errorf("%s at %g kW:\n%s", example, kW, draft.Text)
			}
			sized := example != "depot" && example != "water-heaters"
			if small := strings.Contains(draft.Text, "too small"); small != (sized && kW < 100) {
				t.Errorf("%s at %g kW: too small is %t", example, kW, small)
			}
		}
	}
}

func TestOnlyTheWrittenCampusHasAMargin(t *testing.T) {
	builtIn, _ := Example(DefaultExample)
	draft, written := drafted(t, DefaultExample, nil)
	if builtIn.Market.ScoreMargin != 0 || written.Market.ScoreMargin != 0.05 {
		t.Errorf("the margins are %g and %g", builtIn.Market.ScoreMargin, written.Market.ScoreMargin)
	}
	before, after := strings.Split(builtIn.Text, "\n"), strings.Split(draft.Text, "\n")
	for i := range before {
		if before[i] != after[i] && !strings.HasPrefix(after[i], "score_margin") {
			t.Errorf("line %d became %q", i+1, after[i])
		}
	}
}
