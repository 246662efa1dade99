package site

import (
	"context"
	"fmt"
	"math"
	"time"
)

// Trial sets a period's forecasts, each made the same time ahead, beside what the meter read.
type Trial struct {
	Meter     string    `json:"meter"`
	Weather   string    `json:"weather,omitempty"`
	From      time.Time `json:"from_utc"`
	To        time.Time `json:"to_utc"`
	LeadHours float64   `json:"lead_hours"`
	Accuracy
	// RepeatCVRMSEPercent is the error of repeating the latest known reading at that hour of the week, where there is one.
	RepeatCVRMSEPercent *float64 `json:"repeat_cv_rmse_percent"`
	// WithinTwoErrors is the share of scored hours that lie within two standard errors of their forecast.
	WithinTwoErrors *float64        `json:"within_two_errors"`
	Months          []MonthAccuracy `json:"months"`
	Notices         []Notice        `json:"notices"`
	Hours           []TrialHour     `json:"hours,omitempty"`
}

// Accuracy is over the hours that have a forecast and a reading, and in which the meter does not seem dead.
// A figure is nil where there are none, and a percentage also where the mean load is not above zero.
type Accuracy struct {
	ScoredHours int      `json:"scored_hours"`
	MeanKW      *float64 `json:"mean_kw"`
	RMSEKW      *float64 `json:"rmse_kw"`
	// CVRMSEPercent is RMSEKW over MeanKW. BiasPercent is the mean of forecast less reading, over MeanKW.
	CVRMSEPercent *float64 `json:"cv_rmse_percent"`
	BiasPercent   *float64 `json:"bias_percent"`
}

// MonthAccuracy is of a local month, such as "2016-07".
type MonthAccuracy struct {
	Month string `json:"month"`
	Accuracy
}

// TrialHour is an hour's forecast and reading. What it lacks is nil.
type TrialHour struct {
	Start        time.Time `json:"start_utc"`
	PredictedKW  *float64  `json:"predicted_kw"`
	ActualKW     *float64  `json:"actual_kw"`
	StdErrKW     *float64  `json:"std_err_kw"`
	TemperatureC *float64  `json:"temperature_c"`
	Fault        FaultKind `json:"fault,omitempty"`
	// Holiday names one for which the site was expected to close.
	Holiday string `json:"holiday,omitempty"`
}

// Scored reports whether the hour counts towards Accuracy.
func (h TrialHour) Scored() bool { return h.PredictedKW != nil && h.ActualKW != nil && h.Fault == "" }

type tally struct{ hours, sum, misses, squares float64 }

func (t *tally) add(predictedKW, actualKW float64) {
	miss := predictedKW - actualKW
	*t = tally{t.hours + 1, t.sum + actualKW, t.misses + miss, t.squares + miss*miss}
}

func (t tally) accuracy() (a Accuracy) {
	if a.ScoredHours = int(t.hours); t.hours > 0 {
		a.MeanKW, a.RMSEKW = new(t.sum/t.hours), new(math.Sqrt(t.squares/t.hours))
	}
	if t.sum > 0 {
		a.CVRMSEPercent, a.BiasPercent = new(100**a.RMSEKW / *a.MeanKW), new(100*t.misses/t.sum)
	}
	return a
}

// Try forecasts each hour that overlaps [from, to) from the readings that ended at least lead before it starts.
// The weather may be nil. The warnings say what was lacking; it is an error if no hour has a forecast.
func Try(ctx context.Context, meter *Meter, weather *Weather, from, to time.Time, lead time.Duration) (trial Trial, warnings []string, err error) {
	f := NewForecaster(meter, weather)
	trial = Trial{Meter: meter.Name, From: from.Truncate(time.Hour).UTC(), To: to.Add(time.Hour - 1).Truncate(time.Hour).UTC(), LeadHours: lead.Hours()}
	var lacks lacks
	for hour := trial.From; hour.Before(trial.To); hour = hour.Add(time.Hour) {
		if err := ctx.Err(); err != nil {
			return trial, nil, err
		}
		h := TrialHour{Start: hour, Fault: meter.Fault(hour)}
		if kW, ok := meter.HourKW(hour); ok {
			h.ActualKW = &kW
		}
		forecast, ok := f.Forecast(hour, hour.Add(-lead))
		if ok {
			h.PredictedKW, h.StdErrKW, h.Holiday = new(forecast.KW), new(forecast.StdErrKW), forecast.Holiday
		}
		bridged := false
		if forecast.UsedWeather {
			h.TemperatureC, trial.Weather = new(0.0), weather.Name
			*h.TemperatureC, bridged, _ = weather.HourC(hour)
		}
		lacks.add(h, forecast, lead, bridged, meter.Partial(hour))
		trial.Hours = append(trial.Hours, h)
	}
	if lacks.forecast == len(trial.Hours) {
		s := meter.Summary()
		return trial, nil, fmt.Errorf("no hour of that period can be forecast: %s; the meter runs from %s to %s", lacks.reason,
			s.From.In(meter.Zone).Format(time.DateOnly), s.To.In(meter.Zone).Format(time.DateOnly))
	}
	trial.score(meter, lead)
	trial.Notices = f.notices(trial.Hours)
	return trial, lacks.warnings(meter, weather), nil
}

func (t *Trial) score(meter *Meter, lead time.Duration) {
	const week = 7 * 24 * time.Hour
	var all, month, repeat tally
	within := 0.0
	for i, h := range t.Hours {
		local := h.Start.In(meter.Zone)
		if h.Scored() {
			all.add(*h.PredictedKW, *h.ActualKW)
			month.add(*h.PredictedKW, *h.ActualKW)
			if math.Abs(*h.PredictedKW-*h.ActualKW) <= 2**h.StdErrKW {
				within++
			}
			if earlier := meter.hour(local.AddDate(0, 0, -7*int(1+lead/week))); earlier.trusted {
				repeat.add(earlier.kW, *h.ActualKW)
			}
		}
		if i == len(t.Hours)-1 || local.Add(time.Hour).Month() != local.Month() {
			t.Months, month = append(t.Months, MonthAccuracy{local.Format("2006-01"), month.accuracy()}), tally{}
		}
	}
	t.Accuracy, t.RepeatCVRMSEPercent = all.accuracy(), repeat.accuracy().CVRMSEPercent
	if all.hours > 0 {
		t.WithinTwoErrors = new(within / all.hours)
	}
}

// lacks counts a trial's hours by what they lack.
type lacks struct {
	forecast, reading, likeDay, recent, weather, bridged, partial, zeros, stuck int
	reason                                                                      string // for the first without a forecast
}

func (l *lacks) add(h TrialHour, forecast Forecast, lead time.Duration, bridged, partial bool) {
	predicted := h.PredictedKW != nil
	if !predicted && l.forecast == 0 {
		l.reason = forecast.Reason
	}
	for _, c := range []struct {
		count *int
		holds bool
	}{
		{&l.forecast, !predicted}, {&l.reading, h.ActualKW == nil}, {&l.weather, predicted && !forecast.UsedWeather},
		{&l.recent, predicted && h.Start.Sub(forecast.LastReading) > lead+24*time.Hour},
		{&l.likeDay, forecast.FirstOfKind}, {&l.bridged, bridged}, {&l.partial, partial}, {&l.zeros, h.Fault == Zeros}, {&l.stuck, h.Fault == Stuck},
	} {
		if c.holds {
			*c.count++
		}
	}
}

func (l *lacks) warnings(meter *Meter, weather *Weather) (all []string) {
	warn := func(hours int, format string) {
		if hours == 1 {
			all = append(all, fmt.Sprintf(format, "1 hour"))
		} else if hours > 1 {
			all = append(all, fmt.Sprintf(format, fmt.Sprint(hours, " hours")))
		}
	}
	if !meter.ZoneKnown {
		all = append(all, "The meter's zone is not known, so its days and hours are counted in UTC; import it again with --zone.")
	}
	if warn(l.forecast, "There is no forecast for %s"); l.forecast > 0 {
		all[len(all)-1] += ": " + l.reason + "."
	}
	warn(l.zeros, "The meter reads zero in %s and seems dead then, which is left out of the fit and of the error.")
	warn(l.stuck, "The meter is stuck at one value for %s and seems dead then, which is left out of the fit and of the error.")
	warn(l.reading, "There is no reading to compare with in %s.")
	warn(l.partial, "Readings cover only a part of %s, whose mean is of that part.")
	warn(l.likeDay, "For %s, no earlier day of the same kind (workday, Saturday or Sunday) is known, so other days stand in.")
	warn(l.recent, "For %s, the last usable reading is more than a day older than the lead allows.")
	switch {
	case weather == nil:
	case weather.Typical:
		all = append(all, fmt.Sprintf("Weather %s is a typical year, which says nothing of a given day, so it was not used.", weather.Name))
	default:
		warn(l.weather, "The weather was not used for %s, for lack of a temperature or of two days of them beside readings.")
		warn(l.bridged, "The temperature of %s lies on a line across a gap.")
	}
	return all
}

// Verdict gives a trial's main result, and the sentences that back it. Every output words it so.
func (t Trial) Verdict() (headline, lead string) {
	if t.ScoredHours == 0 {
		return fmt.Sprintf("The load of meter %s is forecast, but there are no readings to compare with.", t.Meter), ""
	}
	headline = fmt.Sprintf("Forecast %g h ahead, the hourly load of meter %s is off by %s kW", t.LeadHours, t.Meter, kWText(*t.RMSEKW))
	lead = fmt.Sprintf("%.0f %% of hours lie within two standard errors of their forecast.", 100**t.WithinTwoErrors)
	if t.CVRMSEPercent == nil {
		return headline + ".", "That is the root mean square. The mean load is not above zero, so it has no CV(RMSE). " + lead
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, month := range t.Months {
		if month.CVRMSEPercent != nil {
			lowest, highest = min(lowest, *month.CVRMSEPercent), max(highest, *month.CVRMSEPercent)
		}
	}
	if t.RepeatCVRMSEPercent != nil {
		lead = fmt.Sprintf("Repeating the last known week gives %.1f %%. %s", *t.RepeatCVRMSEPercent, lead)
	}
	if highest > lowest {
		lead = fmt.Sprintf("By month the CV(RMSE) runs from %.1f to %.1f %%. %s", lowest, highest, lead)
	}
	return fmt.Sprintf("%s: a CV(RMSE) of %.1f %%, with a bias of %+.1f %%.", headline, *t.CVRMSEPercent, math.Round(10**t.BiasPercent)/10+0), lead
}

// kWText has about three digits.
func kWText(kW float64) string {
	if kW >= 100 {
		return fmt.Sprintf("%.0f", kW)
	}
	return fmt.Sprintf("%.3g", math.Round(1000*kW)/1000)
}
