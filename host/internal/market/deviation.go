package market

import "math"

// deviation is ERCOT's test of an interval: 1 if mean consumption is within the tolerance of the mean set point, and
// otherwise 0. Request and response are in units of R. A pair with a NaN is left out, and with none left so is the score.
func (s *Scorer) deviation(request, response []float64) float64 {
	var asked, given, pairs float64
	for i, x := range request[:min(len(request), len(response))] {
		if !math.IsNaN(x + response[i]) {
			asked, given, pairs = asked+x, given+response[i], pairs+1
		}
	}
	if pairs == 0 {
		return math.NaN()
	}
	setpointKW, floorKW := s.EnergyKW+s.ReserveKW*asked/pairs, assumedToleranceOfReserve*s.ReserveKW
	if s.ToleranceKW != nil {
		floorKW = *s.ToleranceKW
	}
	if s.ReserveKW*math.Abs(given-asked)/pairs <= max(s.TolerancePart*math.Abs(setpointKW), floorKW) {
		return 1
	}
	return 0
}
