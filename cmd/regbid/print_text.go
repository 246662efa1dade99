package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// pageWidth is the number of columns that tables and paragraphs fit in.
const pageWidth = 100

func textWidth(text string) int {
	// Every command's help is wrapped at start-up, and nearly all of it is ASCII.
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return len(text)
	}
	return uniseg.StringWidth(text)
}

// wrap breaks text at spaces into lines of at most width columns. A word that
// is wider than that gets a line to itself.
func wrap(text string, width int) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = word
		case textWidth(*last)+1+textWidth(word) <= width:
			*last += " " + word
		default:
			lines = append(lines, word)
		}
	}
	return lines
}

// printParagraph prints text wrapped to the page.
func printParagraph(w io.Writer, format string, args ...any) {
	printHanging(w, "", fmt.Sprintf(format, args...))
}

// printHanging prints text after a label such as "- ", wrapped under its own start.
func printHanging(w io.Writer, label, text string) {
	indent := textWidth(label)
	lines := wrap(words.PrintableLines(text), pageWidth-indent)
	fmt.Fprintln(w, label+strings.Join(lines, "\n"+strings.Repeat(" ", indent)))
}

// warnf prints a warning on standard error, on one line for those who search logs.
func warnf(c *cli.Context, format string, args ...any) {
	fmt.Fprintf(c.App.ErrWriter, "warning: %s\n", words.PrintableLines(fmt.Sprintf(format, args...)))
}
