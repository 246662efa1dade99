package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// coverage says what period a series of prices, a signal, a meter or a weather spans, and what it lacks.
type coverage struct {
	ISO      string `json:"iso,omitempty"`
	Market   string `json:"market,omitempty"`
	Series   string `json:"series,omitempty"`
	Location string `json:"location"`
	Signal   string `json:"signal,omitempty"`
	siteCoverage

	From        time.Time `json:"from_utc"`
	To          time.Time `json:"to_utc"`
	Values      int       `json:"values"`
	StepSeconds float64   `json:"step_seconds"` // 0 where the lengths differ
	Gaps        []gap     `json:"gaps"`
	Generated   bool      `json:"generated"`
}

type gap struct {
	From time.Time `json:"from_utc"`
	To   time.Time `json:"to_utc"`
}

func priceCoverage(series marketdata.Series) coverage {
	key := series.Key
	c := coverage{ISO: key.ISO, Market: key.Market, Series: key.Series, Location: key.Location, Values: len(series.Intervals)}
	for i, interval := range series.Intervals {
		if seconds := interval.End.Sub(interval.Start).Seconds(); i == 0 {
			c.StepSeconds = seconds
		} else if seconds != c.StepSeconds {
			c.StepSeconds = 0
		}
	}
	c.setSpans(marketdata.Covered(series.Intervals))
	return c
}

func signalCoverage(name string, step time.Duration, spans []marketdata.Span) coverage {
	c := coverage{Signal: name, StepSeconds: step.Seconds()}
	for _, span := range spans {
		c.Values += int(span.End.Sub(span.Start) / step)
	}
	c.setSpans(spans)
	return c
}

func (c *coverage) setSpans(spans []marketdata.Span) {
	c.Gaps = []gap{}
	for i, span := range spans {
		if i == 0 {
			c.From = span.Start
		} else {
			c.Gaps = append(c.Gaps, gap{c.To, span.Start})
		}
		c.To = span.End
	}
}

func (c coverage) missing() (total time.Duration) {
	for _, g := range c.Gaps {
		total += g.To.Sub(g.From)
	}
	return total
}

func (c coverage) zone() *time.Location { return cmp.Or(c.siteZone, zoneOf(cmp.Or(c.ISO, c.Signal))) }

// what names the series without its location.
func (c coverage) what() string {
	if c.Signal != "" {
		return "signal " + c.Signal
	}
	return cmp.Or(c.site(), strings.Join([]string{c.ISO, c.Market, c.Series}, " "))
}

func (c coverage) where() string {
	if c.Signal != "" || c.site() != "" {
		return ""
	}
	return cmp.Or(c.Location, "system-wide")
}

var coverageHeader = []string{"iso", "market", "series", "location", "signal", "from_utc", "to_utc", "values",
	"step_seconds", "gaps", "missing_hours", "generated"}

func (c coverage) csvCells() []any {
	return append(c.keyCells(), c.From, c.To, c.Values, c.StepSeconds, len(c.Gaps), c.missing().Hours(), c.Generated)
}

// keyCells fills the columns from iso to signal. A site's series is "meter" or "weather", and its location is its name.
func (c coverage) keyCells() []any {
	switch {
	case c.Meter != "":
		return []any{"", "", marketdata.Meter, c.Meter, ""}
	case c.Weather != "":
		return []any{"", "", marketdata.Weather, c.Weather, ""}
	}
	return []any{c.ISO, c.Market, c.Series, c.Location, c.Signal}
}

// coverageTable lists coverages, which are in order of key. A series with more
// than mostLocations gets one row for them all.
func coverageTable(all []coverage, mostLocations int) *table {
	t := newTable(textColumn("Series"), textColumn("Location"), numberColumn("From (local)"), numberColumn("To (local)"),
		numberColumn("Values"), numberColumn("Step"), numberColumn("Gaps"))
	addRow := func(c coverage, where string) {
		layout := "2006-01-02 15:04"
		if c.zone() == time.UTC {
			layout += " UTC" // A signal whose name has no ISO has no local time.
		}
		step, gaps := "mixed", "none"
		if c.StepSeconds > 0 {
			step = spanText(time.Duration(c.StepSeconds * float64(time.Second)))
		}
		if len(c.Gaps) > 0 {
			gaps = fmt.Sprintf("%s (%s)", grouped(len(c.Gaps)), spanText(c.missing()))
		}
		t.add(c.what()+generatedMark(c.Generated), where, c.From.In(c.zone()).Format(layout), c.To.In(c.zone()).Format(layout),
			grouped(c.Values), step, gaps)
	}
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n].what() == all[0].what() {
			n++
		}
		if n > mostLocations {
			addRow(combined(all[:n]), counted(n, "location"))
		} else {
			for _, c := range all[:n] {
				addRow(c, c.where())
			}
		}
		all = all[n:]
	}
	return t
}

func combined(all []coverage) coverage {
	sum := all[0]
	sum.Gaps, sum.Values = nil, 0
	for _, c := range all {
		if c.From.Before(sum.From) {
			sum.From = c.From
		}
		if c.To.After(sum.To) {
			sum.To = c.To
		}
		if c.StepSeconds != sum.StepSeconds {
			sum.StepSeconds = 0
		}
		sum.Values, sum.Gaps, sum.Generated = sum.Values+c.Values, append(sum.Gaps, c.Gaps...), sum.Generated || c.Generated
	}
	return sum
}

// spanText gives a length of time in one unit, such as "5 min" or "92 h".
func spanText(d time.Duration) string {
	switch {
	case d >= 1000*time.Hour:
		return fmt.Sprintf("%.0f d", d.Hours()/24)
	case d >= time.Hour:
		return fmt.Sprintf("%.4g h", math.Round(10*d.Hours())/10)
	case d >= time.Minute:
		return fmt.Sprintf("%.3g min", d.Minutes())
	}
	return fmt.Sprintf("%g s", d.Seconds())
}
