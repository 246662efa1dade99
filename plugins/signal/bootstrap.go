package signal

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	minWholeHours = 2
	// bridgeShare is the part of an hour over which the jump across a gap is spread.
	bridgeShare = 1.0 / 12
	// joinLevels is the grid on which two hours must begin alike to stand in for each other.
	joinLevels = 100
)

func bootstrap() sdk.Component {
	return sdk.Component{
		Name: "bootstrap", Version: version,
		Summary:   "whole recorded hours, drawn at random; plans on the markov chain; needs history",
		Settings:  []sdk.Setting{levelsSetting()},
		NewSignal: newBootstrap,
	}
}

// bootstrapModel is a matched block bootstrap. Joining hours at random would
// add a jump that no ISO sends, so the recorded hours form a ring, and a path
// leaves it only for an hour that begins as the next one would have. Every
// hour stays equally likely at every place in a path.
type bootstrapModel struct {
	*chainModel
	hourSteps int
	ring      []float64
	// alike lists, for each hour, those that begin at its level and direction.
	alike [][]int
}

func newBootstrap(_ context.Context, config sdk.Config) (sdk.SignalModel, error) {
	planner, err := fitMarkov(config)
	if err != nil {
		return nil, err
	}
	model := &bootstrapModel{chainModel: planner, hourSteps: max(1, int(math.Round(secondsPerHour/config.StepSeconds)))}
	runs, leftOut := wholeHours(config, model.hourSteps)
	model.ring = joinRuns(runs, int(bridgeShare*float64(model.hourSteps)))
	if hours := len(model.ring) / model.hourSteps; hours < minWholeHours {
		return nil, fmt.Errorf("bootstrap needs %d whole clock hours without a gap, but the history has %d; "+
			`import more of the signal, or use the plugin "markov"`, minWholeHours, hours)
	}
	model.alike = matchHours(model.ring, model.hourSteps)
	model.chain.Exact = false
	if leftOut > 0 {
		model.chain.Notes = append(model.chain.Notes, fmt.Sprintf("%.4g min of the history lie outside whole clock hours, "+
			"and are never drawn", float64(leftOut)*config.StepSeconds/60))
	}
	if len(runs) > 1 {
		model.chain.Notes = append(model.chain.Notes, fmt.Sprintf("the history's whole hours lie in %d stretches; "+
			"where one follows another, the jump is spread over %g min", len(runs), 60*bridgeShare))
	}
	return model, nil
}

// wholeHours cuts each segment down to whole clock hours, and counts the values that it drops.
func wholeHours(config sdk.Config, hourSteps int) (runs [][]float64, leftOut int) {
	for _, segment := range config.History {
		// An hour that begins less than a step before the segment has all its values.
		late := segment.Start.Sub(segment.Start.Truncate(time.Hour)).Seconds()
		skipped := 0
		if late >= config.StepSeconds {
			skipped = min(int(math.Ceil((secondsPerHour-late)/config.StepSeconds-1e-9)), len(segment.Values))
		}
		kept := (len(segment.Values) - skipped) / hourSteps * hourSteps
		if kept > 0 {
			runs = append(runs, segment.Values[skipped:skipped+kept])
		}
		leftOut += len(segment.Values) - kept
	}
	return runs, leftOut
}

// joinRuns makes a ring in which each run is followed by the one that begins nearest to its end.
func joinRuns(runs [][]float64, bridgeSteps int) (ring []float64) {
	var starts []int
	for left, next := slices.Clone(runs), 0; len(left) > 0; {
		starts, ring = append(starts, len(ring)), append(ring, left[next]...)
		left, next = slices.Delete(left, next, next+1), 0
		end := ring[len(ring)-1]
		for i, run := range left {
			if math.Abs(run[0]-end) < math.Abs(left[next][0]-end) {
				next = i
			}
		}
	}
	for _, start := range starts {
		jump := ring[(start+len(ring)-1)%len(ring)] - ring[start]
		for i := range bridgeSteps {
			ring[start+i] = clip(ring[start+i] + jump*(1-float64(i+1)/float64(bridgeSteps)))
		}
	}
	return ring
}

func matchHours(ring []float64, hourSteps int) [][]int {
	states := grid{joinLevels}.states(ring)
	byState := map[int][]int{}
	alike := make([][]int, len(ring)/hourSteps)
	for hour := range alike {
		byState[states[hour*hourSteps]] = append(byState[states[hour*hourSteps]], hour)
	}
	for hour := range alike {
		alike[hour] = byState[states[hour*hourSteps]]
	}
	return alike
}

// Sample ends each path with an hour's end, so that a warm-up takes the broken hour.
func (m *bootstrapModel) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	paths := make([][]float64, request.Paths)
	for i := range paths {
		stream := draw.New(request.Seed, uint64(i))
		pick := func(choices int) int { return int(stream.Float64() * float64(choices)) }
		path := make([]float64, 0, request.Steps)
		skipped := (m.hourSteps - request.Steps%m.hourSteps) % m.hourSteps
		for hour := pick(len(m.alike)); len(path) < request.Steps; skipped = 0 {
			path = append(path, m.ring[hour*m.hourSteps+skipped:(hour+1)*m.hourSteps]...)
			choices := m.alike[(hour+1)%len(m.alike)]
			hour = choices[pick(len(choices))]
		}
		paths[i] = path
	}
	return paths, nil
}
