package sdktest

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// dispatchedSuite asks only through sdk.Drive and sdk.Foresee, as the host does.
type dispatchedSuite struct {
	*suite
	twins     [2]sdk.Dispatched
	equipment sdk.Equipment
	hourSteps int
	// busiest is the trial hour with the widest outlook, so that no check is made on an empty depot.
	busiest time.Time
}

func (s *suite) dispatched() {
	d := &dispatchedSuite{suite: s}
	d.hourSteps = d.stepsIn(time.Hour)
	var hours []trialHour
	if !s.check(madeCheck, func() (err error) {
		d.twins, err = build(s, s.component.NewDispatched, sdk.Config{})
		return err
	}) || !s.check("its equipment is sound", d.validEquipment) || !s.check("readings, totals and states are finite", func() (err error) {
		hours, err = d.trialHours()
		return err
	}) {
		return
	}
	d.busiest = d.times()[0]
	s.check("energy is conserved", func() error { return eachHour(hours, d.conserves) })
	s.check("the load keeps to its stated range and peak", func() error { return eachHour(hours, d.keepsRange) })
	if s.check("its outlook is sound in every state", func() error { return d.validOutlooks(hours) }) {
		s.check("the load moves towards the set point", d.eachOutlook(d.follows))
		s.check("the outlook's range can be reached", d.eachOutlook(d.reaches))
		s.check("left alone, it draws its usual load", d.eachOutlook(d.drawsUsual))
	}
	if !s.check("the same question gets the same answer", func() error { return d.answersRepeat(hours) }) {
		return
	}
	s.check("a later set point changes no earlier step", d.causal)
	s.check("a saved plant goes on as before", func() error { return d.resumes(hours) })
	checkConcurrent(s, func(i int) ([]sdk.Record, error) { return d.drive(d.waveRun(d.origins(10*i, 1)[0], d.hourSteps)) })
}

func (s *dispatchedSuite) validEquipment() error {
	s.equipment = s.twins[0].Equipment()
	return unless(reflect.DeepEqual(s.equipment, s.twins[1].Equipment()), s.equipment.Validate(),
		"the same settings gave two descriptions of the equipment; work it out from the settings alone")
}

func (s *dispatchedSuite) drive(runs ...sdk.Run) ([]sdk.Record, error) {
	return sdk.Drive(s.ctx, s.twins[0], runs)
}

func (s *dispatchedSuite) stepsIn(span time.Duration) int {
	return max(1, int(math.Round(span.Seconds()/s.options.StepSeconds)))
}

func (s *dispatchedSuite) spanOf(steps int) time.Duration {
	return time.Duration(math.Round(float64(steps) * s.options.StepSeconds * float64(time.Second)))
}

// times returns a Wednesday's midday and, for a class that has a cycle, its other parts.
func (s *dispatchedSuite) times() []time.Time {
	hours := []int{12}
	if s.equipment.CycleHours > 0 {
		hours = append(hours, 7, 17, 22)
	}
	if s.equipment.CycleHours > 24 {
		hours = append(hours, 3*24+10)
	}
	var times []time.Time
	for _, hour := range hours {
		times = append(times, time.Date(2025, time.July, 16, hour, 0, 0, 0, time.FixedZone("UTC-4", -4*3600)))
	}
	return times
}

// origins returns buildings that have been held at their base point until the busiest hour.
func (s *dispatchedSuite) origins(firstSeed, count int) []sdk.Origin {
	origins := make([]sdk.Origin, count)
	for i, seed := range seeds(firstSeed, count) {
		origins[i] = sdk.Origin{Seed: seed, Time: s.busiest, Steered: true}
	}
	return origins
}

// waveRun has set points that drift, jump, and pass both ends of any range.
func (s *dispatchedSuite) waveRun(origin sdk.Origin, steps int) sdk.Run {
	run := sdk.Run{Origin: origin, Steps: steps, SetpointsKW: make([]float64, steps), Detail: true}
	for step := range steps {
		minutes := s.spanOf(step).Minutes()
		run.SetpointsKW[step] = s.equipment.PeakKW * (0.2 + 0.9*math.Sin(minutes/2.3) + math.Copysign(0.3, math.Sin(1.7*minutes)))
	}
	return run
}

func (s *dispatchedSuite) constantRun(origin sdk.Origin, setpointKW float64) sdk.Run {
	return sdk.Run{Origin: origin, Steps: s.hourSteps, SetpointsKW: slices.Repeat([]float64{setpointKW}, s.hourSteps)}
}

// trialHour is one hour of a building's course. All but a course's first begin from the state that the last one saved.
type trialHour struct {
	treatment string
	run       sdk.Run
	record    sdk.Record
	// before is the last reading of the hour before, if there was one.
	before *sdk.Reading
}

// trialHours takes buildings from one treatment to another, and pushes long enough to fill and empty a store.
func (s *dispatchedSuite) trialHours() (hours []trialHour, _ error) {
	const alone, wave, up, down = "left alone", "following a wave", "asked for more than its peak", "asked for less than it can draw"
	courses := [][]string{{alone, wave, alone}, {up, up, down}, {down, down, up}, {wave, wave, wave}}
	for _, start := range s.times() {
		for i, course := range courses {
			origin := sdk.Origin{Seed: seeds(len(hours), 1)[0], Time: start, Steered: i%2 == 1}
			var before *sdk.Reading
			for _, treatment := range course {
				run := sdk.Run{Origin: origin, Steps: s.hourSteps}
				switch treatment {
				case wave:
					run = s.waveRun(origin, s.hourSteps)
				case up:
					run = s.constantRun(origin, 2*s.equipment.PeakKW)
				case down:
					run = s.constantRun(origin, -2*s.equipment.PeakKW)
				}
				run.Detail, run.GateStep = true, s.stepsIn(25*time.Minute)
				hour := trialHour{treatment: treatment, run: run, before: before}
				run.Origin.State = slices.Clone(origin.State)
				records, err := s.drive(run)
				if err != nil {
					return nil, hour.blame(err)
				}
				hour.record = records[0]
				hours = append(hours, hour)
				origin.Time, origin.State = origin.Time.Add(s.spanOf(run.Steps)), slices.Clone(hour.record.State)
				before = &hour.record.Readings[run.Steps]
			}
		}
	}
	return hours, nil
}

const clockLayout = "Monday 15:04"

func (h trialHour) blame(err error) error {
	return fmt.Errorf("in the hour from %s, %s: %w", h.run.Origin.Time.Format(clockLayout), h.treatment, err)
}

func eachHour(hours []trialHour, check func(trialHour) error) error {
	for _, hour := range hours {
		if err := check(hour); err != nil {
			return hour.blame(err)
		}
	}
	return nil
}

// rounding is the share of the peak, or of an hour's energy at the peak, within which two figures are the same.
const rounding = 1e-6

func (s *dispatchedSuite) same(a, b float64) bool {
	return math.Abs(a-b) <= rounding*s.equipment.PeakKW
}

func (s *dispatchedSuite) conserves(h trialHour) error {
	steps, readings := h.run.Steps, h.record.Readings
	drawnKWh := mean(h.record.LoadKW[:steps]) * s.spanOf(steps).Hours()
	riseKWh := readings[steps].StoredKWh - readings[0].StoredKWh
	if usedKWh := h.record.Totals.UsedKWh; !s.same(drawnKWh, usedKWh+riseKWh) {
		return fmt.Errorf("it drew %.6g kWh, but used %.6g kWh and its store rose by %.6g kWh, which leaves %.3g kWh over; "+
			"count each loss as used, from zero at the start, and let a step pass at the load that it began with before moving the load",
			drawnKWh, usedKWh, riseKWh, drawnKWh-usedKWh-riseKWh)
	}
	if !s.equipment.Stores && !s.same(riseKWh, 0) {
		return fmt.Errorf("its stored energy moved by %.6g kWh; say in its equipment that it stores energy, or count all that it draws as used", riseKWh)
	}
	return nil
}

func (s *dispatchedSuite) keepsRange(h trialHour) error {
	slackKW := rounding * s.equipment.PeakKW
	for step, loadKW := range h.record.LoadKW {
		if loadKW > s.equipment.PeakKW+slackKW {
			return fmt.Errorf("the load at step %d is %.6g kW, above the equipment's peak of %.6g kW; limit the load, or state a higher peak",
				step, loadKW, s.equipment.PeakKW)
		}
		if step == 0 {
			continue
		}
		if last := h.record.Readings[step-1]; loadKW < last.LowKW-slackKW || loadKW > last.HighKW+slackKW {
			return fmt.Errorf("the reading at step %d gave the next load a range of %.6g to %.6g kW, but it was %.6g kW; "+
				"state the range that holds once the present step has passed, and keep the load within it", step-1, last.LowKW, last.HighKW, loadKW)
		}
	}
	return nil
}
