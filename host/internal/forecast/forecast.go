package forecast

import (
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

// The half-lives of a blend's two corrections.
const hourHalfLifeHours, dayHalfLifeHours = 3, 72

// Forecast returns an hour's expected prices. Each series is forecast by itself, and the rules
// of that date put them together. With nothing to forecast from, the error is a [*market.MissingError].
func (v View) Forecast(hour time.Time, signalMileage float64) (market.Quote, error) {
	target := v.frame.index(hour)
	return v.quote(hour, signalMileage, func(own, dayAhead *series) float64 { return v.predict(own, dayAhead, target) })
}

// Mean returns the prices that the profile's days had on average, if each series has that many hours in them.
func (v View) Mean(hour time.Time, signalMileage float64, leastHours int) (market.Quote, error) {
	return v.quote(hour, signalMileage, func(own, _ *series) float64 {
		if mean, count := meanOf(own.values[v.windowStart(own):]); count >= leastHours {
			return mean
		}
		return math.NaN()
	})
}

func (v View) quote(hour time.Time, signalMileage float64, value func(own, dayAhead *series) float64) (market.Quote, error) {
	book := v.frame.newBook()
	for _, name := range marketdata.SeriesNames() {
		if own, dayAhead := v.pick(name); own != nil {
			own.enter(book, hour, time.Hour, value(own, dayAhead))
		}
	}
	return book.Quote(hour, signalMileage)
}

func (s *series) at(index int) float64 {
	if s == nil || index >= len(s.values) {
		return math.NaN()
	}
	return s.values[index]
}

func (v View) predict(own, dayAhead *series, target int) float64 {
	settings, latest := &v.frame.settings, len(own.values)-1
	published := dayAhead.at(target)
	switch {
	case isValue(published) && (own == dayAhead || settings.Method == scenario.DayAhead):
		return published
	case settings.Method == scenario.Persistence:
		return own.values[latest]
	case settings.Method == scenario.Profile:
		return v.profile(own, target)
	}
	blend := v.blend(own, dayAhead, target)
	if own.key.Series != marketdata.Energy {
		return max(blend, 0)
	}
	return blend
}

// blend is a base, plus part of how far the latest day was from its base, plus
// part of how much further the latest hour was. Both parts fade with the lead.
func (v View) blend(own, dayAhead *series, target int) float64 {
	settings, latest := &v.frame.settings, len(own.values)-1
	firstOfDay := max(latest-23, 0)
	day, _ := meanOf(own.values[firstOfDay:])
	base, latestBase := dayAhead.at(target), dayAhead.at(latest)
	var dayBase float64
	if isValue(base) && isValue(latestBase) {
		dayBase, _ = meanOf(dayAhead.values[firstOfDay : latest+1])
	} else {
		base, latestBase = v.profile(own, target), v.profile(own, latest)
		dayBase, _ = meanOf(own.values[v.windowStart(own):])
	}
	// The latest hour that a real-time bid can know is two back.
	lead := float64(max(target-latest-2, 0))
	level := settings.DayWeight * (day - dayBase)
	return base + level*math.Exp2(-lead/dayHalfLifeHours) +
		settings.HourWeight*(own.values[latest]-latestBase-level)*math.Exp2(-lead/hourHalfLifeHours)
}

func (v View) windowStart(s *series) int {
	return max(len(s.values)-24*v.frame.settings.ProfileDays, 0)
}

// profile returns the mean of the window's values at the target's local hour of the day, or of all if it has none.
func (v View) profile(s *series, target int) float64 {
	clock, start := v.frame.clockHours, v.windowStart(s)
	mean, count := 0.0, 0
	for i := len(s.values) - 1; i >= start; i-- {
		if clock[i] != clock[target] {
			continue
		}
		if x := s.values[i]; isValue(x) {
			count++
			mean += (x - mean) / float64(count)
		}
		i -= 22 // No day is shorter than 23 hours.
	}
	if count == 0 {
		mean, _ = meanOf(s.values[start:])
	}
	return mean
}

// DataEnd returns the end of the stalest of the energy and regulation prices that forecasts start from.
func (v View) DataEnd() (end time.Time) {
	for _, name := range marketdata.SeriesNames() {
		if own, _ := v.pick(name); own != nil && (name == marketdata.Energy || isReserve(name)) {
			if ends := v.frame.hour(len(own.values)); end.IsZero() || ends.Before(end) {
				end = ends
			}
		}
	}
	return end
}

// Describe says in a clause how prices are forecast.
func Describe(settings scenario.Forecast) string {
	profile := fmt.Sprintf("the mean for that hour of the day over the latest %d days", settings.ProfileDays)
	blend := fmt.Sprintf("%s, moved by %g of the latest day's surprise and %g of the latest hour's",
		profile, settings.DayWeight, settings.HourWeight)
	switch settings.Method {
	case scenario.Persistence:
		return "persistence, the latest hour's price"
	case scenario.Profile:
		return "profile, " + profile
	case scenario.DayAhead:
		return "day-ahead, that market's price where it is stored and published, and otherwise " + blend
	}
	return "blend, the day-ahead price where it is stored and published or else " + blend
}
