package appliance

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/plugins/internal/realdays"
	"github.com/regbid/regbid/sdk"
)

const hourSteps = 3600 / stepSeconds

// sale is a class that sells one bid all day, and sees the signal late.
type sale struct {
	component           sdk.Component
	given               keys
	delaySeconds        int
	energyKW, reserveKW float64
}

func (s sale) setpointsKW(signal []float64) []float64 {
	setpointsKW := make([]float64, len(signal))
	for step := range setpointsKW {
		setpointsKW[step] = s.energyKW + s.reserveKW*signal[max(0, step-s.delaySeconds/stepSeconds)]
	}
	return setpointsKW
}

// score is the mean of PJM's 2025 score over the half hours: a sample every 10 s, at the better of two shifts.
func (s sale) score(signal, loadKW []float64) (mean float64) {
	halfHours := len(signal) * stepSeconds / 1800
	for half := range halfHours {
		var asked, missed, missedLate float64
		for second := half * 1800; second < (half+1)*1800; second += 10 {
			requestKW := s.reserveKW * signal[second/stepSeconds]
			asked += math.Abs(requestKW)
			missed += math.Abs(loadKW[second/stepSeconds] - s.energyKW - requestKW)
			missedLate += math.Abs(loadKW[min((second+10)/stepSeconds, len(loadKW)-1)] - s.energyKW - requestKW)
		}
		mean += max(0, 1-min(missed, missedLate)/(0.5*asked+0.5*180*s.reserveKW)) / float64(halfHours)
	}
	return mean
}

// outcome has the score, the share of time outside the band, and the starts of a unit in an hour.
type outcome struct{ score, outside, starts float64 }

func (s sale) follow(signal []float64) outcome {
	class, hours := direct(s.component, s.given), float64(len(signal))/hourSteps
	record := must(sdk.Drive(background, class, []sdk.Run{{Steps: len(signal), SetpointsKW: s.setpointsKW(signal)}}))[0]
	return outcome{
		s.score(signal, record.LoadKW), record.Totals.OutsideComfortH / hours,
		record.Totals.Starts / hours / float64(max(1, class.Equipment().Units)),
	}
}

// floor is what an independent implementation of the plainest controller scored on a day.
type floor struct {
	sale
	date  string
	score float64
}

func readFloors() (floors []floor) {
	file := must(os.Open("testdata/dispatch.csv"))
	defer file.Close()
	for _, row := range must(csv.NewReader(file).ReadAll())[1:] {
		var table struct{ Appliance keys }
		must(toml.Decode("appliance = {"+row[0]+"}", &table))
		number := func(column int) float64 { return must(strconv.ParseFloat(row[column], 64)) }
		component := Components()[slices.IndexFunc(Components(), func(c sdk.Component) bool { return c.Name == table.Appliance["plugin"] })]
		delete(table.Appliance, "plugin")
		floors = append(floors, floor{sale{component, table.Appliance, int(number(2)), number(3), number(4)}, row[1], number(5)})
	}
	return floors
}

func TestClassesReachTheFloorsOnRealDays(t *testing.T) {
	days := realdays.Read(t)
	for _, f := range readFloors() {
		day := days[slices.IndexFunc(days, func(d realdays.Day) bool { return d.Date == f.date })]
		got := f.follow(day.Every(stepSeconds))
		t.Logf("%s: floor %.4f, got %.4f", f.component.Name, f.score, got)
		if !(got.score >= f.score-0.02 && got.outside <= 0.02) {
			t.Errorf("%v: got %+v, and the floor is %v", f.given, got, f.score)
		}
	}
}

func TestOutlooksHaveRoomForTheFloorsBids(t *testing.T) {
	for _, f := range readFloors() {
		for _, steered := range []bool{false, true} {
			o := outlookOf(direct(f.component, f.given), sdk.Origin{Steered: steered}, sdk.Wait{Hours: 35.0 / 60, Steered: steered})
			if !(o.LowKW <= f.energyKW-f.reserveKW && f.energyKW+f.reserveKW <= o.HighKW) {
				t.Errorf("%v: %g ± %g kW is outside %+v", f.given, f.energyKW, f.reserveKW, o)
			}
		}
	}
}

// plainZones follows every cooled zone at every step. With set points it is a priority stack, and without them a thermostat.
func plainZones(given keys, steps int, setpointsKW []float64) (loadKW []float64, found outcome) {
	s := must(sdk.Resolve(thermostatic().Settings, given))
	count, powerKW, lowC, highC := s.Integer("count"), s.Number("power_kw"), s.Number("comfort_low_c"), s.Number("comfort_high_c")
	outdoorC, pullC := s.Number("outdoor_c"), (s.Number("duty_cycle_at_c")-(lowC+highC)/2)/s.Number("duty_cycle")
	keep := math.Exp(-stepSeconds / (3600 * s.Number("time_constant_h")))
	type room struct {
		c           float64
		on          bool
		heldSeconds float64
	}
	rooms, on, duty := make([]room, count), 0, (outdoorC-(lowC+highC)/2)/pullC
	for i := range rooms {
		rooms[i] = room{c: lowC + (highC-lowC)*(float64(i)+0.5)/float64(count), on: int(float64(i+1)*duty) > int(float64(i)*duty)}
		on += int(oneIf(rooms[i].on))
	}
	flip := func(r *room) {
		if r.on = !r.on; r.on {
			on, r.heldSeconds, found.starts = on+1, 60*s.Number("min_run_min"), found.starts+hourSteps/float64(steps*count)
		} else {
			on, r.heldSeconds = on-1, 60*s.Number("min_off_min")
		}
	}
	for step := range steps {
		loadKW = append(loadKW, powerKW*float64(on))
		for i := range rooms {
			r, targetC := &rooms[i], outdoorC-pullC*float64(oneIf(rooms[i].on))
			r.c, r.heldSeconds = targetC+(r.c-targetC)*keep, r.heldSeconds-stepSeconds
			if r.c > highC+0.1 || r.c < lowC-0.1 {
				found.outside += 1 / float64(steps*count)
			}
			if r.heldSeconds <= 0 && (r.on && r.c <= lowC || !r.on && r.c >= highC) {
				flip(r)
			}
		}
		for setpointsKW != nil {
			short := int(math.Round(setpointsKW[step]/powerKW)) - on
			var best *room
			for i := 0; short != 0 && i < count; i++ {
				r := &rooms[i]
				if r.on == (short < 0) && r.heldSeconds <= 0 && r.c > lowC && r.c < highC && (best == nil || cmp.Compare(r.c, best.c)*short > 0) {
					best = r
				}
			}
			if best == nil {
				break
			}
			flip(best)
		}
	}
	return append(loadKW, powerKW*float64(on)), found
}

func TestZonesDoAsWellAsAPlainStack(t *testing.T) {
	changes := []keys{
		{"count": 12},
		{"count": 150},
		{"count": 40, "min_run_min": 10, "min_off_min": 10},
		{"count": 40, "min_run_min": 0, "min_off_min": 0},
		{"count": 60, "outdoor_c": 27, "min_off_min": 5},
		{"count": 60, "outdoor_c": 36, "min_run_min": 5},
		{"count": 50, "time_constant_h": 1.5},
		{"count": 50, "time_constant_h": 20, "comfort_high_c": 22},
		{"count": 50, "comfort_low_c": 22, "comfort_high_c": 23, "min_run_min": 5, "min_off_min": 5},
	}
	for i, day := range realdays.Read(t) {
		// Each day meets another fleet, delay and share of the room.
		given := with(rooftops, changes[i%len(changes)])
		outlook := must(direct(thermostatic(), given).Start(background, sdk.Origin{})).Outlook(sdk.Wait{})
		roomKW := min(outlook.BaseKW, outlook.HighKW-outlook.BaseKW)
		s := sale{thermostatic(), given, 8 * (i % 4), outlook.BaseKW, roomKW * []float64{0.3, 0.6, 0.9}[i%3]}
		signal := day.Every(stepSeconds)
		loadKW, plain := plainZones(given, len(signal), s.setpointsKW(signal))
		plain.score = s.score(signal, loadKW)
		got := s.follow(signal)
		report := fmt.Sprintf("%s %v: got %.4f, and a plain stack %.4f", day.Date, changes[i%len(changes)], got, plain)
		if t.Log(report); !(got.score >= plain.score-0.02 && got.outside <= 0.02) {
			t.Error(report)
		}
	}
}

// restored follows the signal with a base point that is set for each hour from the state 35 minutes before it.
func (s sale) restored(signal []float64) (score float64) {
	class, setpointsKW := direct(s.component, s.given), s.setpointsKW(signal)
	var state []float64
	var loadKW []float64
	extraKW := 0.0
	for hour := range slices.Chunk(setpointsKW, hourSteps) {
		floats.AddConst(extraKW, hour)
		record := must(sdk.Drive(background, class, []sdk.Run{{Origin: sdk.Origin{State: state}, Steps: hourSteps, SetpointsKW: hour, GateStep: 25 * hourSteps / 60}}))[0]
		floats.AddConst(-extraKW, record.LoadKW)
		state, loadKW = record.State, append(loadKW, record.LoadKW[:hourSteps]...)
		outlook := outlookOf(class, sdk.Origin{State: record.GateState}, sdk.Wait{Hours: 35.0 / 60, Steered: true, ExtraKW: extraKW})
		extraKW = clamp(outlook.RestoreKW, outlook.LowKW+s.reserveKW-s.energyKW, outlook.HighKW-s.reserveKW-s.energyKW)
	}
	return s.score(signal, loadKW)
}

func TestRestoringScoresNoWorseThanAFixedBasePoint(t *testing.T) {
	days := realdays.Read(t)
	sales := []sale{
		{battery(), with(cells, keys{"energy_kwh": 60}), 8, 0, 200},
		{variableSpeed(), with(fans, keys{"storage_kwh": 20}), 12, 400, 100},
		{variableSpeed(), with(fans, keys{"storage_kwh": 60}), 12, 400, 100},
		{thermostatic(), with(rooftops, keys{"count": 100, "time_constant_h": 1.5}), 8, 200, 120},
	}
	for _, f := range readFloors() {
		sales = append(sales, f.sale)
	}
	for _, s := range sales {
		var fixed, gains []float64
		for _, day := range days {
			signal := day.Every(stepSeconds)
			score := s.follow(signal).score
			fixed, gains = append(fixed, score), append(gains, s.restored(signal)-score)
		}
		t.Logf("%s: fixed %.4f, and restoring gains %.4f (%.4f to %.4f by day)", s.component.Name, stat.Mean(fixed, nil), stat.Mean(gains, nil), slices.Min(gains), slices.Max(gains))
		if !(stat.Mean(gains, nil) >= -0.002) {
			t.Errorf("%v: restoring changes the days' scores by %.4f", s.given, gains)
		}
	}
}
