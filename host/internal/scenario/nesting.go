package scenario

import (
	"fmt"
	"strings"
)

// The TOML library keeps each key's whole path, and each prefix of it, so its
// memory grows as the square of the depth, and as a table's name times its keys.
const (
	maxDepth     = 16
	maxPathBytes = 256
	// maxNames counts each part of each key and header.
	maxNames = 100_000
)

// pathSize measures the names and lists that lead to a value.
type pathSize struct{ depth, bytes int }

// checkNesting refuses text that would be costly to decode. It reads only
// quotes, comments and punctuation, and leaves all other faults to the decoder.
func checkNesting(name, text string) error {
	var (
		table, value pathSize   // of the latest [header], and of what follows the latest =
		open         []pathSize // of each list and inline table that is not yet closed
		word         pathSize   // of the text since the latest punctuation, which may prove to be a key
		names        int
		inHeader     bool
		lineHasKey   bool
	)
	around := func() pathSize {
		if len(open) > 0 {
			return open[len(open)-1]
		}
		return table
	}
	for at := 0; at < len(text); at++ {
		switch c := text[at]; c {
		case ' ', '\t':
			continue
		case '#':
			comment, _, _ := strings.Cut(text[at:], "\n")
			at += len(comment) - 1
			continue
		case '"', '\'':
			length := quotedLength(text[at:])
			word.bytes, at = word.bytes+length, at+length-1
			continue
		case '=':
			names += word.depth + 1
			value, lineHasKey = pathSize{around().depth + word.depth + 1, around().bytes + word.bytes}, true
		case '[', '{':
			if inHeader = !lineHasKey; !inHeader {
				value.depth++
				open = append(open, value)
			}
		case ']', '}':
			if inHeader {
				table, inHeader, names = pathSize{word.depth + 1, word.bytes}, false, names+word.depth+1
			} else if len(open) > 0 {
				open = open[:len(open)-1]
			}
			value = around()
		case '\n':
			lineHasKey = len(open) > 0
		case ',':
		case '.':
			word.depth++
			continue
		default:
			word.bytes++
			continue
		}
		word = pathSize{}
		if problem := value.problem(names); problem != "" {
			return fmt.Errorf("%s:%d: %s; check that this is the scenario, and that its brackets are closed", name, 1+strings.Count(text[:at], "\n"), problem)
		}
	}
	return nil
}

func (p pathSize) problem(names int) string {
	switch {
	case names > maxNames:
		return fmt.Sprintf("there are keys past the limit of %d", maxNames)
	case p.depth > maxDepth:
		return fmt.Sprintf("keys, tables and lists are nested past the limit of %d levels", maxDepth)
	case p.bytes > maxPathBytes:
		return fmt.Sprintf("a key, with the names of its tables, is past the limit of %d bytes", maxPathBytes)
	}
	return ""
}

// quotedLength returns the length of the TOML string that starts the text, or of as much as there is of it.
func quotedLength(text string) int {
	quote := text[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text, triple) {
		quote = triple
	}
	for at := len(quote); at < len(text); at++ {
		switch {
		case text[at] == '\\' && quote[0] == '"':
			at++
		case len(quote) == 1 && (text[at] == quote[0] || text[at] == '\n'):
			return at + 1
		case strings.HasPrefix(text[at:], quote):
			// Quotes just inside the closing three are part of the string.
			return len(text) - len(strings.TrimLeft(text[at:], quote[:1]))
		}
	}
	return len(text)
}
