package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Axis covers the marks. Unless it is Tight it reaches on to round numbers.
type Axis struct {
	// Title names the quantity and its unit.
	Title string
	// Include has values to cover besides the marks'.
	Include []float64
	Tight   bool
	// Ticks, if not nil, take the place of round numbers and grid lines. They rise, and are thinned to fit.
	Ticks []Tick
}

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Categories returns an axis with one band for each label, the i-th from i − ½ to i + ½.
func Categories(title string, labels []string) Axis {
	axis := Axis{Title: title, Include: []float64{-0.5, float64(len(labels)) - 0.5}, Tight: true, Ticks: []Tick{}}
	for i, label := range labels {
		axis.Ticks = append(axis.Ticks, Tick{float64(i), label})
	}
	return axis
}

// Time returns an axis of Unix seconds, with ticks on the hours, days or months of from's zone.
func Time(title string, from, to time.Time) Axis {
	axis := Axis{Title: title, Include: []float64{float64(from.Unix()), float64(to.Unix())}, Tight: true, Ticks: []Tick{}}
	for t := from.Truncate(time.Hour); !t.After(to); t = t.Add(time.Hour) {
		if label := timeLabel(t, to.Sub(from)); label != "" && !t.Before(from) {
			axis.Ticks = append(axis.Ticks, Tick{float64(t.Unix()), label})
		}
	}
	return axis
}

func timeLabel(t time.Time, span time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case t.Hour() != 0 && (span <= day+time.Hour || span <= 3*day && t.Hour()%6 == 0):
		return t.Format("15:04")
	case t.Hour() == 0 && span <= 92*day:
		return t.Format("2 Jan")
	case t.Hour() == 0 && t.Day() == 1:
		return t.Format("Jan 2006")
	}
	return ""
}

type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) add(values ...float64) {
	for _, value := range values {
		if finite(value) {
			e.low, e.high = min(e.low, value), max(e.high, value)
		}
	}
}

// widened gives an empty extent, or that of a single value, some length.
func (e extent) widened() extent {
	size := max(math.Abs(e.low), math.Abs(e.high))
	switch {
	case e.low > e.high || size < 1e-9:
		return extent{0, 1}
	case e.high-e.low < 1e-9*size:
		return extent{e.low - size/10, e.high + size/10}
	}
	return e
}

// ruler maps an extent to the pixels from one end of an axis to the other.
type ruler struct {
	extent
	from, to float64
	ticks    []Tick
}

func (r ruler) at(value float64) float64 {
	return r.from + (value-r.low)/(r.high-r.low)*(r.to-r.from)
}

func (a Axis) fit(reach extent, from, to, pixelsPerTick float64) ruler {
	reach.add(a.Include...)
	r := ruler{reach.widened(), from, to, a.Ticks}
	if a.Ticks != nil {
		return r
	}
	step := RoundStep((r.high - r.low) / max(2, math.Abs(to-from)/pixelsPerTick))
	const slack = 1e-6
	if !a.Tight {
		const overhang = 0.05 // A dip just below a round number is not worth a whole step of empty chart.
		r.low, r.high = min(r.low, step*math.Floor(r.low/step+overhang)), step*math.Ceil(r.high/step-slack)
	}
	for k := math.Ceil(r.low/step - slack); k <= r.high/step+slack; k++ {
		r.ticks = append(r.ticks, Tick{k * step, Number(k*step, Decimals(step))})
	}
	return r
}

// thin keeps every n-th tick, for the lowest n that leaves each the room that it needs.
func (r *ruler) thin(room func(Tick) float64) {
	all := r.ticks
	for n := 1; n <= len(all); n++ {
		r.ticks = nil
		crowded := false
		for group := range slices.Chunk(all, n) {
			if tick := group[0]; len(r.ticks) > 0 {
				last := r.ticks[len(r.ticks)-1]
				crowded = crowded || math.Abs(r.at(tick.At)-r.at(last.At)) < (room(tick)+room(last))/2
			}
			r.ticks = append(r.ticks, group[0])
		}
		if !crowded {
			return
		}
	}
}

func (r ruler) widestLabel() (width float64) {
	for _, tick := range r.ticks {
		width = max(width, textWidth(tick.Label))
	}
	return width
}

// RoundStep returns the least of 1, 2 and 5 times a power of ten that is at least step, which is positive.
func RoundStep(step float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(step))))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*decade >= step*(1-1e-9) {
			return multiple * decade
		}
	}
	return 10 * decade
}

// Decimals returns how many the multiples of a round step need.
func Decimals(step float64) int { return max(0, -int(math.Floor(math.Log10(step)+1e-9))) }

// Number writes x with commas between thousands and a true minus sign, or a dash if it is not finite.
func Number(x float64, decimals int) string {
	if !finite(x) {
		return "–"
	}
	text := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	if x < 0 && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}
