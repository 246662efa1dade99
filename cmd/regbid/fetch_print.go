package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata/download"
)

func printFetch(c *cli.Context, request download.Request, result download.Result, failure error) error {
	w := c.App.Writer
	switch outputFormat(c) {
	case printing.JSON:
		return encode.JSON(w, fetching.NewOutput(request, result, failure))
	case printing.CSV:
		for _, note := range result.Notes {
			warnf(c, "%s", note)
		}
		return printFetchCSV(w, request, result)
	}
	if request.DryRun {
		for _, line := range result.Requests {
			fmt.Fprintln(w, words.Printable(line))
		}
		terminal.Paragraph(w, "Dry run, so nothing was sent: %s. Further pages, files that a list names, and other sources for what a reply lacks would follow.",
			words.Counted(len(result.Requests), "request"))
	} else {
		brief := fetching.Brief(request.ISO, result)
		terminal.Paragraph(w, "%s", brief.Headline)
		terminal.BriefTable(w, brief.Tables[0])
	}
	for _, note := range result.Notes {
		terminal.Hanging(w, "- ", note)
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
			fetching.HoursIn(o.Preliminary), fetching.HoursIn(o.Pending), fetching.HoursIn(o.Missing))
	}
	return out.Flush()
}
