package sdktest

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

func (s *suite) signal() {
	if len(s.options.History) > 0 {
		s.signalFrom(s.options.History)
		return
	}
	s.variant = " (no history)"
	s.signalFrom(nil)
	s.variant = " (generated history)"
	s.signalFrom(generatedHistory(s.options.StepSeconds))
}

func (s *suite) signalFrom(history []sdk.Segment) {
	var twins [2]sdk.SignalModel
	err := unpanicked(func() (err error) {
		twins, err = build(s, s.component.NewSignal, sdk.Config{History: history})
		return err
	})
	if err != nil && len(history) == 0 {
		// Later lines are a served plugin's output.
		if cause, _, _ := strings.Cut(err.Error(), "\n"); strings.Contains(strings.ToLower(cause), "history") {
			s.notef("it says that it needs history, so it was checked only with some")
			return
		}
		err = fmt.Errorf("if it needs history, it must say so in its error; it said: %w", err)
	}
	if s.check(madeCheck, func() error { return err }) {
		(&signalSuite{suite: s, twins: twins, model: twins[0]}).run()
	}
}

// generatedHistory returns two stretches of a clipped, randomly driven swing.
func generatedHistory(stepSeconds float64) []sdk.Segment {
	const steps = 20_000
	start := time.Date(2020, 1, 6, 0, 0, 0, 0, time.UTC)
	later := start.Add(time.Duration(2 * steps * stepSeconds * float64(time.Second)))
	return []sdk.Segment{{Start: start, Values: swing(1, steps)}, {Start: later, Values: swing(2, steps)}}
}

func swing(seed uint64, steps int) []float64 {
	random, path := rand.New(draw.New(seed)), make([]float64, steps)
	var y, speed float64
	for i := range path {
		speed = 0.85*speed - 0.004*y + 0.018*random.NormFloat64()
		y += speed
		path[i] = max(-1, min(1, y))
	}
	return path
}

type signalSuite struct {
	*suite
	twins   [2]sdk.SignalModel
	model   sdk.SignalModel
	chain   sdk.Chain
	samples [][]float64
}

func (s *signalSuite) run() {
	if !s.check("the chain's rows sum to one, with one recurrent class", s.validChain) {
		return
	}
	hasSamples := s.check("samples have the size asked for and lie in [-1, 1]", func() (err error) {
		s.samples, err = s.sample(1, 48, 1500)
		return err
	})
	if hasSamples && s.check("a seed gives the same samples, and another gives others", s.seedsRepeat) {
		s.check("samples match the chain", s.samplesMatchChain)
	}
	if !s.check("states are found from the past alone", s.statesAreCausal) || !hasSamples {
		return
	}
	s.check("states have the signal's value", s.statesFollowSignal)
	if s.report.Err() == nil {
		checkConcurrent(s.suite, func(i int) ([][]int, error) {
			paths, err := s.sample(uint64(i), 4, 1500)
			if err != nil {
				return nil, err
			}
			return s.states(paths)
		})
	}
}

func (s *signalSuite) validChain() (err error) {
	if s.chain, err = s.model.Chain(s.ctx); err != nil {
		return err
	}
	if err := s.chain.Validate(); err != nil {
		return err
	}
	same, err := repeats(s.twins, func(m sdk.SignalModel) (sdk.Chain, error) { return m.Chain(s.ctx) })
	return unless(same, err, "the same settings and history gave two chains; fix any seed, and do not depend on the order of a map")
}

func (s *signalSuite) sample(seed uint64, count, steps int) ([][]float64, error) {
	paths, err := s.model.Sample(s.ctx, sdk.SampleRequest{Seed: seed, Paths: count, Steps: steps})
	if err != nil {
		return nil, err
	}
	if len(paths) != count {
		return nil, fmt.Errorf("it gave %d paths when asked for %d; give as many as the request says", len(paths), count)
	}
	for _, path := range paths {
		if len(path) != steps {
			return nil, fmt.Errorf("a path has %d steps when %d were asked for; give as many as the request says", len(path), steps)
		}
		if i := slices.IndexFunc(path, func(y float64) bool { return !(math.Abs(y) <= 1) }); i >= 0 {
			return nil, fmt.Errorf("a path has the value %v at step %d; keep values in [-1, 1]", path[i], i)
		}
	}
	return paths, nil
}

func (s *signalSuite) seedsRepeat() error {
	same, err := repeats(s.twins, func(m sdk.SignalModel) ([][]float64, error) {
		return m.Sample(s.ctx, sdk.SampleRequest{Seed: math.MaxUint64, Paths: 4, Steps: 500})
	})
	if err != nil || !same {
		return unless(same, err, "one seed gave different paths; draw every random number from the request's seed")
	}
	if slices.Min(s.chain.Values) == slices.Max(s.chain.Values) {
		return nil
	}
	other, err := s.sample(2, len(s.samples), len(s.samples[0]))
	differs := func(path []float64) bool { return !slices.Equal(path, s.samples[0]) }
	return cmp.Or(
		unless(!reflect.DeepEqual(other, s.samples), err, "two seeds gave the same paths; seed the random numbers from the request"),
		unless(slices.ContainsFunc(s.samples, differs), nil, "all paths of a request are the same; give each its own random numbers"))
}

func (s *signalSuite) states(paths [][]float64) ([][]int, error) {
	lent := make([][]float64, len(paths))
	for i, path := range paths {
		lent[i] = slices.Clone(path)
	}
	states, err := s.model.States(s.ctx, lent)
	if err := unless(reflect.DeepEqual(lent, paths), err, "it changed the paths that it was given; work on a copy"); err != nil {
		return nil, err
	}
	if len(states) != len(paths) {
		return nil, fmt.Errorf("it gave states for %d of %d paths; give them for each", len(states), len(paths))
	}
	for i, path := range states {
		if len(path) != len(paths[i]) {
			return nil, fmt.Errorf("it gave %d states for a path of %d points; give one for each", len(path), len(paths[i]))
		}
		if j := slices.IndexFunc(path, func(state int) bool { return state < 0 || state >= len(s.chain.Values) }); j >= 0 {
			return nil, fmt.Errorf("it gave state %d for the value %.4g, but the chain's states run from 0 to %d; "+
				"a recorded signal may take any value in [-1, 1]", path[j], paths[i][j], len(s.chain.Values)-1)
		}
	}
	return states, nil
}

// statesAreCausal cuts a path short at many points. Like a real signal, the
// path jumps, rests at the limits and keeps to no grid.
func (s *signalSuite) statesAreCausal() error {
	path := slices.Concat([]float64{0.2, -0.3}, swing(3, 150), []float64{1, 1, 1, -1, -1, 0, 0, 0, 0.5}, swing(4, 150))
	whole, err := s.states([][]float64{path})
	if err != nil {
		return err
	}
	var beginnings [][]float64
	for length := 1; length < len(path); length += 2 {
		beginnings = append(beginnings, path[:length])
	}
	parts, err := s.states(beginnings)
	for _, part := range parts {
		for step, state := range part {
			if state != whole[0][step] {
				return fmt.Errorf("point %d of a path has state %d, but state %d when the path ends at point %d; "+
					"find a state from that point and earlier ones of the same path alone", step, whole[0][step], state, len(part)-1)
			}
		}
	}
	return err
}

func (s *signalSuite) statesFollowSignal() error {
	states, err := s.states(s.samples[:16])
	var misses, squares float64
	for i, path := range states {
		for step, state := range path {
			y, value := s.samples[i][step], s.chain.Values[state]
			if s.chain.Exact && !(math.Abs(y-value) <= 1e-9) {
				return fmt.Errorf("the sampled value %.6g was given state %d, whose value is %.6g; "+
					"number the states as the chain does", y, state, value)
			}
			misses, squares = misses+(y-value)*(y-value), squares+y*y
		}
	}
	return unless(misses <= squares/2, err, "the values of the states are far from the sampled signal; number the states as the chain does")
}
