package forecast

import (
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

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
	// A blend is a base, plus a fading part of how far the latest price was from its own base.
	base, latestBase := published, dayAhead.at(latest)
	if !isValue(base) || !isValue(latestBase) {
		base, latestBase = v.profile(own, target), v.profile(own, latest)
	}
	weight := settings.RecentWeight * math.Exp2(-float64(max(target-latest-2, 0))/settings.HalfLifeHours)
	blend := base + weight*(own.values[latest]-latestBase)
	if own.key.Series != marketdata.Energy {
		return max(blend, 0)
	}
	return blend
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
	blend := fmt.Sprintf("%s, plus %g of the latest price's distance from that, halving every %g hours",
		profile, settings.RecentWeight, settings.HalfLifeHours)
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
