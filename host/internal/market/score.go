package market

import "math"

// Formula is a way to score following.
type Formula string

// PJM's two formulas, and ERCOT's.
const (
	// Precision is max(0, 1 − mean|response − request|/(mean|request|/2 + R/2)).
	Precision Formula = "precision"
	// Composite is the mean of accuracy, delay and 1 − mean|response − request|/mean|request|.
	Composite Formula = "composite"
	// Deviation is 1 where the interval's mean load is near enough to its mean target, and otherwise 0.
	Deviation Formula = "deviation"
)

// SampleSeconds is the time between the samples that are scored.
const SampleSeconds = 10

// LookAheadSeconds returns how far past an interval its score reads.
func (t Terms) LookAheadSeconds() int {
	if t.Formula == Composite {
		return (window + maxShift) * SampleSeconds
	}
	return SampleSeconds
}

// Scorer scores one bid's hours. It keeps its buffers, and is for one goroutine.
type Scorer struct {
	Terms
	EnergyKW, ReserveKW, StepSeconds float64

	request, response []float64
	scores            []float64
	correlator        correlator
}

// Hour returns the score of each interval of an hour, valid until the next call.
// signal[k] holds from step k, and loadKW[k] is the load as that step begins.
// Both start with the hour, and should run on for LookAheadSeconds; where they
// end sooner, the last windows and shifts are left out.
func (s *Scorer) Hour(signal, loadKW []float64) []float64 {
	s.request, s.response = s.request[:0], s.response[:0]
	stepsPerSample, perKW := SampleSeconds/s.StepSeconds, 1/s.ReserveKW
	for i := range (3600 + s.LookAheadSeconds()) / SampleSeconds {
		step := int(float64(i)*stepsPerSample + 1e-9)
		if step < len(signal) {
			s.request = append(s.request, signal[step])
		}
		if step < len(loadKW) {
			s.response = append(s.response, (loadKW[step]-s.EnergyKW)*perKW)
		}
	}
	samples := s.IntervalSeconds / SampleSeconds
	s.scores = s.scores[:0]
	for first := 0; first < 3600/SampleSeconds; first += samples {
		s.scores = append(s.scores, s.interval(s.request[first:], s.response[first:], samples))
	}
	return s.scores
}

// interval scores the first samples of a request and a response, both in units of R.
func (s *Scorer) interval(request, response []float64, samples int) float64 {
	if s.Formula == Deviation {
		return s.deviation(request[:samples], response)
	}
	meanRequest := 0.0
	for _, x := range request[:samples] {
		meanRequest += math.Abs(x)
	}
	meanRequest /= float64(samples)
	// Ten seconds of latency are forgiven: the better of the two shifts counts.
	meanError := min(meanDistance(request[:samples], response), meanDistance(request[:samples], response[1:]))
	precision := s.precision(meanError, meanRequest)
	if s.Formula == Precision {
		return precision
	}
	return (s.correlator.accuracyPlusDelay(request, response, samples) + precision) / 3
}

func (t Terms) precision(meanError, meanRequest float64) float64 {
	switch {
	case t.Formula == Precision:
		return max(0, 1-meanError/(0.5*meanRequest+0.5))
	case meanError > 0:
		return max(0, 1-meanError/meanRequest)
	}
	return 1
}

func meanDistance(a, b []float64) float64 {
	a = a[:min(len(a), len(b))]
	sum := 0.0
	for i, x := range a {
		sum += math.Abs(x - b[i])
	}
	return sum / float64(len(a))
}
