package appliance

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// need is what some alike vehicles are each owed, with times in hours from the present.
type need struct {
	vehicles, kWh, fromH, untilH float64
	// isExpected is set for vehicles that have yet to come.
	isExpected bool
}

// rehearsal plays the coming hours in coarse slices, with no signal.
type rehearsal struct {
	needs   []need
	powerKW float64
}

// Outlook rehearses the wait and then the hour at the even pace. Its range is the
// one that the vehicles could hold for sustainedHours at every point of that hour.
func (f *chargerFleet) Outlook(wait sdk.Wait) sdk.Outlook {
	c := f.class
	r := rehearsal{make([]need, 0, len(f.bound)+len(f.free)+12), c.powerKW}
	for _, vehicles := range [2][]vehicle{f.bound, f.free} {
		for _, v := range vehicles {
			r.needs = append(r.needs, need{vehicles: c.weight, kWh: float64(v.owed(f.step)) * f.quantumKWh, untilH: float64(v.leaveStep-f.step) * f.stepH})
		}
	}
	nowS := clockSeconds(time.UnixMilli(f.nowMS()).In(f.start.Location()))
	c.timetable.expected(nowS, nowS+3600*(wait.Hours+1), func(s session, vehicles float64) {
		// A vehicle is seen when its step has passed, charges from the next, and stays on if that would cost it energy.
		kWh, fromH := min(s.kWh, c.powerKW*(s.departureS-s.arrivalS)/3600), float64(wholeSteps(s.arrivalS-nowS, c.stepSeconds)+1)*f.stepH
		r.needs = append(r.needs, need{vehicles * c.weight, kWh, fromH, max((s.departureS-nowS)/3600, fromH+kWh/c.powerKW), true})
	})
	if len(r.needs) == 0 {
		return sdk.Outlook{}
	}

	const sliceH = rankingSeconds / 3600.0
	if wait.Hours > 0 {
		waitKW, parts := math.Inf(1), float64(wholeSteps(min(wait.Hours, 24*sliceH), sliceH))
		if wait.Steered {
			waitKW = r.evenPaceKW(0, wait.Hours) + wait.ExtraKW
		}
		for part := 0.0; part < parts; part++ {
			r.serve(waitKW, part*wait.Hours/parts, wait.Hours/parts)
		}
	}
	peakKW := c.equipment.PeakKW
	o := sdk.Outlook{BaseKW: min(r.evenPaceKW(wait.Hours, 1), peakKW), HighKW: peakKW}
	for _, n := range r.needs {
		o.UsualKW += n.vehicles * min(n.kWh, c.powerKW*n.hoursIn(wait.Hours, 1))
	}
	// The range is read in the middle of each slice.
	for atH, spanH := wait.Hours, sliceH/2; atH+spanH < wait.Hours+1; atH, spanH = atH+spanH, sliceH {
		r.serve(o.BaseKW, atH, spanH)
		lowKW, highKW := r.reachKW(atH + spanH)
		o.LowKW, o.HighKW = max(o.LowKW, lowKW), min(o.HighKW, highKW)
	}
	// Vehicles that cannot hold the base itself throughout have no room on either side of it.
	if roundingKW := 1e-9 * peakKW; o.LowKW > o.BaseKW+roundingKW || o.HighKW < o.BaseKW-roundingKW {
		o.LowKW, o.HighKW = o.BaseKW, o.BaseKW
	}
	o.UsualKW, o.LowKW, o.HighKW = min(o.UsualKW, peakKW), min(o.LowKW, o.BaseKW), max(o.HighKW, o.BaseKW)
	return o
}

// hoursIn returns how much of a span the vehicles are there for.
func (n *need) hoursIn(fromH, hours float64) float64 {
	return clamp(n.untilH, fromH, fromH+hours) - clamp(n.fromH, fromH, fromH+hours)
}

// evenPaceKW returns a span's mean load if each vehicle spreads what it is owed over the rest of its stay.
func (r *rehearsal) evenPaceKW(fromH, hours float64) (kW float64) {
	for _, n := range r.needs {
		if presentH := n.hoursIn(fromH, hours); presentH > 0 {
			kW += n.vehicles * n.kWh * presentH / (n.untilH - max(fromH, n.fromH)) / hours
		}
	}
	return kW
}

// serve gives each vehicle what it must have in a span, and what is left of a load to those of least laxity.
func (r *rehearsal) serve(loadKW, fromH, hours float64) {
	// must is what the stay after the span could not give.
	must := func(n *need) float64 { return clamp(n.kWh-r.powerKW*n.hoursIn(fromH+hours, 1e9), 0, n.kWh) }
	leftKWh := loadKW * hours
	for i := range r.needs {
		leftKWh -= r.needs[i].vehicles * must(&r.needs[i])
	}
	if leftKWh > 0 && !math.IsInf(leftKWh, 1) {
		slices.SortFunc(r.needs, func(a, b need) int { return cmp.Compare(r.powerKW*a.untilH-a.kWh, r.powerKW*b.untilH-b.kWh) })
	}
	for i := range r.needs {
		n := &r.needs[i]
		kWh := must(n)
		if mostKWh := min(n.kWh, r.powerKW*n.hoursIn(fromH, hours)); leftKWh > 0 && mostKWh > kWh {
			moreKWh := min(mostKWh-kWh, leftKWh/n.vehicles)
			kWh, leftKWh = kWh+moreKWh, leftKWh-moreKWh*n.vehicles
		}
		n.kWh = max(0, n.kWh-kWh)
	}
}

// reachKW returns the least and the greatest mean load over sustainedHours, of the vehicles that are there
// at a time. Those that are only expected count against the bid by one standard deviation of a Poisson number.
func (r *rehearsal) reachKW(atH float64) (lowKW, highKW float64) {
	var low, high, expectedLow, expectedHigh float64
	for _, n := range r.needs {
		if n.fromH > atH || n.untilH <= atH || n.kWh < 1e-9 {
			continue
		}
		neededH := n.kWh / r.powerKW
		most := n.vehicles * min(1, neededH/sustainedHours)
		least := n.vehicles * clamp(1-(n.untilH-atH-neededH)/min(sustainedHours, n.untilH-atH), 0, 1)
		low, high = low+least, high+most
		if n.isExpected {
			expectedLow, expectedHigh = expectedLow+least, expectedHigh+most
		}
	}
	return r.powerKW * (low + math.Sqrt(expectedLow)), r.powerKW * (high - min(expectedHigh, math.Sqrt(expectedHigh)))
}
