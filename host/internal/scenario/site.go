package scenario

import (
	"time"

	"github.com/regbid/regbid/sdk"
)

// MaxDelaySeconds bounds [control] delay_seconds. Past it no score is left to speak of.
const MaxDelaySeconds = 300

// Site is the [site] table. An empty name was left out.
type Site struct {
	Meter, Weather string
	// ReadingDelay is how long after its end a meter's reading is known.
	ReadingDelay time.Duration

	Table Table
}

// Conditions are what the site's meter and weather say of an hour.
type Conditions struct {
	SiteKW, OutdoorC float64
	// Typical marks means over the readings, which stand in where no hour is named.
	Typical bool
}

// Under returns the scenario in some conditions.
func (s *Scenario) Under(conditions Conditions) *Scenario {
	changed := *s
	changed.Conditions = conditions
	return &changed
}

func (s *Scenario) readSite(top Table) error {
	table, err := top.Child("site")
	if err != nil {
		return err
	}
	settings, err := table.Resolve([]sdk.Setting{
		{Name: "reading_delay_hours", Type: sdk.Number, Unit: "h", Default: 1, Min: 0, Max: 168},
	}, "meter", "weather")
	if err != nil {
		return err
	}
	s.Site = Site{ReadingDelay: time.Duration(settings.Number("reading_delay_hours") * float64(time.Hour)), Table: table}
	if err := table.Take("meter", &s.Site.Meter); err != nil {
		return err
	}
	return table.Take("weather", &s.Site.Weather)
}

func (s *Scenario) readControl(top Table) error {
	table, err := top.Child("control")
	if err != nil {
		return err
	}
	settings, err := table.Resolve([]sdk.Setting{{
		Name: "delay_seconds", Type: sdk.Number, Unit: "s", Default: 0, Min: 0, Max: MaxDelaySeconds,
		Slip: "give it in seconds, not milliseconds",
	}})
	s.DelaySeconds = settings.Number("delay_seconds")
	return err
}
