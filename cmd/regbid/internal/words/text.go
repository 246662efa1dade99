// Package words writes numbers, times and users' text as every front end shows them.
package words

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/xrash/smetrics"
)

// Printable writes control characters as escapes, so that text from a file
// cannot move the cursor, recolour the terminal or reorder a line.
func Printable(text string) string {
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

// PrintableLines is printable for text whose line breaks and tabs are meant.
func PrintableLines(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "    ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// Suggestion returns `: did you mean X?` for the choice nearest to typed, or "" if none is near.
func Suggestion(typed, prefix string, choices []string) string {
	best, bestLikeness := "", 0.75
	for _, choice := range choices {
		if likeness := smetrics.JaroWinkler(strings.ToLower(typed), strings.ToLower(choice), 0.7, 4); likeness > bestLikeness {
			best, bestLikeness = choice, likeness
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(": did you mean %s%s?", prefix, best)
}

func GeneratedMark(generated bool) string {
	if generated {
		return " (generated)"
	}
	return ""
}

func FirstFew(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:most], ", "), Grouped(len(names)-most))
}
