package assess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/building"
)

// knownMean is an hourly series whose long-run mean is known exactly.
type knownMean struct {
	hours []float64
	mean  float64
}

// isPlausible allows six standard errors, and 1 % for a lattice's own error.
func (k knownMean) isPlausible(hoursPerBatch int) bool {
	_, mean := centred(k.hours)
	return math.Abs(mean-k.mean) <= 6*StandardError(k.hours, hoursPerBatch)+0.01*math.Abs(k.mean)+1e-9
}

// estimator takes means with control variates: the part of a series' noise
// that moves with a series of known mean is regressed out. The score moves
// with the tracking error, so this cuts its standard error several times over.
type estimator struct {
	// controls are orthonormal and centred, and offsets are their sample means less their true ones.
	controls      [][]float64
	offsets       []float64
	hoursPerBatch int
}

func newEstimator(known []knownMean, hoursPerBatch int) estimator {
	e := estimator{hoursPerBatch: hoursPerBatch}
	for _, series := range known {
		control, sampleMean := centred(series.hours)
		offset, scale := sampleMean-series.mean, floats.Norm(series.hours, 2)
		for i, earlier := range e.controls {
			overlap := floats.Dot(control, earlier)
			floats.AddScaled(control, -overlap, earlier)
			offset -= overlap * e.offsets[i]
		}
		if norm := floats.Norm(control, 2); norm > 1e-6*scale {
			floats.Scale(1/norm, control)
			e.controls, e.offsets = append(e.controls, control), append(e.offsets, offset/norm)
		}
	}
	return e
}

func centred(hours []float64) (deviations []float64, mean float64) {
	deviations, mean = slices.Clone(hours), building.Mean(hours)
	floats.AddConst(-mean, deviations)
	return deviations, mean
}

func (e estimator) mean(hours []float64) (mean, standardError float64) {
	residuals, mean := centred(hours)
	for i, control := range e.controls {
		slope := floats.Dot(residuals, control)
		floats.AddScaled(residuals, -slope, control)
		mean -= slope * e.offsets[i]
	}
	return mean, StandardError(residuals, e.hoursPerBatch)
}

// StandardError returns that of the hours' mean. Neighbouring hours may be correlated, so it is taken over batches.
func StandardError(hours []float64, hoursPerBatch int) float64 {
	var means []float64
	for batch := range slices.Chunk(hours, hoursPerBatch) {
		means = append(means, building.Mean(batch))
	}
	deviations, _ := centred(means)
	return floats.Norm(deviations, 2) / math.Sqrt(float64(len(means)*(len(means)-1)))
}

func (r *Rung) takeSimulated(record *record, estimate estimator, shadowUSDPerMWh float64) {
	series := &record.series
	r.TrackingErrorKW, r.Errors.TrackingErrorKW = estimate.mean(series[absoluteError])
	r.MeanLoadKW, r.Errors.MeanLoadKW = estimate.mean(series[demand])
	r.SquaredErrorKW2, _ = estimate.mean(series[squaredError])
	r.UtilityUSD, _ = estimate.mean(series[utility])
	r.MeanPriceUSDPerMWh, _ = estimate.mean(series[meanPrice])
	squared, _ := estimate.mean(series[squaredPrice])
	r.PriceVariance = max(0, squared-r.MeanPriceUSDPerMWh*r.MeanPriceUSDPerMWh)
	r.ShiftedKW, r.WearUSD = building.Mean(series[shifted]), building.Mean(series[wear])
	r.ObjectiveUSD = r.objectiveUSD(shadowUSDPerMWh)
	if record.hasComfort[0] {
		r.OutsideComfort = new(building.Mean(series[outsideComfort]))
	}
}

func (r *Rung) objectiveUSD(shadowUSDPerMWh float64) float64 {
	return r.Penalty*r.SquaredErrorKW2 - r.UtilityUSD + r.WearUSD + shadowUSDPerMWh*r.MeanLoadKW/1000
}

// takeLoss measures each hour from the tangent to steady utility at the policy's mean load.
func (r *Rung) takeLoss(record *record, estimate estimator, steady building.Steady) {
	point, series := steady.AtLoad(r.MeanLoadKW), &record.series
	for hour, loadKW := range series[demand] {
		series[utilityLoss][hour] = point.TangentUSD(loadKW) - series[utility][hour]
	}
	r.UtilityLossUSD, r.Errors.UtilityLossUSD = estimate.mean(series[utilityLoss])
}

func (r *Rung) takeScores(record *record, estimate estimator) {
	share := func(series int) (float64, float64) {
		mean, standardError := estimate.mean(record.series[series])
		return min(max(mean, 0), 1), standardError
	}
	r.Score, r.Errors.Score = share(score)
	r.CapacityPaid, r.Errors.Paid = share(capacityPaid)
	r.MileagePaid, _ = share(mileagePaid)
	r.ForfeitChance, r.ShortChance = building.Mean(record.series[forfeited]), building.Mean(record.series[short])
}
