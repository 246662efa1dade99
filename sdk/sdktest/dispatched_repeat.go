package sdktest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/regbid/regbid/sdk"
)

// answersRepeat asks in one batch, and backwards, for some hours that were first run singly.
func (s *dispatchedSuite) answersRepeat(all []trialHour) error {
	const remedy = "keep a building's state in its plant, and draw random numbers from its origin's seed and time alone"
	var hours []trialHour
	for i := len(all) - 1; i >= 0; i -= len(all) / 6 {
		hours = append(hours, all[i])
	}
	for _, class := range s.twins {
		runs := make([]sdk.Run, len(hours))
		for i, hour := range hours {
			runs[i] = hour.run
			runs[i].Origin.State = slices.Clone(hour.run.Origin.State)
		}
		records, err := sdk.Drive(s.ctx, class, runs)
		if err != nil {
			return err
		}
		for i, hour := range hours {
			if !slices.Equal(runs[i].Origin.State, hour.run.Origin.State) {
				return errors.New("it changed the state that it was started from; work on a copy")
			}
			if !reflect.DeepEqual(records[i], hour.record) {
				return hour.blame(errors.New("the same origin and set points gave two courses; " + remedy))
			}
		}
	}
	same, err := repeats(s.twins, func(class sdk.Dispatched) ([]sdk.Outlook, error) {
		return sdk.Foresee(s.ctx, class, slices.Concat(s.gateQueries(hours[0]), s.gateQueries(hours[2]), s.gateQueries(hours[4])))
	})
	return unless(same, err, "the same state gave two outlooks; "+remedy)
}

func (s *dispatchedSuite) causal() error {
	origin, steps := s.origins(0, 1)[0], max(s.hourSteps, 4)
	runs, changes := []sdk.Run{s.waveRun(origin, steps)}, []int{1, steps / 3, steps / 2, steps - 1}
	for i, first := range changes {
		run := s.waveRun(origin, steps)
		for step := first; step < steps; step++ {
			run.SetpointsKW[step] = s.equipment.PeakKW * float64(1-2*(i%2))
		}
		runs = append(runs, run)
	}
	records, err := s.drive(runs...)
	if err != nil {
		return err
	}
	for i, first := range changes {
		// The set point of a step first shows in the next step's reading.
		if !slices.Equal(records[i+1].Readings[:first+1], records[0].Readings[:first+1]) {
			return fmt.Errorf("other set points from step %d on changed a reading up to that step; "+
				"let a set point act only when its step has passed, and never look ahead", first)
		}
	}
	return nil
}

const saveRemedy = "save all that a plant's future depends on, and start from the origin's state when it has one"

func (s *dispatchedSuite) resumes(hours []trialHour) error {
	if err := eachHour(hours, func(h trialHour) error {
		if first := h.record.Readings[0]; h.before != nil && !(s.same(first.LoadKW, h.before.LoadKW) && s.same(first.StoredKWh, h.before.StoredKWh)) {
			return fmt.Errorf("it was saved at %.6g kW with %.6g kWh stored, but resumed at %.6g kW with %.6g kWh; %s",
				h.before.LoadKW, h.before.StoredKWh, first.LoadKW, first.StoredKWh, saveRemedy)
		}
		return nil
	}); err != nil {
		return err
	}
	// One building may differ by a rare event that none of its restored copies met.
	var err error
	for building := range 3 {
		if err = s.resumesCourse(s.origins(10*building, 6)); err == nil {
			break
		}
	}
	return err
}

// resumesCourse compares the first origin's two hours in one run with the same hours run apart. A plant that is made
// afresh may draw other random events, so the courses need agree only if the seed does not matter.
func (s *dispatchedSuite) resumesCourse(origins []sdk.Origin) error {
	both := s.waveRun(origins[0], 2*s.hourSteps)
	both.GateStep = s.hourSteps
	whole, err := s.drive(both)
	if err != nil {
		return err
	}
	// From one saved state, only the events still to come can differ with the seed.
	var runs []sdk.Run
	for _, origin := range origins {
		origin.Time, origin.State = origin.Time.Add(s.spanOf(s.hourSteps)), slices.Clone(whole[0].GateState)
		runs = append(runs, sdk.Run{Origin: origin, Steps: s.hourSteps, SetpointsKW: both.SetpointsKW[s.hourSteps:]})
	}
	resumed, err := s.drive(runs...)
	if err != nil {
		return err
	}
	for step, loadKW := range resumed[0].LoadKW {
		wantKW := whole[0].LoadKW[s.hourSteps+step]
		if s.same(loadKW, wantKW) {
			continue
		}
		if slices.ContainsFunc(resumed, func(r sdk.Record) bool { return !reflect.DeepEqual(r, resumed[0]) }) {
			s.notef("it meets other random events once it is restored, so only its load and stored energy were compared across a save")
			return nil
		}
		return fmt.Errorf("at step %d after it was restored it drew %.6g kW, but %.6g kW if it was never stopped; %s", step, loadKW, wantKW, saveRemedy)
	}
	return nil
}
