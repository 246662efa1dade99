package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
)

// fetchOutput is the output of fetch.
type fetchOutput struct {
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

func hoursIn(spans []marketdata.Span) float64 {
	var total time.Duration
	for _, s := range spans {
		total += s.End.Sub(s.Start)
	}
	return total.Hours()
}

func printFetch(c *cli.Context, request download.Request, result download.Result, failure error) error {
	w := c.App.Writer
	switch outputFormat(c) {
	case formatJSON:
		output := fetchOutput{ISO: request.ISO, DryRun: request.DryRun, Requests: append([]string{}, result.Requests...), Notes: result.Notes}
		for _, o := range result.Outcomes {
			output.Series = append(output.Series, fetchedSeries{o.Market, o.Series, o.Location, fetchedSpans(o.Period)[0], o.Added, o.Replaced,
				fetchedSpans(o.Preliminary...), fetchedSpans(o.Pending...), fetchedSpans(o.Missing...)})
		}
		if failure != nil {
			output.Error = failure.Error()
		}
		return encode.JSON(w, output)
	case formatCSV:
		for _, note := range result.Notes {
			warnf(c, "%s", note)
		}
		return printFetchCSV(w, request, result)
	}
	if request.DryRun {
		for _, line := range result.Requests {
			fmt.Fprintln(w, words.Printable(line))
		}
		printParagraph(w, "Dry run, so nothing was sent: %s. Further pages, files that a list names, and other sources for what a reply lacks would follow.",
			words.Counted(len(result.Requests), "request"))
	} else {
		printFetchTable(w, request.ISO, result)
	}
	for _, note := range result.Notes {
		printHanging(w, "- ", note)
	}
	return nil
}

func printFetchCSV(w io.Writer, request download.Request, result download.Result) error {
	if request.DryRun {
		out := encode.NewCSV(w, "method", "url")
		for _, line := range result.Requests {
			method, url, _ := strings.Cut(line, " ")
			out.Add(method, url)
		}
		return out.Flush()
	}
	out := encode.NewCSV(w, "iso", "market", "series", "location", "start_utc", "end_utc", "added", "replaced", "preliminary_hours", "pending_hours", "missing_hours")
	for _, o := range result.Outcomes {
		out.Add(request.ISO, o.Market, o.Series, o.Location, o.Period.Start.UTC(), o.Period.End.UTC(), o.Added, o.Replaced,
			hoursIn(o.Preliminary), hoursIn(o.Pending), hoursIn(o.Missing))
	}
	return out.Flush()
}

func printFetchTable(w io.Writer, iso string, result download.Result) {
	zone, _ := marketdata.Zone(iso) // The download has used it.
	t := newTable(textColumn("Prices"), textColumn("Location"), textColumn("From"), numberColumn("New"), numberColumn("Replaced"), textColumn("State"))
	added, replaced := 0, 0
	for _, o := range result.Outcomes {
		var state []string
		if len(o.Missing) > 0 {
			state = append(state, fmt.Sprintf("%.6g h missing", hoursIn(o.Missing)))
		}
		if len(o.Preliminary) > 0 {
			state = append(state, fmt.Sprintf("%.6g h preliminary", hoursIn(o.Preliminary)))
		}
		if len(o.Pending) > 0 {
			state = append(state, "not out yet from "+words.Local(o.Pending[0].Start, zone))
		}
		t.add(o.Market+" "+o.Series, cmp.Or(o.Location, "system-wide"), o.Period.Start.In(zone).Format(time.DateOnly), words.Grouped(o.Added), words.Grouped(o.Replaced),
			cmp.Or(strings.Join(state, "; "), "whole to "+words.Local(o.Period.End, zone)))
		added, replaced = added+o.Added, replaced+o.Replaced
	}
	printParagraph(w, "%s: %s, %s new and %s replaced.", iso, words.Counted(len(result.Requests), "request"), words.Counted(added, "price"), words.Grouped(replaced))
	t.print(w)
}
