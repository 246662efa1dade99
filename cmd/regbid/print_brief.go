package main

import (
	"fmt"
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// printBrief prints a result's answer, then when and at what prices it holds, and then its tables.
func printBrief(w io.Writer, brief host.Brief, context string) {
	headline := styleBold
	if brief.Favourable {
		headline = styleGood
	}
	printStyled(w, headline, brief.Headline)
	printStyled(w, stylePlain, brief.Lead)
	fmt.Fprintln(w)
	printStyled(w, stylePlain, context)
	for _, source := range brief.Tables {
		fmt.Fprintln(w)
		printBriefTable(w, source)
	}
}

// printStyled prints a paragraph, unless it is empty.
func printStyled(w io.Writer, s style, text string) {
	if text == "" {
		return
	}
	for _, line := range wrap(words.Printable(text), pageWidth) {
		fmt.Fprintln(w, styled(w, s, line))
	}
}

func printBriefTable(w io.Writer, source host.BriefTable) {
	t := newTable()
	for i, heading := range source.Headings {
		t.columns = append(t.columns, column{heading, source.Numeric[i]})
	}
	for i, cells := range source.Rows {
		switch {
		case source.Strong != nil && source.Strong[i]:
			t.addStyled(styleBold, cells...)
		case source.Faint != nil && source.Faint[i]:
			t.addStyled(styleFaint, cells...)
		default:
			t.add(cells...)
		}
	}
	printStyled(w, styleBold, source.Title)
	t.print(w)
	printStyled(w, styleFaint, source.Note)
}
