package report

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/host/internal/response"
)

// Score returns the page of a recorded response, which has at least one interval.
func Score(run Run, file string, result response.Result, excerpts []response.Excerpt) *Page {
	page := scoreOpening(run, file, result)
	page.add(intervalChart(run, result))
	for _, excerpt := range excerpts {
		page.add(excerptChart(run, excerpt, len(result.Intervals) > 1, result.DelaySeconds != nil))
	}
	page.add(fitTable(result), intervalTable(run, result, min(len(result.Intervals), 100)))
	return page
}

// ScoreBrief returns a recorded response in plain text. Of many intervals it has only the lowest, unless all are asked for.
func ScoreBrief(run Run, file string, result response.Result, all bool) Brief {
	const most, lowest = 48, 12
	shown, more := len(result.Intervals), ""
	if shown > most && !all {
		shown, more = lowest, "--all shows every one."
	}
	intervals := intervalTable(run, result, shown)
	intervals.Note = sentences(intervals.Note, more)
	return scoreOpening(run, file, result).brief(intervals, fitTable(result))
}

func scoreOpening(run Run, file string, result response.Result) *Page {
	page := &Page{
		Kind: "Score", Run: run, Headline: result.Verdict(), Lead: sentences(result.Spread(), result.Fit()),
		Context: []string{run.period(scoredPeriod(result)), file},
		Tiles: []tile{
			{"Mean score", number(result.Score, 4), ""}, {"Lowest interval", number(result.Lowest(1)[0].Score, 4), ""},
			{"Scored", short(result.ScoredHours), "h"},
		},
	}
	if result.Rules == ercotRules {
		page.Tiles = slices.Replace(page.Tiles, 0, 2, tile{"Passed", percent(result.Score, 1), "of intervals"})
	}
	if result.ScenarioLines() != nil {
		page.Tiles = append(page.Tiles, tile{"Delay", short(*result.DelaySeconds), "s"}, tile{"Lag", short(*result.LagSeconds), "s"})
	}
	return page
}

func scoredPeriod(result response.Result) (from, to time.Time) {
	return result.Intervals[0].Start, result.Intervals[len(result.Intervals)-1].End
}

func fitTable(result response.Result) section {
	t := &table{Columns: []column{textColumn("In the scenario")}}
	for _, line := range result.ScenarioLines() {
		if line != "" {
			t.add("", textCell(line))
		}
	}
	if len(t.Rows) == 0 {
		return section{}
	}
	return section{Title: "The delay and the lag", Note: "With these lines a scenario's equipment answers as late and as slowly as this did.", Table: t}
}

// intervalChart has a bar for each interval. Where they are too many, a bar is the lowest of some on end.
func intervalChart(run Run, result response.Result) section {
	const mostBars, mostLabels = 300, 12
	from, to := scoredPeriod(result)
	every, note := (len(result.Intervals)+mostBars-1)/mostBars, "Time with no bar was not scored."
	if every > 1 {
		note = fmt.Sprintf("Each bar is the lowest of %d intervals on end.", every)
	}
	passing, failing := chart.Boxes{Name: "At or above the minimum", Colour: chart.Blue}, chart.Boxes{Name: "Below it", Colour: chart.Vermilion}
	passFail := result.Rules == ercotRules
	if passFail {
		passing.Name, failing.Name = "Passed", "Failed"
	}
	for first := 0; first < len(result.Intervals); first += every {
		group := response.Result{Intervals: result.Intervals[first:min(first+every, len(result.Intervals))]}
		x := group.Lowest(1)[0]
		length := float64(every) * x.End.Sub(x.Start).Seconds()
		left := float64(group.Intervals[0].Start.Unix())
		bar := chart.Box{X0: left + 0.05*length, X1: left + 0.95*length, Y1: x.Score,
			Tip: lines(run.hour(x.Start), "Score "+number(x.Score, 4), "Covered "+percent(x.Coverage, 0))}
		if len(result.Intervals) <= mostLabels {
			bar.Label = number(x.Score, 3)
		}
		if passFail {
			bar.Y1, bar.Label = 1, "" // A failed interval's score of 0 would draw nothing.
		}
		if x.Score >= either(passFail, 1, result.MinScore) {
			passing.Boxes = append(passing.Boxes, bar)
		} else {
			failing.Boxes = append(failing.Boxes, bar)
		}
	}
	c := &chart.Chart{Width: wide, Height: 240, X: chart.Time("Local time", from.In(run.Zone), to.In(run.Zone)), Y: chart.Axis{Title: "Score", Include: []float64{0, 1}}}
	for _, bars := range []chart.Boxes{passing, failing} {
		if len(bars.Boxes) > 0 {
			c.Add(bars)
		}
	}
	if passFail {
		c.Height, c.Y.Title, c.Y.Ticks = 140, "", []chart.Tick{}
		return figure("ERCOT's test by interval", note, c)
	}
	c.Add(chart.Rule{Name: "Minimum to qualify", At: result.MinScore, Dash: chart.Dashed})
	return figure("Score by interval", note, c)
}

func excerptChart(run Run, e response.Excerpt, isOneOfSeveral, hasFit bool) section {
	target := chart.Line{Name: "Target", Colour: chart.Ink, Thin: true}
	load := chart.Line{Name: "Load", Colour: chart.Sky}
	fitted := chart.Line{Name: "Fitted delay and lag", Colour: chart.Vermilion, Dash: chart.Dotted, Thin: true}
	var minutes []float64
	for i := range min(len(e.TargetKW), len(e.LoadKW), len(e.FittedKW)) {
		minute := float64(i) * market.SampleSeconds / 60
		minutes = append(minutes, minute)
		target.Points = append(target.Points, chart.Point{X: minute, Y: float64(e.TargetKW[i])})
		load.Points = append(load.Points, chart.Point{X: minute, Y: float64(e.LoadKW[i])})
		fitted.Points = append(fitted.Points, chart.Point{X: minute, Y: float64(e.FittedKW[i])})
	}
	c := &chart.Chart{Width: wide, Height: 280, Y: chart.Axis{Title: "Power (kW)"},
		X: chart.Axis{Title: "Minutes into the hour", Tight: true, Include: []float64{0, 60}}, Marks: []chart.Mark{load, target}}
	if hasFit {
		c.Add(fitted)
	}
	c.Add(chart.Readout{X: minutes, Tip: func(i int) string {
		at := e.Start.Add(time.Duration(math.Round(60*minutes[i])) * time.Second)
		return lines(at.In(run.Zone).Format("15:04:05 MST"), "Target "+number(e.TargetKW[i], 1)+" kW", "Load "+number(e.LoadKW[i], 1)+" kW")
	}})
	note := "The samples that were scored. A break in a line is a gap."
	if e.HasLowest && isOneOfSeveral {
		note += " This hour has the lowest score."
	}
	return figure("Load against target from "+run.hour(e.Start), note, c)
}

func intervalTable(run Run, result response.Result, most int) section {
	title, intervals := "The intervals", result.Intervals
	if len(intervals) > most {
		title, intervals = fmt.Sprintf("The %d lowest of %s", most, counted(len(intervals), "interval")), result.Lowest(most)
	}
	apart := response.Apart(result.Intervals)
	t := &table{Sortable: true, Columns: slices.Concat([]column{
		textColumn("Start"), numberColumn("Score", ""), numberColumn("Paid", "%"), numberColumn("Covered", "%"), numberColumn("Energy", "kW"),
	}, reserveColumns(apart, "kW"), []column{numberColumn("Load", "mean kW"), numberColumn("Error", "mean kW"), numberColumn("Bias", "kW")})}
	power := func(kW float64) cell { return numberCell(kW, 1) }
	for _, x := range intervals {
		t.add(classIf(x.Coverage < 1, faintRow), slices.Concat([]cell{
			keyedCell(run.hour(x.Start), float64(x.Start.Unix())), numberCell(x.Score, 4), numberCell(100*x.PaidShare, 1), numberCell(100*x.Coverage, 1), power(x.EnergyKW),
		}, SidesOr(x.ReserveKW, x.ReserveUpKW, x.ReserveDownKW).cells(apart, power), []cell{power(x.MeanLoadKW), power(x.TrackingErrorKW), power(x.BiasKW)})...)
	}
	return section{Title: title, Table: t, Note: "The error is the size of the load less its target, and the bias the same with its sign."}
}
