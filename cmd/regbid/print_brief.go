package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// printStyled prints a paragraph, unless it is empty.
func printStyled(w io.Writer, s style, text string) {
	if text == "" {
		return
	}
	for _, line := range wrap(words.Printable(text), pageWidth) {
		fmt.Fprintln(w, styled(w, s, line))
	}
}

// printResult prints a result in the format asked for.
func printResult(c *cli.Context, result results.Result) error {
	warnOf(c, result.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, result.Value)
	case formatCSV:
		return result.CSV(c.App.Writer)
	}
	printBrief(c.App.Writer, result.Brief(c.Bool("all")))
	return nil
}

// printBrief prints all of a brief but its warnings, which go to standard error, and its figures, which its words repeat.
func printBrief(w io.Writer, brief host.Brief) {
	headline := styleBold
	if brief.Favourable {
		headline = styleGood
	}
	printStyled(w, headline, brief.Headline)
	printStyled(w, stylePlain, brief.Lead)
	if brief.Generated {
		brief.Context = append(slices.Clip(brief.Context), "on generated data")
	}
	printPhrases(w, brief.Context)
	for _, source := range brief.Tables {
		fmt.Fprintln(w)
		printBriefTable(w, source)
	}
	for _, list := range brief.Lists {
		printList(w, list.Title, list.Items)
	}
	for _, note := range brief.Notes {
		fmt.Fprintln(w)
		printStyled(w, stylePlain, note)
	}
	if len(brief.Assumptions) > 0 {
		printList(w, "Assumed", brief.Assumptions)
	}
	if brief.Run > 0 {
		fmt.Fprintf(w, "\nStored as run %d; `regbid report %[1]d -o report.html` charts it.\n", brief.Run)
	}
}

// printPhrases prints a paragraph whose lines break between its phrases.
func printPhrases(w io.Writer, phrases []string) {
	if len(phrases) == 0 {
		return
	}
	fmt.Fprintln(w)
	line := phrases[0]
	for _, phrase := range phrases[1:] {
		if textWidth(line+", "+phrase) < pageWidth {
			line += ", " + phrase
			continue
		}
		printStyled(w, stylePlain, line+",")
		line = phrase
	}
	printStyled(w, stylePlain, line)
}

// printList prints items under a title, after an empty line.
func printList(w io.Writer, title string, items []string) {
	fmt.Fprintln(w, "\n"+styled(w, styleBold, title))
	for _, item := range items {
		printHanging(w, "- ", item)
	}
}

func printBriefTable(w io.Writer, source host.BriefTable) {
	t := newTable()
	for i, heading := range source.Headings {
		t.columns = append(t.columns, column{heading, source.Numeric[i]})
	}
	for i, cells := range source.Rows {
		switch {
		case source.Strong[i]:
			t.addStyled(styleBold, cells...)
		case source.Faint[i]:
			t.addStyled(styleFaint, cells...)
		default:
			t.add(cells...)
		}
	}
	printStyled(w, styleBold, source.Title)
	t.print(w)
	printStyled(w, styleFaint, source.Note)
}
