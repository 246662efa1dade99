package generate

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// SignalStep is RegD's.
const SignalStep = 2 * time.Second

// Signal returns a fast regulation signal for [from, to). It is a damped
// oscillator driven by noise and cut off at ±1: so it moves smoothly, returns
// to zero on average, and rests at a limit for minutes at a time.
func Signal(from, to time.Time, seed uint64) marketdata.Signal {
	const (
		pull     = 8e-4 // on the speed, for each unit of level
		friction = 0.075
		spread   = 0.78 // the standard deviation before the cut
	)
	random := rand.New(rand.NewPCG(seed, signalStream))
	kick := spread * math.Sqrt(2*friction*pull)
	values := make([]float64, to.Sub(from)/SignalStep)
	var level, speed float64
	for i := range values {
		speed += kick*random.NormFloat64() - friction*speed - pull*level
		level += speed
		values[i] = math.Round(1e4*min(max(level, -1), 1)) / 1e4
	}
	return marketdata.Signal{Name: SignalName, Segments: []marketdata.Segment{{Start: from.UTC(), Step: SignalStep, Values: values}}}
}
