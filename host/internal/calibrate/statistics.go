// Package calibrate compares signal models with recorded days that they were not fitted to.
package calibrate

import (
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	// HistogramBins divides [-1, 1] evenly. A bin holds its lower edge.
	HistogramBins = 20
	// AtLimit is the size from which the signal counts as being at a limit.
	AtLimit = 0.99

	secondsPerHour = 3600
	// The autocorrelation is taken every lagSeconds up to maxLagSeconds.
	lagSeconds, maxLagSeconds = 60, 1800
)

// Statistics describe a recorded or sampled signal y, which asks the building to draw A + R·y.
type Statistics struct {
	Hours float64 `json:"hours"`
	// QuarterShares is the share of time in [-1, -0.5), [-0.5, 0), [0, 0.5) and [0.5, 1].
	QuarterShares [4]float64 `json:"quarter_shares"`
	Mean          float64    `json:"mean"`
	Variance      float64    `json:"variance"`
	// ShareDown and ShareUp are the shares of time in which the last move went that way.
	ShareDown float64 `json:"share_down"`
	ShareUp   float64 `json:"share_up"`
	// MileagePerHour is the summed size of the moves in an hour.
	MileagePerHour float64 `json:"mileage_per_hour"`
	ShareAtLimit   float64 `json:"share_at_limit"`
	// HourlyMeanRMS is the root mean square of the whole clock hours' means:
	// zero for a signal that is energy neutral in each hour, and nil without a whole hour.
	HourlyMeanRMS *float64 `json:"hourly_mean_rms"`
	// Histogram is the share of time in each of the even bins from -1 to 1.
	Histogram []float64 `json:"histogram"`
	// Lags has one step, and then each minute up to half an hour, as far as the signal reaches.
	Lags []Lag `json:"lags"`
}

// Lag compares the signal with itself some time later.
type Lag struct {
	Seconds         float64 `json:"seconds"`
	Autocorrelation float64 `json:"autocorrelation"`
	// RMSChange is the root mean square of the change over that time.
	RMSChange float64 `json:"rms_change"`
}

// Lag returns the lag within a step of the given one, if there is one.
func (s Statistics) Lag(seconds float64) (Lag, bool) {
	for _, lag := range s.Lags {
		if math.Abs(lag.Seconds-seconds) <= s.Lags[0].Seconds/2 {
			return lag, true
		}
	}
	return Lag{}, false
}

// sums collects statistics over segments. No step, lag or hour reaches across a gap.
type sums struct {
	stepSeconds            float64
	points, total, squares float64
	bins                   [HistogramBins]float64
	atLimit, down, up      float64
	steps, mileage         float64
	hours, hourlySquares   float64
	lags                   []lagSums
}

// lagSums are over the pairs (a, b) of values that lie so many steps apart.
type lagSums struct {
	steps                    int
	pairs, a, b, aa, bb, gap float64
}

func newSums(stepSeconds float64, longestLagSeconds int) *sums {
	s := &sums{stepSeconds: stepSeconds, lags: []lagSums{{steps: 1}}}
	for seconds := lagSeconds; seconds <= longestLagSeconds; seconds += lagSeconds {
		s.lags = append(s.lags, lagSums{steps: max(1, int(math.Round(float64(seconds)/stepSeconds)))})
	}
	s.lags = slices.Compact(s.lags)
	return s
}

// Describe returns the statistics of a signal that has at least one value.
func Describe(signal []sdk.Segment, stepSeconds float64) Statistics {
	return newSums(stepSeconds, maxLagSeconds).add(signal).statistics()
}

func (s *sums) add(signal []sdk.Segment) *sums {
	for _, segment := range signal {
		s.addValues(segment.Values)
		s.addHours(segment)
		for i := range s.lags {
			s.lags[i].add(segment.Values)
		}
	}
	return s
}

func (s *sums) addValues(values []float64) {
	lastMove := 0.0
	for i, y := range values {
		s.points, s.total, s.squares = s.points+1, s.total+y, s.squares+y*y
		// The nudge keeps a level that lies on an edge from being rounded below it.
		s.bins[min(max(int((y+1)*HistogramBins/2+1e-9), 0), HistogramBins-1)]++
		if math.Abs(y) >= AtLimit {
			s.atLimit++
		}
		if i == 0 {
			continue
		}
		move := y - values[i-1]
		s.steps, s.mileage = s.steps+1, s.mileage+math.Abs(move)
		if move != 0 {
			lastMove = move
		}
		if lastMove > 0 {
			s.up++
		} else if lastMove < 0 {
			s.down++
		}
	}
}

func (s *sums) addHours(segment sdk.Segment) {
	for _, hour := range wholeHours(segment, s.stepSeconds) {
		total := 0.0
		for _, y := range hour.Values {
			total += y
		}
		mean := total / float64(len(hour.Values))
		s.hours, s.hourlySquares = s.hours+1, s.hourlySquares+mean*mean
	}
}

// wholeHours returns the clock hours of which a segment has every value.
func wholeHours(segment sdk.Segment, stepSeconds float64) (hours []sdk.Segment) {
	for start := segment.Start.Truncate(time.Hour); ; start = start.Add(time.Hour) {
		from, to := indexAt(segment, start, stepSeconds), indexAt(segment, start.Add(time.Hour), stepSeconds)
		if to > len(segment.Values) {
			return hours
		}
		if from >= 0 && to > from {
			hours = append(hours, sdk.Segment{Start: start, Values: segment.Values[from:to]})
		}
	}
}

// indexAt returns the place of the first value at or after a time, which may lie outside the segment.
func indexAt(segment sdk.Segment, t time.Time, stepSeconds float64) int {
	return int(math.Ceil(t.Sub(segment.Start).Seconds()/stepSeconds - 1e-6))
}

func (l *lagSums) add(values []float64) {
	if len(values) <= l.steps {
		return
	}
	var sumA, sumB, aa, bb, gap float64
	for i, b := range values[l.steps:] {
		a := values[i]
		sumA, sumB, aa, bb, gap = sumA+a, sumB+b, aa+a*a, bb+b*b, gap+(a-b)*(a-b)
	}
	*l = lagSums{l.steps, l.pairs + float64(len(values)-l.steps), l.a + sumA, l.b + sumB, l.aa + aa, l.bb + bb, l.gap + gap}
}

// lag gives a signal that never changes an autocorrelation of one.
func (l lagSums) lag(stepSeconds float64) Lag {
	lag := Lag{Seconds: float64(l.steps) * stepSeconds, Autocorrelation: 1, RMSChange: math.Sqrt(l.gap / l.pairs)}
	if spread := math.Sqrt((l.aa - l.a*l.a/l.pairs) * (l.bb - l.b*l.b/l.pairs)); spread > 0 && l.gap > 0 {
		lag.Autocorrelation = ((l.aa+l.bb-l.gap)/2 - l.a*l.b/l.pairs) / spread
	}
	return lag
}

func (s *sums) statistics() Statistics {
	mean, directed := s.total/s.points, max(s.up+s.down, 1)
	result := Statistics{
		Hours: s.points * s.stepSeconds / secondsPerHour,
		Mean:  mean, Variance: max(0, s.squares/s.points-mean*mean),
		ShareDown: s.down / directed, ShareUp: s.up / directed,
		MileagePerHour: s.mileage / max(s.steps, 1) * secondsPerHour / s.stepSeconds,
		ShareAtLimit:   s.atLimit / s.points,
	}
	for bin, points := range s.bins {
		result.Histogram = append(result.Histogram, points/s.points)
		result.QuarterShares[4*bin/HistogramBins] += points / s.points
	}
	if s.hours > 0 {
		result.HourlyMeanRMS = new(math.Sqrt(s.hourlySquares / s.hours))
	}
	for _, lag := range s.lags {
		if lag.pairs > 1 {
			result.Lags = append(result.Lags, lag.lag(s.stepSeconds))
		}
	}
	return result
}
