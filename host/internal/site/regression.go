package site

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// The inputs of the regression: first those of the load, then those of the weather.
const (
	loadInputs = 15
	allInputs  = loadInputs + 3*len(warmth{})
)

// example is an hour as a regression sees it: kW = baseKW + coefficients · inputs.
type example struct {
	profiles
	baseKW float64
	inputs [allInputs]float64
	group  int
}

// Each hour of the clock, on open days and on the others, has coefficients of its own.
const groups = 2 * 24

func (h *history) exampleOf(t target, known int, exact bool) (e example, ok bool) {
	if e.profiles, ok = h.profilesOf(t, known); !ok {
		return e, false
	}
	now, sameHour := &h.hours[known], &h.hours[e.lastHour]
	e.baseKW, e.group = (e.recentKW+e.weeklyKW)/2, t.clock
	if classOf(t.weekday) != workday || e.closure >= closedFrom {
		e.group += 24
	}
	// A surprise earlier on the same day may be a closure, which lasts the day.
	today := 0.0
	if now.day == t.day {
		today = now.recent[0].recentKW
	}
	last := 0.0
	if exact {
		last = h.meter.hours[known].kW - e.baseKW
	}
	inputs := append(e.inputs[:0], now.surprise.recentKW, now.surprise.weeklyKW, e.weeklyKW-e.recentKW, e.latestKW-e.recentKW,
		last, h.meter.hours[e.lastHour].kW-e.baseKW, sameHour.surprise.recentKW, sameHour.surprise.weeklyKW, today)
	for _, mean := range now.recent {
		inputs = append(inputs, mean.recentKW, mean.weeklyKW)
	}
	_ = append(append(append(inputs, e.heatGap[:]...), now.surprise.heat[:]...), now.recent[1].heat[:]...)
	return e, true
}

// design tells one regression from another.
type design struct {
	aheadHours, n int // n is the number of inputs
	// exact says that it serves aheadHours alone. Only then is the last reading itself an input,
	// since its distance from the profile depends on the time of day between the two.
	exact bool
}

// regression forecasts a fixed number of hours ahead. It walks through the history as far
// as it is asked, and keeps each fit, so that an answer depends on no earlier question.
type regression struct {
	history *history
	design

	mu     sync.Mutex
	fits   []*fit
	next   int // the first hour that is not yet in the sums
	sums   [groups]moments
	errors [groups]struct{ weight, squares float64 }
}

// fit is made from the hours before its own.
type fit struct {
	hour         int
	coefficients [groups][]float64
	// errorKW2 is the mean squared error of the earlier fits' forecasts, which covered errorHours, holidays aside.
	errorKW2                   [groups]float64
	errorHours, typicalErrorKW float64
}

// moments are the weighted sums of a least-squares problem. Only the upper triangle of xx is kept.
type moments struct {
	weight float64
	xx, xy []float64
}

func newMoments(n int) moments { return moments{xx: make([]float64, n*n), xy: make([]float64, n)} }

func (m *moments) addScaled(scale float64, other *moments) {
	m.weight += scale * other.weight
	floats.AddScaled(m.xx, scale, other.xx)
	floats.AddScaled(m.xy, scale, other.xy)
}

const (
	// The weight of an hour halves in so many days, in the fit and in its standard error.
	fitHalfLifeDays, errorHalfLifeDays = 120, 21
	// The fit of all hours is drawn towards its prior, and a group's towards that, as if by so many hours.
	pooledPriorHours, groupPriorHours = 30, 10
	// A miss of more than so many typical errors has less weight.
	huberErrors = 2
	// A piece of the temperature is taken to vary by at least 2 °C.
	leastHeatSize = 2 * 2
)

func newRegression(h *history, d design) *regression {
	r := &regression{history: h, design: d}
	for g := range r.sums {
		r.sums[g] = newMoments(d.n)
	}
	r.fits = []*fit{r.refit(0)}
	return r
}

// fitAt returns the latest fit that uses no hour after known.
func (r *regression) fitAt(known int) *fit {
	r.mu.Lock()
	defer r.mu.Unlock()
	for ; r.next <= known; r.next++ {
		r.add(r.next)
		// A fit lasts a tenth of the history so far, from a day to a week.
		if last := r.fits[len(r.fits)-1].hour; r.next+1-last >= 24*min(max(last/240, 1), 7) {
			r.fits = append(r.fits, r.refit(r.next+1))
			r.fade(r.next + 1 - last)
		}
	}
	i := len(r.fits) - 1
	for r.fits[i].hour > known+1 {
		i--
	}
	return r.fits[i]
}

func (f *fit) predict(e *example) float64 {
	coefficients := f.coefficients[e.group]
	return e.baseKW + floats.Dot(coefficients, e.inputs[:len(coefficients)])
}

func (r *regression) add(i int) {
	h, known := r.history, i-r.aheadHours
	if known < 0 || !h.meter.hours[i].trusted || !h.meter.hours[known].trusted || r.n > loadInputs && !h.hours[i].heat.known() {
		return
	}
	e, ok := h.exampleOf(h.pastTarget(i), known, r.exact)
	if !ok || !e.classSeen {
		return
	}
	f, kW := r.fits[len(r.fits)-1], h.meter.hours[i].kW
	miss := math.Abs(kW - f.predict(&e))
	if e.holidayKW == 0 {
		r.errors[e.group].weight++
		r.errors[e.group].squares += miss * miss
	}
	// Huber's weight keeps an outage or a spike from bending the fit.
	weight := 1.0
	if limit := huberErrors * f.typicalErrorKW; limit > 0 && miss > limit {
		weight = limit / miss
	}
	sums, x := &r.sums[e.group], e.inputs[:r.n]
	sums.weight += weight
	floats.AddScaled(sums.xy, weight*(kW-e.baseKW), x)
	for j, xj := range x {
		floats.AddScaled(sums.xx[j*r.n+j:(j+1)*r.n], weight*xj, x[j:])
	}
}

func (r *regression) fade(hours int) {
	keep, keepErrors := math.Exp2(-float64(hours)/24/fitHalfLifeDays), math.Exp2(-float64(hours)/24/errorHalfLifeDays)
	for g := range r.sums {
		r.sums[g].weight *= keep
		floats.Scale(keep, r.sums[g].xx)
		floats.Scale(keep, r.sums[g].xy)
		r.errors[g].weight *= keepErrors
		r.errors[g].squares *= keepErrors
	}
}

// likeness is the weight that one group's hours have in the fit of another.
func likeness(a, b int) float64 {
	const nextHour, otherKindOfDay = 0.6, 0.1
	apart := (a%24 - b%24 + 24) % 24
	if apart = min(apart, 24-apart); apart > 4 {
		return 0
	}
	weight := math.Pow(nextHour, float64(apart))
	if a/24 != b/24 {
		weight *= otherKindOfDay
	}
	return weight
}

// refit solves one ridge regression for all hours, and then one for each group that is drawn towards it.
func (r *regression) refit(hour int) *fit {
	f, all := &fit{hour: hour}, newMoments(r.n)
	var errorWeight, errorSquares float64
	for g := range r.sums {
		all.addScaled(1, &r.sums[g])
		errorWeight, errorSquares = errorWeight+r.errors[g].weight, errorSquares+r.errors[g].squares
	}
	// Until data say otherwise, the last surprise fades by a fifth an hour.
	prior, sizes := make([]float64, r.n), make([]float64, r.n)
	prior[0] = math.Pow(0.8, float64(r.aheadHours))
	for j := range sizes {
		sizes[j] = all.xx[j*r.n+j] / max(all.weight, 1e-9)
	}
	// An input that has hardly moved yet must not get a coefficient to match.
	leastLoadSize := sizes[0] / 10
	if hour > 0 && r.history.hours[hour-1].lastTrusted >= 0 {
		leastLoadSize = max(leastLoadSize, r.history.hours[r.history.hours[hour-1].lastTrusted].varianceKW2/100)
	}
	for j := range sizes {
		if j < loadInputs {
			sizes[j] = max(sizes[j], leastLoadSize)
		} else {
			sizes[j] = max(sizes[j], leastHeatSize)
		}
	}
	pooled := all.solve(prior, sizes, pooledPriorHours)
	if errorWeight > 0 {
		f.errorHours, f.typicalErrorKW = errorWeight, math.Sqrt(errorSquares/errorWeight)
	}
	near := newMoments(r.n)
	for g := range groups {
		clear(near.xx)
		clear(near.xy)
		weight, squares := 0.0, 0.0
		for other := range groups {
			if w := likeness(g, other); w > 0 {
				near.addScaled(w, &r.sums[other])
				weight, squares = weight+w*r.errors[other].weight, squares+w*r.errors[other].squares
			}
		}
		f.coefficients[g] = near.solve(pooled, sizes, groupPriorHours)
		const pooledHours = 5
		f.errorKW2[g] = (squares + pooledHours*f.typicalErrorKW*f.typicalErrorKW) / (weight + pooledHours)
	}
	return f
}

// solve returns the least-squares coefficients, drawn towards prior as if by that many hours in which each input
// has its mean square size. So the answer does not depend on units. It uses up the moments.
func (m *moments) solve(prior, sizes []float64, hours float64) []float64 {
	n := len(prior)
	coefficients := make([]float64, n)
	for j, size := range sizes {
		penalty := hours*size + 1e-12
		m.xx[j*n+j] += penalty
		coefficients[j] = m.xy[j] + penalty*prior[j]
	}
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: m.xx})
	if !ok {
		return prior
	}
	lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: coefficients})
	return coefficients
}
