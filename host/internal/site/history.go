package site

import (
	"math"
	"time"
)

// dayClass groups the days whose loads are alike.
type dayClass int

const (
	workday dayClass = iota
	saturday
	sunday
)

func classOf(weekday time.Weekday) dayClass {
	switch weekday {
	case time.Saturday:
		return saturday
	case time.Sunday:
		return sunday
	}
	return workday
}

// history is a meter laid out by local days, with what each hour and day showed against those before it.
// Nothing in it depends on later readings than its own.
type history struct {
	meter    *Meter
	weather  *Weather // may be nil
	days     []day
	hours    []pastHour
	firstDay int64 // the date of days[0], in days since 1970
}

type day struct {
	weekday time.Weekday
	holiday holiday
	hours   [24]int // the index of each trusted hour of the clock, or −1
	end     int     // the index of the next day's first hour
	// closure is how far a workday's load went from a workday's towards a Sunday's, from 0 to 1. It is NaN where that cannot be told.
	closure float64
}

type pastHour struct {
	day, clock int
	heat       warmth
	// lastTrusted is the latest trusted hour up to this one, or −1. The rest are set for trusted hours.
	lastTrusted int
	// surprise is the hour less its profiles, as they were a day before; recent holds its running means.
	surprise gaps
	recent   [len(memoriesHours)]gaps
	// count, meanKW and varianceKW2 are of the trusted hours so far, as are lowestKW and highestKW.
	// heatCount of them have a temperature.
	count, heatCount                         int
	meanKW, varianceKW2, lowestKW, highestKW float64
}

// memoriesHours are the time constants of the running means of surprises.
var memoriesHours = [...]float64{3, 24, 120}

// gaps are differences from the profiles of an hour.
type gaps struct {
	recentKW, weeklyKW float64
	heat               warmth
}

// warmth is the temperature in the pieces on which load is taken to be linear: the hour's own, and its mean over a day. It is NaN where unknown.
type warmth [5]float64

func (w warmth) known() bool { return !math.IsNaN(w[0]) }

var unknownWarmth = warmth{math.NaN()}

// warmthAt bends at the usual temperatures for heating to stop and cooling to start.
func (h *history) warmthAt(i int) warmth {
	const heatingC, coolingC = 10, 18
	if h.weather == nil {
		return unknownWarmth
	}
	now, _, ok := h.weather.HourC(h.meter.start(i))
	if !ok {
		return unknownWarmth
	}
	sum, n := now, 1.0
	for back := 3; back < 24; back += 3 {
		if earlier, _, ok := h.weather.HourC(h.meter.start(i - back)); ok {
			sum, n = sum+earlier, n+1
		}
	}
	const balanceC = (heatingC + coolingC) / 2
	return warmth{min(now, heatingC), min(max(now, heatingC), coolingC), max(now, coolingC), min(sum/n, balanceC), max(sum/n, balanceC)}
}

func newHistory(meter *Meter, weather *Weather) *history {
	h := &history{meter: meter, weather: weather, hours: make([]pastHour, len(meter.hours))}
	h.firstDay = dateNumber(meter.start(0).In(meter.Zone))
	last := -1
	for i := range h.hours {
		t := h.targetAt(i)
		for len(h.days) <= t.day {
			h.startDay(i)
		}
		p := &h.hours[i]
		p.day, p.clock, p.heat = t.day, t.clock, t.heat
		if meter.hours[i].trusted {
			h.days[t.day].hours[t.clock] = i
			h.learn(t, last)
			last = i
		}
		p.lastTrusted = last
		if h.days[t.day].end == i+1 {
			h.days[t.day].closure = h.closureOf(t.day)
		}
	}
	return h
}

func dateNumber(local time.Time) int64 {
	_, offset := local.Zone()
	return (local.Unix() + int64(offset)) / (24 * 3600)
}

func (h *history) startDay(i int) {
	number := h.firstDay + int64(len(h.days))
	year, month, dayOfMonth := time.Unix(number*24*3600, 0).UTC().Date()
	date := time.Date(year, month, dayOfMonth, 12, 0, 0, 0, h.meter.Zone)
	d := day{weekday: date.Weekday(), holiday: holidayOn(date), end: i, closure: math.NaN()}
	for dateNumber(h.meter.start(d.end).In(h.meter.Zone)) <= number {
		d.end++
	}
	for clock := range d.hours {
		d.hours[clock] = -1
	}
	h.days = append(h.days, d)
}

// target is an hour to be forecast, which may lie past the meter's last.
type target struct {
	index, day, clock int
	weekday           time.Weekday
	holiday           holiday
	heat              warmth
}

func (h *history) targetAt(i int) target {
	local := h.meter.start(i).In(h.meter.Zone)
	return target{i, int(dateNumber(local) - h.firstDay), local.Hour(), local.Weekday(), holidayOn(local), h.warmthAt(i)}
}

func (h *history) pastTarget(i int) target {
	p := &h.hours[i]
	return target{i, p.day, p.clock, h.days[p.day].weekday, h.days[p.day].holiday, p.heat}
}

// learn fills in a trusted hour, given the trusted one before it.
func (h *history) learn(t target, previous int) {
	p, kW := &h.hours[t.index], h.meter.hours[t.index].kW
	before := pastHour{lowestKW: kW, highestKW: kW}
	if previous >= 0 {
		before = h.hours[previous]
		if profiles, ok := h.profilesOf(t, previous); ok && profiles.classSeen {
			p.surprise = gaps{kW - profiles.recentKW, kW - profiles.weeklyKW, profiles.heatGap}
		}
	}
	for m, memory := range memoriesHours {
		keep, old, mean := math.Exp(-1/memory), before.recent[m], &p.recent[m]
		mean.recentKW, mean.weeklyKW = keep*old.recentKW+(1-keep)*p.surprise.recentKW, keep*old.weeklyKW+(1-keep)*p.surprise.weeklyKW
		for j := range mean.heat {
			mean.heat[j] = keep*old.heat[j] + (1-keep)*p.surprise.heat[j]
		}
	}
	p.count, p.lowestKW, p.highestKW = before.count+1, min(before.lowestKW, kW), max(before.highestKW, kW)
	if p.heatCount = before.heatCount; p.heat.known() {
		p.heatCount++
	}
	p.meanKW = before.meanKW + (kW-before.meanKW)/float64(p.count)
	p.varianceKW2 = before.varianceKW2 + ((kW-before.meanKW)*(kW-p.meanKW)-before.varianceKW2)/float64(p.count)
}
