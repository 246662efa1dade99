package assess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
)

// The series of a record.
const (
	meanSignal = iota
	absoluteSignal
	absoluteError
	squaredError
	meanPrice
	squaredPrice
	demand
	shifted
	utility
	utilityLoss
	wear
	score
	capacityPaid
	mileagePaid
	forfeited
	short
	outsideComfort
	seriesCount
)

// record holds the mean of each series over each simulated hour, path after path.
type record struct {
	series        [seriesCount][]float64
	hoursPerBatch int
	// hasComfort and classes have an entry for each hour. A lone class that is steered by price has its usage kept only if it gives its starts.
	hasComfort []bool
	classes    [][]building.ClassUsage
}

func newRecord(trial *signal.Trial) *record {
	hours := trial.TotalHours(len(trial.Paths))
	r := &record{hoursPerBatch: trial.HoursPerBatch(), hasComfort: make([]bool, hours), classes: make([][]building.ClassUsage, hours)}
	for i := range r.series {
		r.series[i] = make([]float64, hours)
	}
	return r
}

func (r *record) setFollowing(hour int, signal []float64, f market.Following) {
	var sumY, sumAbsY float64
	for _, y := range signal {
		sumY, sumAbsY = sumY+y, sumAbsY+math.Abs(y)
	}
	s, steps, intervals := &r.series, float64(len(signal)), float64(f.Intervals)
	s[meanSignal][hour], s[absoluteSignal][hour] = sumY/steps, sumAbsY/steps
	s[absoluteError][hour], s[squaredError][hour] = f.TrackingErrorKW, f.SquaredErrorKW2
	s[score][hour], s[capacityPaid][hour], s[mileagePaid][hour] = f.Score, f.CapacityPaid, f.MileagePaid
	s[forfeited][hour], s[short][hour] = float64(f.Forfeited)/intervals, float64(f.Short)/intervals
}

func (r *record) setPriced(hour int, trace *sdk.Trace, first, steps int) {
	s, prices := &r.series, trace.PricesUSDPerMWh[first:][:steps]
	s[meanPrice][hour], s[squaredPrice][hour] = building.Mean(prices), floats.Dot(prices, prices)/float64(steps)
	s[demand][hour], s[utility][hour] = building.Mean(trace.DemandKW[first:][:steps]), building.Mean(trace.UtilityUSDPerH[first:][:steps])
	if len(trace.OutsideComfort) > 0 {
		s[outsideComfort][hour], r.hasComfort[hour] = building.Mean(trace.OutsideComfort[first:][:steps]), true
	}
}

// usage returns each class's sums over all the hours.
func (r *record) usage() []building.ClassUsage {
	var total []building.ClassUsage
	for _, classes := range r.classes {
		total = building.AddUsage(total, classes)
	}
	return total
}
