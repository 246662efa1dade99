package sdktest

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/regbid/regbid/sdk"
)

type applianceSuite struct {
	*suite
	twins [2]sdk.Appliance
	// The plan at the middle price, at which half of the occupants would start.
	plan            sdk.Plan
	middleUSDPerMWh float64
}

func (s *suite) appliance() {
	a := &applianceSuite{suite: s, middleUSDPerMWh: s.options.Utility.PriceUSDPerMWh(0.5)}
	if !s.check(madeCheck, func() (err error) {
		a.twins, err = build(s, s.component.NewAppliance, sdk.Config{Utility: s.options.Utility})
		return err
	}) || !s.check("its plan is sound at every price", a.validPlans) {
		return
	}
	if a.plan.Exact {
		s.notef("its plan is exact, so the host never steps it, and neither did the check")
		return
	}
	if !s.check("loads and flows are finite, in range and one a building", a.validFlows) ||
		!s.check("a seed gives the same course", a.seedsRepeat) {
		return
	}
	s.check("a building does not depend on the rest of its batch", a.independent)
	s.check("a saved building resumes with its load", a.resumes)
	s.check("load falls with price", a.responds)
	s.check("buildings begin in the steady state", a.beginsSteady)
	checkConcurrent(s, func(i int) ([]sdk.Trace, error) { return a.follow(a.twins[0], seeds(10*i, 4), a.feedback(), 300) })
}

func (s *applianceSuite) validPlans() (err error) {
	if s.plan, err = s.twins[0].Plan(s.ctx, s.middleUSDPerMWh); err != nil {
		return err
	}
	for _, share := range []float64{0.5, 1, 0.8, 0.2, 0} {
		price := s.options.Utility.PriceUSDPerMWh(share)
		plan, err := s.twins[1].Plan(s.ctx, price)
		if err == nil {
			err = plan.Validate()
		}
		if err != nil {
			return fmt.Errorf("at %.4g $/MWh: %w", price, err)
		}
		if share == 0.5 && !reflect.DeepEqual(plan, s.plan) {
			return fmt.Errorf("the same settings gave two plans at %.4g $/MWh; fix the seed of any simulation in it", price)
		}
		model := func(p sdk.Plan) [3]float64 { return [3]float64{p.PowerKW, p.MaxStartsPerMin, p.MeanRunMin} }
		if plan.Exact != s.plan.Exact || plan.Exact && model(plan) != model(s.plan) {
			return fmt.Errorf("the plan is exact, yet differs between %.4g and %.4g $/MWh; an exact plan holds at every price",
				price, s.middleUSDPerMWh)
		}
	}
	return nil
}

func seeds(first, count int) []uint64 {
	list := make([]uint64, count)
	for i := range list {
		list[i] = math.MaxUint64 - uint64(first+i)*0x9e3779b97f4a7c15
	}
	return list
}

// constant returns a policy that ignores the load. Policies here have two signal states.
func constant(priceUSDPerMWh float64) sdk.Policy {
	return sdk.Policy{StepKW: 1, SignalStates: 2, PricesUSDPerMWh: []float64{priceUSDPerMWh, priceUSDPerMWh}}
}

// feedback returns a policy that rises with the load and reaches both ends of the range.
func (s *applianceSuite) feedback() sdk.Policy {
	top := s.options.Utility.MaxUSDPerMWh
	return sdk.Policy{StepKW: s.plan.CapacityKW() / 3, SignalStates: 2, PricesUSDPerMWh: []float64{0, top / 2, 0, top, top / 2, top}}
}

// follow starts buildings at the middle price, and runs them under a signal that alternates slowly.
func (s *applianceSuite) follow(class sdk.Appliance, seeds []uint64, policy sdk.Policy, steps int) (traces []sdk.Trace, err error) {
	err = s.withFleet(class, sdk.StartRequest{Seeds: seeds}, func(fleet sdk.Fleet) error {
		traces, err = sdk.Follow(s.ctx, fleet, course(policy, len(seeds), steps))
		return err
	})
	return traces, err
}

func course(policy sdk.Policy, buildings, steps int) sdk.Course {
	states := make([]int, steps)
	for step := range states {
		states[step] = step / 25 % 2
	}
	return sdk.Course{Policies: []sdk.Policy{policy}, SignalStates: slices.Repeat([][]int{states}, buildings)}
}

func (s *applianceSuite) withFleet(class sdk.Appliance, request sdk.StartRequest, use func(sdk.Fleet) error) error {
	request.PriceUSDPerMWh = s.middleUSDPerMWh
	fleet, err := class.Start(s.ctx, request)
	if err != nil {
		return err
	}
	if err := use(fleet); err != nil {
		_ = fleet.Close()
		return err
	}
	return fleet.Close()
}

// validFlows also steps by hand, as the host does when a building has several classes.
func (s *applianceSuite) validFlows() error {
	const buildings, steps = 3, 100
	followed, err := s.follow(s.twins[0], seeds(0, buildings), s.feedback(), steps)
	if err != nil {
		return err
	}
	return s.withFleet(s.twins[0], sdk.StartRequest{Seeds: seeds(0, buildings)}, func(fleet sdk.Fleet) error {
		stepsOnly := struct{ sdk.Fleet }{fleet}
		stepped, err := sdk.Follow(s.ctx, stepsOnly, course(s.feedback(), buildings, steps))
		if _, isFollower := fleet.(sdk.Follower); err != nil || !isFollower {
			return err
		}
		return unless(slices.EqualFunc(stepped, followed, nearlyEqual), nil,
			"a course followed in one call differs from the same steps taken singly; "+seedRemedy)
	})
}

// nearlyEqual allows for another language's rounding of the interpolated price.
func nearlyEqual(a, b sdk.Trace) bool {
	flat := func(t sdk.Trace) []float64 {
		return slices.Concat(t.LoadKW, t.PricesUSDPerMWh, t.UtilityUSDPerH, t.DemandKW, t.OutsideComfort, t.StartsPerH)
	}
	return slices.EqualFunc(flat(a), flat(b), func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*(1+math.Abs(x)) })
}

const seedRemedy = "draw a building's random numbers from its own seed alone"

func (s *applianceSuite) seedsRepeat() error {
	var traces []sdk.Trace
	same, err := repeats(s.twins, func(class sdk.Appliance) (_ []sdk.Trace, err error) {
		traces, err = s.follow(class, seeds(0, 8), s.feedback(), 300)
		return traces, err
	})
	if err != nil || !same {
		return unless(same, err, "the same seeds and prices gave different courses; "+seedRemedy)
	}
	other, err := s.follow(s.twins[0], seeds(100, 8), s.feedback(), 300)
	if err == nil && reflect.DeepEqual(other, traces) {
		s.notef("other seeds gave the same course, so its figures will show no noise; if it draws at random, %s", seedRemedy)
	}
	return err
}

func (s *applianceSuite) independent() error {
	batch, err := s.follow(s.twins[0], seeds(0, 4), s.feedback(), 300)
	if err != nil {
		return err
	}
	part, err := s.follow(s.twins[0], seeds(2, 2), s.feedback(), 300)
	return unless(reflect.DeepEqual(part, batch[2:]), err, "a building's course changes with its place in the batch; "+seedRemedy)
}

func (s *applianceSuite) resumes() error {
	const buildings = 8
	request := sdk.StartRequest{Seeds: seeds(50, buildings)}
	var savedKW []float64
	if err := s.withFleet(s.twins[0], sdk.StartRequest{Seeds: seeds(0, buildings)}, func(fleet sdk.Fleet) (err error) {
		if _, err = sdk.Follow(s.ctx, fleet, course(constant(0), buildings, 50)); err != nil {
			return err
		}
		savedKW = slices.Clone(fleet.LoadKW())
		request.States, err = fleet.Save(s.ctx)
		return unless(len(request.States) == buildings, err, "Save must give one state for each building")
	}); err != nil {
		return err
	}
	return s.withFleet(s.twins[1], request, func(fleet sdk.Fleet) error {
		if !nearlyEqual(sdk.Trace{LoadKW: savedKW}, sdk.Trace{LoadKW: fleet.LoadKW()}) {
			return fmt.Errorf("buildings were saved at %.6g kW but resumed at %.6g kW; start from the request's states when it has any",
				savedKW, fleet.LoadKW())
		}
		_, err := sdk.Follow(s.ctx, fleet, course(s.feedback(), buildings, 10))
		return err
	})
}
