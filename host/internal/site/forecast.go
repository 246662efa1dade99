package site

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"
	"time"
)

// A forecast needs LeastHistory of readings, of which the last is no older than LongestAhead.
const (
	LeastHistory = 48 * time.Hour
	LongestAhead = 62 * 24 * time.Hour
)

// horizonsHours are the distances for which regressions are fitted. One between them takes the next longer.
var horizonsHours = [...]int{1, 2, 3, 4, 5, 7, 9, 13, 18, 24, 25, 30, 36, 42, 49, 73, 169, 337}

// Forecaster predicts a meter's hourly load from the calendar, the temperature and earlier readings.
// Its answers depend on nothing but their arguments and the data.
type Forecaster struct {
	history func() *history

	mu          sync.Mutex
	regressions map[design]*regression // each is made when it is first needed
}

// Forecast is of an hour's mean load.
type Forecast struct {
	KW, StdErrKW float64
	// UsedWeather says that the hour's actual temperature stood in for its forecast.
	UsedWeather bool
	// FirstOfKind says that no earlier workday, Saturday or Sunday like it is known, so other days stood in: tell the user.
	FirstOfKind bool
	// Holiday names one for which the site is expected to close.
	Holiday string
	// LastReading is the end of the latest hour that was used.
	LastReading time.Time
	// Reason says why there is no forecast.
	Reason string
}

// NewForecaster does no work until it is asked. The weather may be nil.
// A typical year is not used, as it says nothing of how one day differed from another.
func NewForecaster(meter *Meter, weather *Weather) *Forecaster {
	if weather != nil && weather.Typical {
		weather = nil
	}
	return &Forecaster{history: sync.OnceValue(func() *history { return newHistory(meter, weather) }), regressions: map[design]*regression{}}
}

func (f *Forecaster) regression(d design) *regression {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.regressions[d] == nil {
		f.regressions[d] = newRegression(f.history(), d)
	}
	return f.regressions[d]
}

// Forecast predicts an hour from the whole hours of readings that ended by knownUntil, and
// never from the hour itself. An hour without a temperature is forecast without the weather.
func (f *Forecaster) Forecast(hour, knownUntil time.Time) (forecast Forecast, ok bool) {
	h := f.history()
	m, t := h.meter, h.targetAt(h.meter.index(hour))
	ended := sort.Search(len(m.hours), func(i int) bool { return m.hours[i].knownAt > knownUntil.Unix() })
	known, count := -1, 0
	if ended = min(ended, t.index); ended > 0 {
		known = h.hours[ended-1].lastTrusted
	}
	if known >= 0 {
		count = h.hours[known].count
	}
	if float64(count) < LeastHistory.Hours() {
		return Forecast{Reason: fmt.Sprintf("meter %s has %d hours of readings by then, and a forecast needs %.0f", m.Name, count, LeastHistory.Hours())}, false
	}
	forecast.LastReading = m.start(known + 1)
	if float64(t.index-known) > LongestAhead.Hours() {
		return Forecast{Reason: fmt.Sprintf("the last usable reading of meter %s by then is of %s, and a forecast reaches %.0f days",
			m.Name, m.start(known).In(m.Zone).Format(time.DateOnly), LongestAhead.Hours()/24)}, false
	}
	horizon, _ := slices.BinarySearch(horizonsHours[:len(horizonsHours)-1], t.index-known)
	d := design{aheadHours: horizonsHours[horizon], n: loadInputs, exact: horizonsHours[horizon] == t.index-known}
	e, ok := h.exampleOf(t, known, d.exact)
	if !ok {
		return Forecast{Reason: fmt.Sprintf("meter %s has no earlier reading at that time of day", m.Name)}, false
	}
	// The weather helps only once there are readings to go with it.
	if t.heat.known() && h.hours[known].heatCount >= int(LeastHistory.Hours()) {
		d.n, forecast.UsedWeather = allInputs, true
	}
	fit, past := f.regression(d).fitAt(known), &h.hours[known]
	// A line is not followed far past the loads that it was fitted to, nor below zero at a site that has never been there.
	reach := (past.highestKW - past.lowestKW) / 4
	forecast.KW = min(max(fit.predict(&e), past.lowestKW-reach, min(past.lowestKW, 0)), past.highestKW+reach)
	// Until forecasts have been tried for a few days, the readings' own spread stands in for their error.
	untried := 1.0
	if forecast.FirstOfKind = !e.classSeen; e.classSeen {
		untried = math.Exp(-fit.errorHours / 24)
	}
	// Whether the site keeps a holiday is a toss of a coin with the chance closure.
	holidayKW2 := e.closure * (1 - e.closure) * e.holidayKW * e.holidayKW
	forecast.StdErrKW = math.Sqrt((1-untried)*fit.errorKW2[e.group] + untried*past.varianceKW2 + holidayKW2)
	if e.closure >= closedFrom && e.holidayKW != 0 {
		forecast.Holiday = t.holiday.name
	}
	return forecast, true
}
