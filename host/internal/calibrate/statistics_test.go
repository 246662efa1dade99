package calibrate

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
)

const step = 4

// sine generates offset + amplitude·sin(2πt/period).
func sine(start time.Time, length time.Duration, offset, amplitude, periodSeconds float64) sdk.Segment {
	values := make([]float64, int(length.Seconds())/step)
	for i := range values {
		values[i] = offset + amplitude*math.Sin(2*math.Pi*(float64(i)+0.3)*step/periodSeconds)
	}
	return sdk.Segment{Start: start, Values: values}
}

func TestStatisticsOfASineWave(t *testing.T) {
	got := Describe([]sdk.Segment{sine(time.Time{}, 48*time.Hour, 0, 1, 3600)}, step)
	lag, _ := got.Lag(300)
	for what, pair := range map[string][2]float64{
		"hours":           {got.Hours, 48},
		"mean":            {got.Mean, 0},
		"variance":        {got.Variance, 0.5},
		"lowest quarter":  {got.QuarterShares[0], 1.0 / 3},
		"third quarter":   {got.QuarterShares[2], 1.0 / 6},
		"share up":        {got.ShareUp, 0.5},
		"mileage":         {got.MileagePerHour, 4},
		"share at limit":  {got.ShareAtLimit, 2 * math.Acos(AtLimit) / math.Pi},
		"hourly mean":     {*got.HourlyMeanRMS, 0},
		"autocorrelation": {lag.Autocorrelation, math.Cos(math.Pi / 6)},
		"change":          {lag.RMSChange, math.Sqrt(1 - math.Cos(math.Pi/6))},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 0.002) {
			t.Errorf("the %s is %.4f, want %.4f", what, pair[0], pair[1])
		}
	}
}

func TestNothingIsMeasuredAcrossAGap(t *testing.T) {
	start := time.Date(2020, 7, 16, 0, 30, 0, 0, time.UTC)
	got := Describe([]sdk.Segment{
		sine(start, 80*time.Minute, -1, 0, 1),
		sine(start.Add(2*time.Hour), 90*time.Minute, 0.5, 0, 1),
	}, step)
	if got.MileagePerHour != 0 || slices.ContainsFunc(got.Lags, func(l Lag) bool { return l.RMSChange != 0 }) {
		t.Errorf("two flat stretches have a mileage of %v and the lags %v", got.MileagePerHour, got.Lags)
	}
	if *got.HourlyMeanRMS != 0.5 {
		t.Errorf("the hourly mean is %v, want 0.5 from the one whole clock hour", *got.HourlyMeanRMS)
	}
}
