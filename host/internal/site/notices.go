package site

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Notice is a stretch of time in which the site or its meter was not as usual.
type Notice struct {
	// Kind is "holiday" (kept), "holiday_worked", "closed" (on no holiday), "gap", or a FaultKind.
	Kind    string    `json:"kind"`
	From    time.Time `json:"from_utc"`
	To      time.Time `json:"to_utc"`
	Holiday string    `json:"holiday,omitempty"`
}

// Text says what was noticed.
func (n Notice) Text() string {
	switch n.Kind {
	case "holiday":
		return n.Holiday + ": load nearer a day off's"
	case "holiday_worked":
		return n.Holiday + ": load nearer a workday's"
	case "closed":
		return "a weekday with the load of a day off"
	case string(Zeros):
		return "dead meter: a run of zeros"
	case string(Stuck):
		return "dead meter: stuck at one value"
	}
	return "no readings"
}

func (f *Forecaster) notices(hours []TrialHour) []Notice {
	h, all := f.history(), []Notice{}
	latest := map[[2]string]int{}
	add := func(kind, holiday string, start time.Time) {
		if i, seen := latest[[2]string{kind, holiday}]; seen && all[i].To.Equal(start) {
			all[i].To = start.Add(time.Hour)
			return
		}
		latest[[2]string{kind, holiday}], all = len(all), append(all, Notice{kind, start, start.Add(time.Hour), holiday})
	}
	for _, hour := range hours {
		i := h.meter.index(hour.Start)
		if i < 0 || i >= len(h.hours) {
			continue
		}
		if hour.ActualKW == nil || hour.Fault != "" {
			add(cmp.Or(string(hour.Fault), "gap"), "", hour.Start)
		}
		// A day that is only a little nearer a Sunday is set aside in the profiles, but is not worth a word.
		const plainlyClosed = 0.8
		switch d := &h.days[h.hours[i].day]; {
		case math.IsNaN(d.closure):
		case d.holiday.name != "" && d.closure >= closedFrom:
			add("holiday", d.holiday.name, hour.Start)
		case d.holiday.name != "":
			add("holiday_worked", d.holiday.name, hour.Start)
		case d.closure >= plainlyClosed:
			add("closed", "", hour.Start)
		}
	}
	return slices.Clip(all)
}
