package bidding

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/site"
	"github.com/regbid/regbid/store"
)

// Site is a scenario's stored meter and weather. Either may be nil. It is for one goroutine.
type Site struct {
	Meter   *site.Meter
	Weather *site.Weather

	settings   scenario.Site
	forecaster *site.Forecaster
	typical    scenario.Conditions
	// peaks has each hour of the meter from peaksFrom that has been asked for.
	peaks     []*hourPeak
	peaksFrom time.Time
}

// SiteHour is an hour at the site, as it was or as it is expected.
type SiteHour struct {
	scenario.Conditions
	// QuartersKW is the meter's mean in each quarter of the hour, and ErrorKW a forecast's standard error.
	QuartersKW [4]float64
	ErrorKW    float64
	// Coarse says that the readings are longer than a quarter of an hour.
	Coarse bool
	// Lacking names what is not known of the hour, if anything. Notes say what was assumed.
	Lacking string
	Notes   []string
}

// OpenSite reads what the scenario's [site] names.
func OpenSite(ctx context.Context, db *store.Store, sc *scenario.Scenario) (s *Site, err error) {
	s = &Site{settings: sc.Site, typical: scenario.Conditions{Typical: true}}
	if name := sc.Site.Weather; name != "" {
		if s.Weather, err = site.LoadWeather(ctx, db, name); err != nil {
			return nil, sc.Site.Table.WrapAt("weather", err)
		}
		total, hours := 0.0, 0.0
		for hour, end := s.Weather.Period(); hour.Before(end); hour = hour.Add(time.Hour) {
			if celsius, _, ok := s.Weather.HourC(hour); ok {
				total, hours = total+celsius, hours+1
			}
		}
		s.typical.OutdoorC = math.Round(total / max(hours, 1))
	}
	if name := sc.Site.Meter; name != "" {
		if s.Meter, err = site.LoadMeter(ctx, db, name); err != nil {
			return nil, sc.Site.Table.WrapAt("meter", err)
		}
		summary := s.Meter.Summary()
		if s.typical.SiteKW = math.Round(summary.OccupiedKW); math.IsNaN(s.typical.SiteKW) {
			s.typical.SiteKW = math.Round(summary.MeanKW)
		}
		if math.IsNaN(s.typical.SiteKW) {
			return nil, sc.Site.Table.Errorf("meter", "%q has no hour with a live reading; `regbid readings --meter %s` shows what is stored", name, name)
		}
		s.forecaster = site.NewForecaster(s.Meter, s.Weather)
	}
	return s, nil
}

// Typical returns the conditions that stand in where no hour is named.
func (s *Site) Typical() scenario.Conditions { return s.typical }

// Inputs identifies the readings that bear on the hours before a time, or all of them for the zero time.
func (s *Site) Inputs(until time.Time) (inputs []site.Input) {
	if s.Meter != nil {
		inputs = append(inputs, s.Meter.Input(until))
	}
	if s.Weather != nil {
		inputs = append(inputs, s.Weather.Input(until))
	}
	return inputs
}

// Needs says which of the site's readings a building's figures depend on.
type Needs struct{ Meter, Weather bool }

// NeedsOf returns a study's. A meter counts for a demand charge too.
func (s *Site) NeedsOf(d *Study) (needs Needs) {
	needs.Meter, needs.Weather = d.Building.Follows()
	needs.Meter = needs.Meter || s.Meter != nil && (d.Scenario.Tariff.DemandUSDPerKWMonth > 0 || d.Scenario.SchedulesKey("meter_share"))
	return needs
}

// Actual returns what happened in an hour.
func (s *Site) Actual(hour time.Time, needs Needs) (h SiteHour) {
	if needs.Weather {
		s.takeWeather(&h, hour)
	}
	if needs.Meter {
		s.takeMeter(&h, hour)
	}
	return h
}

func (s *Site) takeWeather(h *SiteHour, hour time.Time) {
	celsius, bridged, ok := s.Weather.HourC(hour)
	switch h.OutdoorC = celsius; {
	case !ok:
		h.OutdoorC, h.Lacking = 0, "weather"
	case s.Weather.Typical:
		h.Notes = append(h.Notes, fmt.Sprintf("Weather: %s is a typical year, and not what happened, so it does not move with the prices.", s.Weather.Name))
	default:
		h.Notes = append(h.Notes, fmt.Sprintf("Weather: the actual temperature at %s stands in for its forecast.", s.Weather.Name))
	}
	if bridged {
		h.Notes = append(h.Notes, "Weather: a short gap in the readings is bridged by a straight line.")
	}
}

func (s *Site) takeMeter(h *SiteHour, hour time.Time) {
	kW, ok := s.Meter.HourKW(hour)
	if !ok || s.Meter.Fault(hour) != "" {
		h.Lacking = "meter"
		return
	}
	if h.SiteKW = kW; s.Meter.Partial(hour) {
		h.Notes = append(h.Notes, "Meter: readings cover only part of the hour, and their mean is used.")
	}
	for i := range h.QuartersKW {
		quarterKW, coarse, ok := s.Meter.QuarterKW(hour.Add(time.Duration(i) * 15 * time.Minute))
		if h.QuartersKW[i], h.Coarse = quarterKW, h.Coarse || coarse; !ok {
			h.QuartersKW[i] = kW
		}
	}
	if h.Coarse {
		h.Notes = append(h.Notes, "Meter: its readings are longer than 15 minutes, so the rest of the site is taken to be steady within each.")
	}
}

// Expected returns the forecast of an hour from the readings known at a gate.
func (s *Site) Expected(hour, gate time.Time, needs Needs) (h SiteHour) {
	if needs.Weather {
		s.takeWeather(&h, hour)
	}
	if !needs.Meter {
		return h
	}
	forecast, ok := s.forecaster.Forecast(hour, gate.Add(-s.settings.ReadingDelay))
	if !ok {
		h.Lacking = "meter forecast (" + forecast.Reason + ")"
		return h
	}
	note := fmt.Sprintf("Meter: a bid uses the forecast of %s at its gate, from readings at least %g h old. "+
		"Predicted scores and cash take that forecast to be right.", s.Meter.Name, s.settings.ReadingDelay.Hours())
	if forecast.UsedWeather {
		note += " In that forecast the actual temperature stands in for its own."
	}
	if forecast.FirstOfKind {
		h.Notes = append(h.Notes, "Meter: no earlier day of this kind was known, so the forecast rests on other days.")
	}
	if !s.Meter.ZoneKnown {
		note += " Its zone is not known, so its days are taken in UTC."
	}
	h.SiteKW, h.ErrorKW, h.Notes = forecast.KW, forecast.StdErrKW, append(h.Notes, note)
	return h
}

// Undated returns what stands in for no particular hour.
func (s *Site) Undated(needs Needs) SiteHour {
	h := SiteHour{Conditions: s.typical}
	if needs.Meter {
		h.Notes = append(h.Notes, fmt.Sprintf("Meter: no hour was given, so the site draws %.0f kW, the mean of %s in working hours.", h.SiteKW, s.Meter.Name))
	}
	if needs.Weather {
		h.Notes = append(h.Notes, fmt.Sprintf("Weather: no hour was given, so a class has its own outdoor_c, or else the mean of %s, %.0f °C.",
			s.Weather.Name, h.OutdoorC))
	}
	return h
}

// Coming is Expected for a bid that is wanted now. An hour past the weather's readings takes the latest day's temperature at that time.
func (s *Site) Coming(hour, gate time.Time, needs Needs) (SiteHour, error) {
	h := s.Expected(hour, gate, Needs{Meter: needs.Meter})
	if h.Lacking != "" {
		return h, s.settings.Table.Errorf("meter", "gives no %s for the hour from %s; `regbid data` shows what it covers", h.Lacking, hour.Format(time.RFC3339))
	}
	if h.SiteKW = math.Round(h.SiteKW); !needs.Weather {
		return h, nil
	}
	for days := range 8 {
		var then SiteHour
		if s.takeWeather(&then, hour.AddDate(0, 0, -days)); then.Lacking != "" {
			continue
		}
		if days > 0 {
			then.Notes = []string{fmt.Sprintf("Weather: %s has no reading for the hour, so that of %d h earlier stands in; import a forecast under that name.",
				s.Weather.Name, 24*days)}
		}
		h.OutdoorC, h.Notes = math.Round(10*then.OutdoorC)/10, append(h.Notes, then.Notes...)
		return h, nil
	}
	return h, s.settings.Table.Errorf("weather", "has no reading for the hour from %s, or the week before it; import one, or a forecast", hour.Format(time.RFC3339))
}
