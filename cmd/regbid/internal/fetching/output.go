package fetching

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
)

// Output is a download as JSON holds it.
type Output struct {
	ISO      string          `json:"iso"`
	DryRun   bool            `json:"dry_run"`
	Requests []string        `json:"requests"`
	Series   []fetchedSeries `json:"series"`
	Notes    []string        `json:"notes,omitempty"`
	Error    string          `json:"error,omitempty"`
}

type fetchedSeries struct {
	Market   string `json:"market"`
	Series   string `json:"series"`
	Location string `json:"location"`
	fetchedSpan
	Added       int           `json:"added"`
	Replaced    int           `json:"replaced"`
	Preliminary []fetchedSpan `json:"preliminary"`
	Pending     []fetchedSpan `json:"pending"`
	Missing     []fetchedSpan `json:"missing"`
}

type fetchedSpan struct {
	Start time.Time `json:"start_utc"`
	End   time.Time `json:"end_utc"`
}

func fetchedSpans(spans ...marketdata.Span) []fetchedSpan {
	all := make([]fetchedSpan, len(spans))
	for i, s := range spans {
		all[i] = fetchedSpan{s.Start.UTC(), s.End.UTC()}
	}
	return all
}

// HoursIn adds up the lengths of some spans.
func HoursIn(spans []marketdata.Span) float64 {
	var total time.Duration
	for _, s := range spans {
		total += s.End.Sub(s.Start)
	}
	return total.Hours()
}

// NewOutput takes a failure that may be nil.
func NewOutput(request download.Request, result download.Result, failure error) Output {
	output := Output{ISO: request.ISO, DryRun: request.DryRun, Requests: append([]string{}, result.Requests...), Notes: result.Notes}
	for _, o := range result.Outcomes {
		output.Series = append(output.Series, fetchedSeries{o.Market, o.Series, o.Location, fetchedSpans(o.Period)[0], o.Added, o.Replaced,
			fetchedSpans(o.Preliminary...), fetchedSpans(o.Pending...), fetchedSpans(o.Missing...)})
	}
	if failure != nil {
		output.Error = failure.Error()
	}
	return output
}

// Brief returns a download in words.
func Brief(iso string, result download.Result) host.Brief {
	zone, _ := marketdata.Zone(iso) // The download has used it.
	t := host.BriefTable{Headings: []string{"Prices", "Location", "From", "New", "Replaced", "State"}, Numeric: []bool{false, false, false, true, true, false}}
	added, replaced := 0, 0
	for _, o := range result.Outcomes {
		var state []string
		if len(o.Missing) > 0 {
			state = append(state, fmt.Sprintf("%.6g h missing", HoursIn(o.Missing)))
		}
		if len(o.Preliminary) > 0 {
			state = append(state, fmt.Sprintf("%.6g h preliminary", HoursIn(o.Preliminary)))
		}
		if len(o.Pending) > 0 {
			state = append(state, "not out yet from "+words.Local(o.Pending[0].Start, zone))
		}
		t.Rows = append(t.Rows, []string{o.Market + " " + o.Series, cmp.Or(o.Location, "system-wide"), o.Period.Start.In(zone).Format(time.DateOnly), words.Grouped(o.Added), words.Grouped(o.Replaced),
			cmp.Or(strings.Join(state, "; "), "whole to "+words.Local(o.Period.End, zone))})
		added, replaced = added+o.Added, replaced+o.Replaced
	}
	headline := fmt.Sprintf("%s: %s, %s new and %s replaced.", iso, words.Counted(len(result.Requests), "request"), words.Counted(added, "price"), words.Grouped(replaced))
	return host.Brief{Headline: headline, Tables: []host.BriefTable{t}}
}
