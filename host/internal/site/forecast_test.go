package site

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// No forecast can beat the noise, so that is the oracle.
func TestForecastsComeNearTheNoiseAndKnowTheirError(t *testing.T) {
	kW, celsius := office(200 * 24)
	meter := must(NewMeter(hourly(kW)))
	errorOf := func(f *Forecaster) (rmse, zSquared float64) {
		const from = 90 * 24 // Memorial Day, Juneteenth and Independence Day follow.
		for i := from; i < len(kW); i++ {
			forecast, _ := f.Forecast(hourAt(i), hourAt(i-24))
			if h := holidayOn(hourAt(i).In(eastern)); (forecast.Holiday != "") != h.major {
				t.Fatalf("on %v the holiday is %q", hourAt(i), forecast.Holiday)
			} else if h.name == "" || h.major {
				miss := forecast.KW - kW[i]
				rmse, zSquared = rmse+miss*miss/float64(len(kW)-from), zSquared+math.Pow(miss/forecast.StdErrKW, 2)/float64(len(kW)-from)
			}
		}
		return math.Sqrt(rmse), zSquared
	}
	with, zSquared := errorOf(NewForecaster(meter, NewWeather(hourly(celsius))))
	without, _ := errorOf(NewForecaster(meter, nil))
	if !(with > officeNoiseKW && with < 1.35*officeNoiseKW && without > 2*with && zSquared > 0.7 && zSquared < 1.3) {
		t.Errorf("the error is %.1f kW with weather and %.1f without, for noise of %d; the mean z² is %.2f", with, without, officeNoiseKW, zSquared)
	}
}

func TestLaterReadingsChangeNoEarlierForecast(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	kW, celsius := office(40 * 24)
	for i := range 30 {
		kW[300+i], kW[500+i], kW[700+i] = math.NaN(), 0, 123
	}
	weather := NewWeather(hourly(celsius))
	whole := NewForecaster(must(NewMeter(hourly(kW))), weather)
	// The cuts fall in a gap, in runs of zeros and of one value, and on a holiday.
	for trial, cut := range []int{60, 310, 350, 501, 703, 720, 900, 620} {
		changed := slices.Clone(kW)
		for i := cut; i < len(kW); i++ {
			changed[i] = []float64{math.NaN(), 0, 5000 * random.Float64()}[trial%3]
		}
		other := NewForecaster(must(NewMeter(hourly(changed))), weather)
		for range 5 {
			known := hourAt(cut).Add(time.Duration(59-random.IntN(120)) * time.Minute)
			hour := hourAt(cut + random.IntN(50))
			want, ok := whole.Forecast(hour, known)
			if got, _ := other.Forecast(hour, known); !ok || got != want {
				t.Fatalf("changing hours from %d turns %+v into %+v", cut, want, got)
			}
		}
	}
}

func TestForecastsDoNotDependOnOrderOrGoroutines(t *testing.T) {
	kW, _ := office(30 * 24)
	meter := must(NewMeter(hourly(kW)))
	inOrder, shared := NewForecaster(meter, nil), NewForecaster(meter, nil)
	want := make([]Forecast, len(kW))
	for i := range want {
		want[i], _ = inOrder.Forecast(hourAt(i), hourAt(i-i%5))
	}
	var group sync.WaitGroup
	for seed := range uint64(3) {
		group.Go(func() {
			for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(want)) {
				if got, _ := shared.Forecast(hourAt(i), hourAt(i-i%5)); got != want[i] {
					t.Errorf("hour %d gives %+v, and in order %+v", i, got, want[i])
					return
				}
			}
		})
	}
	group.Wait()
}

func TestLittleHistoryAndHoursPastTheLastReading(t *testing.T) {
	kW, celsius := office(12 * 24)
	known := slices.Concat(slices.Repeat([]float64{math.NaN()}, 7*24), kW[7*24:10*24]) // Monday to Wednesday
	f := NewForecaster(must(NewMeter(hourly(known))), NewWeather(hourly(celsius[:11*24])))
	for i := 10 * 24; i < len(kW); i++ {
		forecast, ok := f.Forecast(hourAt(i), hourAt(i))
		if !ok || !scalar.EqualWithinAbs(forecast.KW, kW[i], 3*forecast.StdErrKW) || !scalar.EqualWithinRel(forecast.KW, kW[i], 0.3) ||
			forecast.UsedWeather != (i < 11*24) || !forecast.LastReading.Equal(hourAt(10*24)) {
			t.Errorf("hour %d of %.0f kW gives %+v", i, kW[i], forecast)
		}
	}
	if saturday, _ := f.Forecast(hourAt(12*24+12), hourAt(10*24)); !saturday.FirstOfKind || !(saturday.StdErrKW > 150) {
		t.Errorf("the first Saturday gives %+v", saturday)
	}
	for _, hours := range [][2]int{{0, 0}, {10 * 24, 9*24 - 1}, {100 * 24, 100 * 24}} {
		if forecast, ok := f.Forecast(hourAt(hours[0]), hourAt(hours[1])); ok || forecast.Reason == "" {
			t.Errorf("hours %v give %+v", hours, forecast)
		}
	}
	steady, _ := NewForecaster(must(NewMeter(generated(time.Hour, 500, func(int) float64 { return 80 }))), nil).Forecast(hourAt(510), hourAt(500))
	if !scalar.EqualWithinAbs(steady.KW, 80, 1e-9) || !scalar.EqualWithinAbs(steady.StdErrKW, 0, 1e-9) {
		t.Errorf("a steady 80 kW gives %+v", steady)
	}
}

// A regression on a few hours must not be worse than knowing only the range of the load.
func TestTheFirstDaysGiveSaneForecasts(t *testing.T) {
	kW, celsius := office(30 * 24)
	weather := NewWeather(hourly(celsius))
	for first := 7 * 24; first < 14*24; first += 17 {
		f := NewForecaster(must(NewMeter(hourly(slices.Concat(slices.Repeat([]float64{math.NaN()}, first), kW[first:first+10*24])))), weather)
		for _, lead := range []int{2, 24} {
			var hours, squares float64
			for i := first + 48 + lead; i < first+10*24; i++ {
				if forecast, _ := f.Forecast(hourAt(i), hourAt(i-lead)); !forecast.FirstOfKind && holidayOn(hourAt(i).In(eastern)).name == "" {
					hours, squares = hours+1, squares+math.Pow(forecast.KW-kW[i], 2)
				}
			}
			if rmse, spread := math.Sqrt(squares/hours), stat.StdDev(kW, nil); !(rmse < spread/2) {
				t.Errorf("from hour %d, %d h ahead: an error of %.0f kW, where the load's spread is %.0f", first, lead, rmse, spread)
			}
		}
	}
}

func TestADeadMeterIsNotLearnedFrom(t *testing.T) {
	for kind, reads := range map[FaultKind]float64{Zeros: 0, Stuck: 310} {
		kW, _ := office(32 * 24)
		dead := slices.Clone(kW)
		for i := 28 * 24; i < 31*24; i++ {
			dead[i] = reads
		}
		meter := must(NewMeter(hourly(dead)))
		const noon = 31*24 + 12
		forecast, _ := NewForecaster(meter, nil).Forecast(hourAt(noon), hourAt(noon-12))
		if meter.Summary().FaultHours != 72 || meter.Fault(hourAt(28*24)) != kind || !scalar.EqualWithinRel(forecast.KW, kW[noon], 0.15) {
			t.Errorf("%s: %d dead hours, and %+v for %.0f kW", kind, meter.Summary().FaultHours, forecast, kW[noon])
		}
	}
	nightly := must(NewMeter(generated(time.Hour, 30*24, func(i int) float64 { return float64(max(0, 18-i%24)) })))
	if forecast, _ := NewForecaster(nightly, nil).Forecast(hourAt(30*24+22), hourAt(30*24)); nightly.Fault(hourAt(29*24+22)) != "" || !(forecast.KW < 0.5) {
		t.Errorf("a site that is off every night gives %+v", forecast)
	}
}

func TestATrialNoticesWhatIsOdd(t *testing.T) {
	kW, _ := office(68 * 24)
	for i := range 24 {
		kW[14*24+i] = kW[13*24+i] // It closes on Martin Luther King Day,
		kW[23*24+i] = kW[20*24+i] // and on one Wednesday.
		kW[26*24+i], kW[27*24+i/2] = 0, math.NaN()
	}
	for i := 55 * 24; i < len(kW); i++ { // A lasting drop passes for a closure for a week at most.
		kW[i] /= 4
	}
	meter := must(NewMeter(hourly(kW)))
	trial, warnings, err := Try(t.Context(), meter, nil, hourAt(14*24), hourAt(69*24), 24*time.Hour)
	var got []string
	for _, n := range trial.Notices {
		got = append(got, fmt.Sprint(n.Kind, n.From.In(eastern).Format(" 1/2 "), n.To.Sub(n.From).Hours()))
	}
	if want := []string{"holiday 1/15 24", "closed 1/24 24", "zeros 1/27 24", "gap 1/28 12", "holiday_worked 2/19 24", "closed 2/26 120"}; err != nil || !slices.Equal(got, want) || len(warnings) < 2 {
		t.Fatalf("got %q, %q (%v), want %q", got, warnings, err, want)
	}
	var predicted, actual []float64
	for i, h := range trial.Hours[:54*24] {
		if kW[14*24+i] > 0 {
			predicted, actual = append(predicted, *h.PredictedKW), append(actual, kW[14*24+i])
		}
	}
	mean := stat.Mean(actual, nil)
	cv, bias := 100*floats.Distance(predicted, actual, 2)/math.Sqrt(float64(len(actual)))/mean, 100*(stat.Mean(predicted, nil)/mean-1)
	if trial.ScoredHours != len(actual) || !scalar.EqualWithinRel(*trial.CVRMSEPercent, cv, 1e-9) || !scalar.EqualWithinRel(*trial.BiasPercent, bias, 1e-9) {
		t.Errorf("%d hours give %v and %v, want %d, %v and %v", trial.ScoredHours, *trial.CVRMSEPercent, *trial.BiasPercent, len(actual), cv, bias)
	}
}

// sharedFile reads a real file. Those may not be redistributed, so they lie outside the module.
func sharedFile(t testing.TB, name string) []byte {
	dir := os.Getenv("REGBID_TEST_DATA")
	if dir == "" {
		dir = filepath.Join("..", "..", "..", "..", "shared", "data")
	}
	content, err := os.ReadFile(filepath.Join(dir, "..", name))
	if err != nil && os.Getenv("REGBID_REQUIRE_ALL") == "1" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("set REGBID_TEST_DATA to the folder of real ISO files: %v", err)
	}
	return content
}

// The reference read times as they stand, and left no hour out. Temperatures under OAT are in °F.
func TestForecastsMatchBoostedTreesOnRealBuildings(t *testing.T) {
	rows := must(csv.NewReader(bytes.NewReader(sharedFile(t, "reference/baselines.csv"))).ReadAll())[1:]
	var sum, treesSum float64
	for _, row := range rows {
		read := func(kind, column, unit string) store.StoredReadings {
			r, _, err := marketdata.ReadReadings(t.Context(), row[0], bytes.NewReader(sharedFile(t, "sites/meter/"+row[0])), marketdata.ReadingOptions{
				Kind: kind, Name: "x", ReadOptions: marketdata.ReadOptions{Zone: time.UTC, ValueColumn: column, Unit: unit}})
			return store.StoredReadings{Readings: must(r, err)}
		}
		meter := must(NewMeter(read(marketdata.Meter, row[1], "kw")))
		var weather *Weather
		if row[2] != "" {
			weather = NewWeather(read(marketdata.Weather, row[2], map[string]string{"OAT": "f", "temperature": "c"}[row[2]]))
		}
		f, lead := NewForecaster(meter, weather), must(time.ParseDuration(row[5]+"h"))
		var hours, total, squares float64
		for hour, end := must(time.Parse(time.DateOnly, row[3])), must(time.Parse(time.DateOnly, row[4])).AddDate(0, 0, 1); hour.Before(end); hour = hour.Add(time.Hour) {
			if kW, metered := meter.HourKW(hour); metered {
				forecast, _ := f.Forecast(hour, hour.Add(-lead))
				hours, total, squares = hours+1, total+kW, squares+(forecast.KW-kW)*(forecast.KW-kW)
			}
		}
		cv, trees := 100*math.Sqrt(squares/hours)/(total/hours), must(strconv.ParseFloat(row[7], 64))
		t.Logf("%s at %v: CV(RMSE) %.1f %%, and the trees' %.1f %%", row[1], lead, cv, trees)
		if sum, treesSum = sum+cv, treesSum+trees; !(cv <= 1.1*trees) {
			t.Errorf("%s at %v is more than a tenth worse than the trees", row[1], lead)
		}
	}
	if len(rows) == 0 || !(sum <= treesSum) {
		t.Errorf("the CV(RMSE)s add up to %.1f, and the trees' to %.1f", sum, treesSum)
	}
}

// Each forecasts the second of two years from scratch, with weather.
func BenchmarkAYearOfForecasts(b *testing.B) {
	kW, celsius := office(2 * 8760)
	meter, weather := must(NewMeter(hourly(kW))), NewWeather(hourly(celsius))
	for name, known := range map[string]func(int) int{"lead": func(i int) int { return i - 24 }, "daily-gate": func(i int) int { return i - i%24 - 14 }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f := NewForecaster(meter, weather)
				for i := 8760; i < len(kW); i++ {
					f.Forecast(hourAt(i), hourAt(known(i)))
				}
			}
		})
	}
}
