package coverage

import (
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
)

// siteCoverage is what coverage says of a meter or a weather besides.
type siteCoverage struct {
	Meter       string   `json:"meter,omitempty"`
	Weather     string   `json:"weather,omitempty"`
	Zone        string   `json:"zone,omitempty"`
	TypicalYear bool     `json:"typical_year,omitempty"`
	TotalKWh    *float64 `json:"total_kwh,omitempty"`

	siteZone              *time.Location
	lowest, mean, highest float64
}

func OfReadings(r marketdata.Readings) Coverage {
	c := OfPrices(marketdata.Series{Intervals: r.Intervals})
	c.TypicalYear, c.siteZone, c.lowest, c.highest = r.Typical, ZoneOrUTC(r), math.Inf(1), math.Inf(-1)
	if r.Zone != nil {
		c.Zone = r.Zone.String()
	}
	var total, hours, sum float64
	for _, x := range r.Intervals {
		length := x.End.Sub(x.Start).Hours()
		sum += x.Value
		total, hours, c.lowest, c.highest = total+x.Value*length, hours+length, min(c.lowest, x.Value), max(c.highest, x.Value)
	}
	if r.Kind == marketdata.Meter {
		c.Meter, c.TotalKWh, c.mean = r.Name, &total, total/hours
	} else {
		c.Weather, c.mean = r.Name, sum/float64(len(r.Intervals))
	}
	return c
}

func ZoneOrUTC(r marketdata.Readings) *time.Location {
	if r.Zone == nil {
		return time.UTC
	}
	return r.Zone
}

// Site names the meter or the weather. It is empty for prices and signals.
func (c siteCoverage) Site() string {
	switch {
	case c.Meter != "":
		return "meter " + c.Meter
	case c.TypicalYear:
		return "typical weather " + c.Weather
	case c.Weather != "":
		return "weather " + c.Weather
	}
	return ""
}

// Totals gives the figures by which to check an import against a bill or a thermometer.
func (c siteCoverage) Totals() string {
	if c.TotalKWh == nil {
		return fmt.Sprintf("The readings run from %.1f to %.1f °C, and their mean is %.3f °C (%.1f °F). Times are shown in %s.",
			c.lowest, c.highest, c.mean, 32+1.8*c.mean, c.siteZone)
	}
	return fmt.Sprintf("In all %s kWh: a mean of %s kW, and a peak of %s kW. Times are shown in %s.",
		words.Decimal(*c.TotalKWh, 3), words.Decimal(c.mean, 2), words.Decimal(c.highest, 2), c.siteZone)
}
