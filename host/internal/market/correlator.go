package market

import (
	"math"
	"slices"
)

const (
	window   = 30 // samples in five minutes
	maxShift = 30 // samples in the longest delay
	// flatSquares is a window's summed squared deviation, in R², that is only rounding.
	flatSquares = 1e-10
)

// correlator finds the accuracy and delay parts of PJM's 2012 score. Sums
// slide along the hour, so a window and shift cost a few operations, not thirty.
type correlator struct {
	request, response windowSums
	best              []float64
}

// windowSums describes the window that starts at each sample.
type windowSums struct {
	sum []float64
	// perSpread is 1/√Σ(x − mean)², or 0 for a flat window.
	perSpread []float64
}

func (w *windowSums) measure(x []float64) {
	w.sum, w.perSpread = w.sum[:0], w.perSpread[:0]
	var sum, squares float64
	for i, entering := range x {
		sum, squares = sum+entering, squares+entering*entering
		if i < window-1 {
			continue
		}
		perSpread := 0.0
		if deviation := squares - sum*sum*(1.0/window); deviation > flatSquares {
			perSpread = 1 / math.Sqrt(deviation)
		}
		w.sum, w.perSpread = append(w.sum, sum), append(w.perSpread, perSpread)
		leaving := x[i-window+1]
		sum, squares = sum-leaving, squares-leaving*leaving
	}
}

// accuracyPlusDelay returns the mean, over the windows that start at the first
// samples, of the highest sum of the two parts at any shift.
func (c *correlator) accuracyPlusDelay(request, response []float64, samples int) float64 {
	c.request.measure(request)
	c.response.measure(response)
	windows := min(samples, len(c.request.sum), len(c.response.sum))
	c.best = slices.Grow(c.best[:0], windows)[:windows]
	clear(c.best)
	for shift := range maxShift + 1 {
		delay := min(1, 1-float64(shift-1)/maxShift)
		// Only runs of windows that a perfect accuracy would still improve are visited.
		end := min(windows, len(c.response.sum)-shift)
		for first := 0; first < end; first++ {
			if c.best[first] < 1+delay {
				first = c.tryShift(request, response[shift:], shift, delay, first, end)
			}
		}
	}
	total := 0.0
	for _, best := range c.best {
		total += best
	}
	return total / float64(windows)
}

// tryShift scores a run of windows from first, and returns the window after it.
func (c *correlator) tryShift(request, shifted []float64, shift int, delay float64, first, end int) int {
	products := 0.0
	for k, x := range request[first : first+window-1] {
		products += x * shifted[first+k]
	}
	best, sums, perSpreads := c.best[:end], c.request.sum[:end], c.request.perSpread[:end]
	shiftedSums, shiftedPerSpreads := c.response.sum[shift:][:end], c.response.perSpread[shift:][:end]
	i := first
	for ; i < end && best[i] < 1+delay; i++ {
		products += request[i+window-1] * shifted[i+window-1]
		accuracy := (products - sums[i]*shiftedSums[i]*(1.0/window)) * perSpreads[i] * shiftedPerSpreads[i]
		if perSpreads[i] == 0 {
			accuracy = 1 - math.Abs(slopePerSample(shifted[i:i+window]))
		}
		if accuracy > 0 && accuracy+delay > best[i] {
			best[i] = min(accuracy, 1) + delay
		}
		products -= request[i] * shifted[i]
	}
	return i
}

// slopePerSample returns the regression slope of a window, in R for each sample.
func slopePerSample(x []float64) float64 {
	const middle, squares = (window - 1) / 2.0, window * (window*window - 1) / 12.0
	sum := 0.0
	for k, value := range x {
		sum += (float64(k) - middle) * value
	}
	return sum / squares
}
