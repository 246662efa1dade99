package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/host/internal/site"
)

type loadTrial struct {
	Run
	site.Trial
}

// LoadForecast returns the page of a site's load forecast, which has at least one hour.
func LoadForecast(run Run, trial site.Trial, inputs []site.Input) *Page {
	for _, input := range inputs {
		run.Inputs = append(run.Inputs, [2]string{capitalised(input.Kind),
			fmt.Sprintf("%s: %s, digest %.12s", input.Name, counted(input.Readings, "reading"), input.Digest)})
	}
	t := loadTrial{run, trial}
	page := t.opening()
	const week = 7 * 24
	if len(t.Hours) <= 2*week {
		page.add(t.hourly("Forecast and meter", t.Hours))
	} else {
		page.add(t.daily())
		page.add(t.weeks(week)...)
	}
	if t.ScoredHours > 0 {
		page.add(t.errorByClock(), t.scatter(), t.monthTable())
	}
	page.add(t.noticeTable(100))
	return page
}

// LoadForecastBrief returns a site's load forecast in plain text: by the hour for up to a week, and else by the month.
func LoadForecastBrief(run Run, trial site.Trial) Brief {
	const mostHours = 7*24 + 1
	t := loadTrial{run, trial}
	if len(t.Hours) <= mostHours {
		return t.opening().brief(t.hourTable(), t.noticeTable(40))
	}
	return t.opening().brief(t.monthTable(), t.noticeTable(40))
}

func (t loadTrial) opening() *Page {
	page := &Page{Kind: "Load forecast", Run: t.Run, Context: []string{"Meter " + t.Meter, t.period(t.From, t.To)}}
	if page.Headline, page.Lead = t.Verdict(); t.Weather != "" {
		page.Context = append(page.Context, "weather "+t.Weather)
	}
	if t.ScoredHours > 0 {
		page.Tiles = []tile{
			{"CV(RMSE)", number(orNaN(t.CVRMSEPercent), 1), "%"}, {"Bias", number(orNaN(t.BiasPercent), 1), "%"},
			{"Root mean square error", compact(*t.RMSEKW), "kW"}, {"Mean load", compact(*t.MeanKW), "kW"},
			{"Hours scored", number(float64(t.ScoredHours), 0), ""},
		}
	}
	return page
}

// loadChart draws the meter and the forecast over time. Each list has a point for each of the times.
func (t loadTrial) loadChart(from, to time.Time, times, metered, forecast []float64, label func(time.Time) string) *chart.Chart {
	c := &chart.Chart{Width: wide, Height: 260, X: chart.Time("Local time", from.In(t.Zone), to.In(t.Zone)), Y: chart.Axis{Title: "Load (kW)"}}
	c.Add(chart.Line{Name: "Metered", Colour: chart.Ink, Thin: true, Points: pointsOf(times, metered)},
		chart.Line{Name: "Forecast", Colour: chart.Blue, Points: pointsOf(times, forecast)})
	c.Add(chart.Readout{X: times, Tip: func(i int) string {
		return lines(label(time.Unix(int64(times[i]), 0)), "Metered: "+compact(metered[i])+" kW", "Forecast: "+compact(forecast[i])+" kW")
	}})
	return c
}

func pointsOf(x, y []float64) []chart.Point {
	points := make([]chart.Point, len(x))
	for i := range x {
		points[i] = chart.Point{X: x[i], Y: y[i]}
	}
	return points
}

func (t loadTrial) hourly(title string, hours []site.TrialHour) section {
	var times, metered, forecast []float64
	band := chart.Boxes{Name: "Two standard errors", Colour: 0xcde4f3}
	for _, h := range hours {
		start, kW, reach := float64(h.Start.Unix()), orNaN(h.PredictedKW), 2*orNaN(h.StdErrKW)
		times, metered, forecast = append(times, start+1800), append(metered, orNaN(h.ActualKW)), append(forecast, kW)
		band.Boxes = append(band.Boxes, chart.Box{X0: start, X1: start + 3600, Y0: kW - reach, Y1: kW + reach})
	}
	c := t.loadChart(hours[0].Start, hours[len(hours)-1].Start.Add(time.Hour), times, metered, forecast,
		func(middle time.Time) string { return t.hour(middle.Truncate(time.Hour)) })
	c.Marks = slices.Insert(c.Marks, 0, chart.Mark(band))
	return figure(title, "Hourly means. A break in a line is an hour without a reading or a forecast.", c)
}

// daily has several days to a point in a long period, and so a page no larger.
func (t loadTrial) daily() section {
	days := 1 + len(t.Hours)/24/(2*mostColumns)
	var times, metered, forecast []float64
	for chunk := range slices.Chunk(t.Hours, 24*days) {
		var kW, hours [2]float64
		for _, h := range chunk {
			for i, value := range []*float64{h.ActualKW, h.PredictedKW} {
				if value != nil {
					kW[i], hours[i] = kW[i]+*value, hours[i]+1
				}
			}
		}
		times = append(times, float64(chunk[len(chunk)/2].Start.Unix()))
		metered, forecast = append(metered, kW[0]/hours[0]), append(forecast, kW[1]/hours[1])
	}
	c := t.loadChart(t.From, t.To, times, metered, forecast, func(middle time.Time) string { return middle.In(t.Zone).Format("Mon 2 Jan 2006") })
	return figure("Forecast and meter", fmt.Sprintf("Each point is the mean of %d hours, so it hides most of the hourly error.", 24*days), c)
}

// weeks draws the week of median error, and the worst.
func (t loadTrial) weeks(length int) []section {
	type week struct {
		hours  []site.TrialHour
		rmseKW float64
	}
	var all []week
	for hours := range slices.Chunk(t.Hours, length) {
		if rmse, _, scored := missesOf(hours); scored > length/2 {
			all = append(all, week{hours, rmse})
		}
	}
	if len(all) == 0 {
		return []section{t.hourly("The first week", t.Hours[:length])}
	}
	slices.SortStableFunc(all, func(a, b week) int { return cmp.Compare(a.rmseKW, b.rmseKW) })
	draw := func(name string, w week) section {
		return t.hourly(fmt.Sprintf("%s: from %s, off by %s kW", name, w.hours[0].Start.In(t.Zone).Format("Mon 2 Jan 2006"), compact(w.rmseKW)), w.hours)
	}
	if len(all) == 1 {
		return []section{draw("The only week with readings", all[0])}
	}
	return []section{draw("A middling week", all[(len(all)-1)/2]), draw("The worst week", all[len(all)-1])}
}

func missesOf(hours []site.TrialHour) (rmseKW, biasKW float64, scored int) {
	for _, h := range hours {
		if h.Scored() {
			miss := *h.PredictedKW - *h.ActualKW
			rmseKW, biasKW, scored = rmseKW+miss*miss, biasKW+miss, scored+1
		}
	}
	return math.Sqrt(rmseKW / float64(scored)), biasKW / float64(scored), scored
}

func (t loadTrial) errorByClock() section {
	var byClock [24][]site.TrialHour
	for _, h := range t.Hours {
		clock := h.Start.In(t.Zone).Hour()
		byClock[clock] = append(byClock[clock], h)
	}
	bars, bias := chart.Boxes{Name: "Root mean square", Colour: chart.Sky}, chart.Line{Name: "Bias", Colour: chart.Ink}
	for clock, hours := range byClock {
		rmseKW, biasKW, scored := missesOf(hours)
		x := float64(clock)
		bias.Points = append(bias.Points, chart.Point{X: x, Y: biasKW})
		bars.Boxes = append(bars.Boxes, chart.Box{X0: x - 0.4, X1: x + 0.4, Y1: rmseKW,
			Tip: lines(fmt.Sprintf("%02d:00, %s", clock, counted(scored, "hour")), "Error: "+compact(rmseKW)+" kW", "Bias: "+compact(biasKW)+" kW")})
	}
	return figure("Error by hour of the day", "A bias above zero is a forecast that is too high.",
		&chart.Chart{Width: half, Height: 300, X: clockAxis(), Y: chart.Axis{Title: "Error (kW)"}, Marks: []chart.Mark{bars, bias}})
}

func (t loadTrial) scatter() section {
	const mostDots = 1000
	every := 1 + t.ScoredHours/mostDots
	for every > 1 && (every%2 == 0 || every%3 == 0 || every%7 == 0) { // so that every hour of the week has its turn
		every++
	}
	dots, low, high := chart.Dots{Colour: chart.Blue, Style: chart.Faint}, math.Inf(1), math.Inf(-1)
	for i, h := range t.Hours {
		if h.Scored() && i%every == 0 {
			dots.Dots = append(dots.Dots, chart.Dot{X: *h.PredictedKW, Y: *h.ActualKW, Tip: t.hour(h.Start)})
			low, high = min(low, *h.PredictedKW), max(high, *h.PredictedKW)
		}
	}
	note := "A dot is an hour. On the line, the forecast was right."
	if every > 1 {
		note += fmt.Sprintf(" One hour in %d is drawn.", every)
	}
	return figure("Meter against forecast", note, &chart.Chart{Width: half, Height: 300, X: chart.Axis{Title: "Forecast (kW)"}, Y: chart.Axis{Title: "Metered (kW)"},
		Marks: []chart.Mark{dots, chart.Line{Colour: chart.Ink, Thin: true, Points: []chart.Point{{X: low, Y: low}, {X: high, Y: high}}}}})
}
