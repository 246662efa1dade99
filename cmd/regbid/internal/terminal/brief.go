package terminal

import (
	"fmt"
	"io"
	"slices"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// printStyled prints a paragraph, unless it is empty.
func printStyled(w io.Writer, s Style, text string) {
	if text == "" {
		return
	}
	for _, line := range Wrap(words.Printable(text), PageWidth) {
		fmt.Fprintln(w, Styled(w, s, line))
	}
}

// Brief prints all of a brief but its warnings, which go to standard error, and its figures, which its words repeat.
func Brief(w io.Writer, brief host.Brief) {
	headline := Bold
	if brief.Favourable {
		headline = Good
	}
	printStyled(w, headline, brief.Headline)
	printStyled(w, Plain, brief.Lead)
	if brief.Generated {
		brief.Context = append(slices.Clip(brief.Context), "on generated data")
	}
	printPhrases(w, brief.Context)
	for _, source := range brief.Tables {
		fmt.Fprintln(w)
		BriefTable(w, source)
	}
	for _, list := range brief.Lists {
		List(w, list.Title, list.Items)
	}
	for _, note := range brief.Notes {
		fmt.Fprintln(w)
		printStyled(w, Plain, note)
	}
	if len(brief.Assumptions) > 0 {
		List(w, "Assumed", brief.Assumptions)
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
		if Width(line+", "+phrase) < PageWidth {
			line += ", " + phrase
			continue
		}
		printStyled(w, Plain, line+",")
		line = phrase
	}
	printStyled(w, Plain, line)
}

// List prints items under a title, after an empty line.
func List(w io.Writer, title string, items []string) {
	fmt.Fprintln(w, "\n"+Styled(w, Bold, title))
	for _, item := range items {
		Hanging(w, "- ", item)
	}
}

// BriefTable prints a table with its title and its note.
func BriefTable(w io.Writer, source host.BriefTable) {
	t := NewTable()
	for i, heading := range source.Headings {
		t.columns = append(t.columns, Column{heading, source.Numeric[i]})
	}
	for i, cells := range source.Rows {
		switch {
		case source.Strong[i]:
			t.AddStyled(Bold, cells...)
		case source.Faint[i]:
			t.AddStyled(Faint, cells...)
		default:
			t.Add(cells...)
		}
	}
	printStyled(w, Bold, source.Title)
	t.Print(w)
	printStyled(w, Faint, source.Note)
}
