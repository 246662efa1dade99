// Package terminal lays text, tables and briefs out for a terminal, and shows progress.
package terminal

import (
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// PageWidth is the number of columns that tables and paragraphs fit in.
const PageWidth = 100

// Width returns the number of columns that text takes.
func Width(text string) int {
	// Every command's help is wrapped at start-up, and nearly all of it is ASCII.
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return len(text)
	}
	return uniseg.StringWidth(text)
}

// Wrap breaks text at spaces into lines of at most width columns. A word that
// is wider than that gets a line to itself.
func Wrap(text string, width int) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = word
		case Width(*last)+1+Width(word) <= width:
			*last += " " + word
		default:
			lines = append(lines, word)
		}
	}
	return lines
}

// Paragraph prints text wrapped to the page.
func Paragraph(w io.Writer, format string, args ...any) {
	Hanging(w, "", fmt.Sprintf(format, args...))
}

// Hanging prints text after a label such as "- ", wrapped under its own start.
func Hanging(w io.Writer, label, text string) {
	indent := Width(label)
	lines := Wrap(words.PrintableLines(text), PageWidth-indent)
	fmt.Fprintln(w, label+strings.Join(lines, "\n"+strings.Repeat(" ", indent)))
}
