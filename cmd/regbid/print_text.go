package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/rivo/uniseg"
	"github.com/urfave/cli/v2"
)

// pageWidth is the number of columns that tables and paragraphs fit in.
const pageWidth = 100

// printable writes control characters as escapes, so that text from a file
// cannot move the cursor, recolour the terminal or reorder a line.
func printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// printableLines is printable for text whose line breaks and tabs are meant.
func printableLines(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "    ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n")
}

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
	lines := wrap(printableLines(text), pageWidth-indent)
	fmt.Fprintln(w, label+strings.Join(lines, "\n"+strings.Repeat(" ", indent)))
}

// warnf prints a warning on standard error, on one line for those who search logs.
func warnf(c *cli.Context, format string, args ...any) {
	fmt.Fprintf(c.App.ErrWriter, "warning: %s\n", printableLines(fmt.Sprintf(format, args...)))
}

// utcText gives a time as JSON and CSV output hold it.
func utcText(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// localText gives a time as tables show it, such as "2020-07-22 15:00 EDT".
func localText(t time.Time, zone *time.Location) string {
	if t.Second() != 0 {
		return t.In(zone).Format("2006-01-02 15:04:05 MST")
	}
	return t.In(zone).Format("2006-01-02 15:04 MST")
}

// grouped writes n with commas between thousands.
func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// counted writes a number with its noun, such as "1 gap" or "1,200 gaps".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return grouped(n) + " " + noun + "s"
}
