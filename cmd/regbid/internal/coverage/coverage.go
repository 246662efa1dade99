// Package coverage says what periods prices, signals, meters and weather span, and where their gaps are.
package coverage

import (
	"cmp"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/marketdata"
)

// Coverage says what period a series of prices, a signal, a meter or a weather spans, and what it lacks.
type Coverage struct {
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
	Gaps        []Gap     `json:"gaps"`
	Generated   bool      `json:"generated"`
}

type Gap struct {
	From time.Time `json:"from_utc"`
	To   time.Time `json:"to_utc"`
}

func OfPrices(series marketdata.Series) Coverage {
	key := series.Key
	c := Coverage{ISO: key.ISO, Market: key.Market, Series: key.Series, Location: key.Location, Values: len(series.Intervals)}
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

func OfSignal(name string, step time.Duration, spans []marketdata.Span) Coverage {
	c := Coverage{Signal: name, StepSeconds: step.Seconds()}
	for _, span := range spans {
		c.Values += int(span.End.Sub(span.Start) / step)
	}
	c.setSpans(spans)
	return c
}

func (c *Coverage) setSpans(spans []marketdata.Span) {
	c.Gaps = []Gap{}
	for i, span := range spans {
		if i == 0 {
			c.From = span.Start
		} else {
			c.Gaps = append(c.Gaps, Gap{c.To, span.Start})
		}
		c.To = span.End
	}
}

func (c Coverage) Missing() (total time.Duration) {
	for _, g := range c.Gaps {
		total += g.To.Sub(g.From)
	}
	return total
}

func (c Coverage) LocalZone() *time.Location {
	return cmp.Or(c.siteZone, params.ZoneOf(cmp.Or(c.ISO, c.Signal)))
}

// What names the series without its location.
func (c Coverage) What() string {
	if c.Signal != "" {
		return "signal " + c.Signal
	}
	return cmp.Or(c.Site(), strings.Join([]string{c.ISO, c.Market, c.Series}, " "))
}

func (c Coverage) Where() string {
	if c.Signal != "" || c.Site() != "" {
		return ""
	}
	return cmp.Or(c.Location, "system-wide")
}

var CSVHeader = []string{"iso", "market", "series", "location", "signal", "from_utc", "to_utc", "values",
	"step_seconds", "gaps", "missing_hours", "generated"}

func (c Coverage) CSVCells() []any {
	return append(c.KeyCells(), c.From, c.To, c.Values, c.StepSeconds, len(c.Gaps), c.Missing().Hours(), c.Generated)
}

// KeyCells fills the columns from iso to signal. A site's series is "meter" or "weather", and its location is its name.
func (c Coverage) KeyCells() []any {
	switch {
	case c.Meter != "":
		return []any{"", "", marketdata.Meter, c.Meter, ""}
	case c.Weather != "":
		return []any{"", "", marketdata.Weather, c.Weather, ""}
	}
	return []any{c.ISO, c.Market, c.Series, c.Location, c.Signal}
}
