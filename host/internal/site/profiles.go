package site

import (
	"math"
	"time"
)

// profiles are what earlier days say of an hour.
type profiles struct {
	// recentKW and latestKW are of the same hour on days of its class: their fading mean, and the last one.
	recentKW, latestKW float64
	// weeklyKW is the fading mean of the same hour of the week.
	weeklyKW float64
	// lastHour is the latest trusted hour at that time of day, on any day.
	lastHour int
	// heatGap is the hour's warmth less that of the days behind recentKW, or zero.
	heatGap warmth
	// closure is how far the site is expected to be closed for a holiday, and holidayKW what closing whole would change.
	closure, holidayKW float64
	// classSeen is false where other kinds of day had to stand in.
	classSeen bool
}

// fadingMean weighs each older value by keep times the one before.
type fadingMean struct {
	keep, next, weight, sum, latest float64
	heatWeight                      float64
	heat                            warmth
}

func newFadingMean(keep float64) fadingMean { return fadingMean{keep: keep, next: 1} }

func (f *fadingMean) full() bool { return f.next < 0.03 }

func (f *fadingMean) addOlder(kW float64, heat *warmth) {
	if f.full() {
		return
	}
	if f.weight == 0 {
		f.latest = kW
	}
	f.weight, f.sum = f.weight+f.next, f.sum+f.next*kW
	if heat.known() {
		f.heatWeight += f.next
		for j := range heat {
			f.heat[j] += f.next * heat[j]
		}
	}
	f.next *= f.keep
}

func (f *fadingMean) mean() float64 { return f.sum / f.weight }

// A workday counts as closed once its load is nearer a Sunday's than a workday's.
const closedFrom = 0.5

// The share of its weight that an hour keeps for each later one like it. Days off come seldom, so they fade faster.
const keepWorkday, keepDayOff, keepWeek = 0.75, 0.6, 0.7

// profilesOf uses the hours up to known, which is trusted.
func (h *history) profilesOf(t target, known int) (p profiles, ok bool) {
	const furthestDays = 400
	class := classOf(t.weekday)
	same, weekly, sundays, anyDay := newFadingMean(keepDayOff), newFadingMean(keepWeek), newFadingMean(keepDayOff), newFadingMean(keepWorkday)
	daysOff := newFadingMean(keepDayOff)
	if class == workday {
		same.keep = keepWorkday
	}
	if class != sunday && t.holiday.name != "" {
		p.closure = h.expectedClosure(t.holiday, known)
	}
	lastDay := min(h.hours[known].day, t.day-1)
	for d := lastDay; d >= max(0, lastDay-furthestDays) && !(same.full() && weekly.full()); d-- {
		past := &h.days[d]
		i := past.hours[t.clock]
		if i < 0 || i > known {
			continue
		}
		kW, heat := h.meter.hours[i].kW, &h.hours[i].heat
		if anyDay.weight == 0 {
			p.lastHour = i
		}
		anyDay.addOlder(kW, heat)
		if class != workday && classOf(past.weekday) != workday {
			daysOff.addOlder(kW, heat)
		}
		if past.weekday == time.Sunday {
			sundays.addOlder(kW, heat)
		}
		if classOf(past.weekday) == class && !past.closed(known) {
			if same.addOlder(kW, heat); past.weekday == t.weekday {
				weekly.addOlder(kW, heat)
			}
		}
	}
	if anyDay.weight == 0 {
		return p, false
	}
	if p.classSeen = same.weight > 0; !p.classSeen && daysOff.weight > 0 {
		same = daysOff
	} else if !p.classSeen {
		same = anyDay
	}
	if weekly.weight == 0 {
		weekly = same
	}
	p.recentKW, p.latestKW, p.weeklyKW = same.mean(), same.latest, weekly.mean()
	if t.holiday.name != "" && sundays.weight > 0 && class != sunday {
		p.holidayKW = sundays.mean() - p.recentKW
		for _, kW := range []*float64{&p.recentKW, &p.latestKW, &p.weeklyKW} {
			*kW += p.closure * (sundays.mean() - *kW)
		}
	}
	if t.heat.known() && same.heatWeight > 0 {
		for j := range p.heatGap {
			p.heatGap[j] = t.heat[j] - same.heat[j]/same.heatWeight
		}
	}
	return p, true
}

// closed reports whether a workday was no ordinary one, as far as the hours up to known show.
func (d *day) closed(known int) bool {
	if d.end > known+1 || math.IsNaN(d.closure) {
		return d.holiday.major && classOf(d.weekday) == workday
	}
	return d.closure >= closedFrom || d.holiday.name != "" && d.closure >= closedFrom/2
}

// closedLately counts the closed workdays in the three weeks before a day.
func (h *history) closedLately(d int) (days int) {
	for _, past := range h.days[max(0, d-21):d] {
		if past.holiday.name == "" && past.closure >= closedFrom {
			days++
		}
	}
	return days
}

// expectedClosure learns from the site's earlier holidays whether it keeps this one:
// first from those of its rank, and then from the same one in other years.
func (h *history) expectedClosure(next holiday, known int) float64 {
	rank, rankDays, own, ownDays := 0.5, 1.0, 0.0, 0.0
	if next.major {
		rank = 1
	}
	for d := range h.days[:h.hours[known].day+1] {
		if past := &h.days[d]; past.holiday.name != "" && past.holiday.major == next.major && past.end <= known+1 && !math.IsNaN(past.closure) {
			if rank, rankDays = rank+past.closure, rankDays+1; past.holiday == next {
				own, ownDays = own+past.closure, ownDays+1
			}
		}
	}
	const rankWeight = 0.5
	return (own + rankWeight*rank/rankDays) / (ownDays + rankWeight)
}

// closureOf places a finished workday between the profiles of workdays and Sundays, by least squares.
// A shift of the whole day is the weather's doing, so mostly the shape counts.
func (h *history) closureOf(d int) float64 {
	today := &h.days[d]
	if d == 0 || classOf(today.weekday) != workday {
		return math.NaN()
	}
	known := h.hours[h.days[d-1].end-1].lastTrusted
	var n, x, y, xx, xy, yy, level float64
	for clock, i := range today.hours {
		if i < 0 || known < 0 {
			continue
		}
		open, _ := h.profilesOf(target{day: d, clock: clock, weekday: today.weekday, heat: unknownWarmth}, known)
		shut, _ := h.profilesOf(target{day: d, clock: clock, weekday: time.Sunday, heat: unknownWarmth}, known)
		if open.classSeen && shut.classSeen {
			usual := (open.recentKW + open.weeklyKW) / 2
			full, actual := shut.recentKW-usual, h.meter.hours[i].kW-usual
			n, x, y, level = n+1, x+full, y+actual, level+math.Abs(usual)
			xx, xy, yy = xx+full*full, xy+full*actual, yy+actual*actual
		}
	}
	const leastHours, leastContrast = 20, 0.1
	if n < leastHours || math.Sqrt(xx/n) <= leastContrast*level/n {
		return math.NaN()
	}
	// On no holiday, a day that is far from a Sunday too, or a second week of such days, is the site's new way.
	if farFromSunday := yy-2*xy+xx > xx/2; today.holiday.name == "" && (farFromSunday || h.closedLately(d) >= 5) {
		return 0
	}
	// A little of the mean shift stays in, for a site whose Sundays differ only in level.
	const shiftOut = 0.8
	return min(max((xy-shiftOut*x*y/n)/(xx-shiftOut*x*x/n), 0), 1)
}
