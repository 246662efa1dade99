package market

import "math"

// Following is how well an hour was followed, and what that earns.
type Following struct {
	TrackingErrorKW, SquaredErrorKW2 float64
	Score                            float64
	// CapacityPaid and MileagePaid are the parts of each credit that are kept.
	CapacityPaid, MileagePaid float64
	// Of the Intervals, Forfeited earned nothing and Short scored below the market's minimum.
	Intervals, Forfeited, Short int
}

// Measure scores the hour that a signal and a load begin with, as [Scorer.Hour] does.
// The tracking error is that of each step's signal and the next load.
func (s *Scorer) Measure(signal, loadKW []float64) (f Following) {
	steps := int(math.Round(3600 / s.StepSeconds))
	var absolute, squared float64
	nextLoadKW := loadKW[1:][:steps]
	for step, y := range signal[:steps] {
		e := nextLoadKW[step] - s.EnergyKW - s.ReserveKW*y
		absolute, squared = absolute+math.Abs(e), squared+e*e
	}
	f.TrackingErrorKW, f.SquaredErrorKW2 = absolute/float64(steps), squared/float64(steps)

	scores := s.Hour(signal, loadKW)
	f.Intervals = len(scores)
	weight := 1 / float64(len(scores))
	for _, score := range scores {
		capacity, mileage := s.Paid(score)
		f.Score, f.CapacityPaid, f.MileagePaid = f.Score+weight*score, f.CapacityPaid+weight*capacity, f.MileagePaid+weight*mileage
		if s.Metered && s.Forfeits(score) {
			f.Forfeited++
		}
		if score < s.MinScore {
			f.Short++
		}
	}
	return f
}
