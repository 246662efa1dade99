package signal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// tickSeconds is the process's own step. Other steps are read from straight lines between its ticks.
	tickSeconds = 4
	// settlingTicks pass before a path begins, so that it begins in the long-run distribution.
	settlingTicks = 450
	// The chain to plan on is counted from this many steps, in as many paths.
	regdPlanningSteps, regdPlanningPaths = 400_000, 4
)

func regd() sdk.Component {
	return sdk.Component{
		Name: "regd", Version: version,
		Summary:   "a generated signal that is as hard to follow as PJM's RegD of July 2020; needs no history",
		Settings:  []sdk.Setting{levelsSetting()},
		NewSignal: newRegD,
	}
}

// regdProcess is y = clip(bias + swing + trend − pull·energy). The swing is a damped oscillator that
// is driven by noise in calm and rough spells. The trend is a fading mean of the swing, and the energy
// one of y itself: that feedback makes the signal roughly energy neutral, as PJM's controller does.
type regdProcess struct {
	bias float64
	// The swing's speed keeps inertia of itself at each tick, and is drawn back by spring times the swing.
	inertia, spring, noise float64
	// In each spell, of a random length, the noise is scaled by exp(roughness·N(0, 1)).
	roughness, spellSeconds float64
	trendGain, trendSeconds float64
	pull, energySeconds     float64
}

// july2020 was fitted to the statistics of ten days, but for spellSeconds. TestRefitRegD repeats the fit.
var july2020 = regdProcess{
	bias: 0.164, inertia: 0.754, spring: 0.0481, noise: 0.00785, roughness: 0.491, spellSeconds: 60,
	trendGain: 58.3, trendSeconds: 338, pull: 2.05, energySeconds: 1990,
}

// ticks fills a path with the process's own steps.
func (p regdProcess) ticks(stream *draw.Stream, path []float64) {
	random := rand.New(stream)
	trendRate, energyRate := tickSeconds/p.trendSeconds, tickSeconds/p.energySeconds
	var speed, swing, trend, noise float64
	// The energy starts where it balances the bias, and a spell starts at once.
	energy, spellTicks := p.bias/(1+p.pull), 0
	for tick := -settlingTicks; tick < len(path); tick++ {
		if spellTicks--; spellTicks < 0 {
			noise = p.noise * math.Exp(p.roughness*random.NormFloat64())
			spellTicks = int(random.ExpFloat64() * p.spellSeconds / tickSeconds)
		}
		speed = p.inertia*speed - p.spring*swing + noise*random.NormFloat64()
		swing += speed
		trend += trendRate * (p.trendGain*swing - trend)
		y := p.bias + swing + trend - p.pull*energy
		if math.Abs(y) > 1 {
			y = math.Copysign(1, y)
		}
		energy += energyRate * (y - energy)
		if tick >= 0 {
			path[tick] = y
		}
	}
}

type regdModel struct {
	*chainModel
	// stepTicks is the length of a step.
	stepTicks float64
}

func newRegD(_ context.Context, config sdk.Config) (sdk.SignalModel, error) {
	g := grid{config.Settings.Integer("levels")}
	model := &regdModel{stepTicks: config.StepSeconds / tickSeconds}
	var err error
	if model.chainModel, err = fitByCounting(model.planningHistory(), g, 2*g.levels, nil); err != nil {
		return nil, err
	}
	// What the counting smoothed is about the generated paths, and of no use to the user.
	model.chain.Exact, model.chain.Notes = false, []string{"the signal is generated to resemble PJM's RegD of July 2020, and is not a recording"}
	if len(config.History) > 0 {
		model.chain.Notes = append(model.chain.Notes, `the signal model "regd" ignores the history; to follow that, use the plugin "bootstrap"`)
	}
	return model, nil
}

// planningHistory reads each generated path from every tick of its first step, so that long steps cost no more than short ones.
func (m *regdModel) planningHistory() (history []sdk.Segment) {
	phases := max(1, int(m.stepTicks))
	steps := max(2, regdPlanningSteps/regdPlanningPaths/phases)
	ticks := make([]float64, m.ticksIn(steps)+phases)
	for path := range regdPlanningPaths {
		july2020.ticks(draw.New(uint64(path)), ticks)
		for phase := range phases {
			history = append(history, sdk.Segment{Values: m.read(ticks[phase:], steps)})
		}
	}
	return history
}

func (m *regdModel) ticksIn(steps int) int { return int(float64(steps)*m.stepTicks) + 2 }

func (m *regdModel) read(ticks []float64, steps int) []float64 {
	path := make([]float64, steps)
	for step := range path {
		at := float64(step) * m.stepTicks
		tick := int(at)
		path[step] = ticks[tick]
		if part := at - float64(tick); part > 0 {
			path[step] = clip(ticks[tick] + part*(ticks[tick+1]-ticks[tick]))
		}
	}
	return path
}

func (m *regdModel) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	paths, ticks := make([][]float64, request.Paths), make([]float64, m.ticksIn(request.Steps))
	for i := range paths {
		july2020.ticks(draw.New(request.Seed, uint64(i)), ticks)
		paths[i] = m.read(ticks, request.Steps)
	}
	return paths, nil
}
