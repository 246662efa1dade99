package terminal

import (
	"io"
	"os"

	"golang.org/x/term"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// Style is the parameter of a terminal's "select graphic rendition" sequence.
type Style string

// The styles.
const (
	Plain Style = ""
	Bold  Style = "1"
	Faint Style = "2"
	Good  Style = "1;32"
)

func (s Style) apply(text string) string {
	if s == Plain {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// Styled returns printable text, in the style if w is a terminal that wants colour.
func Styled(w io.Writer, s Style, text string) string {
	if !usesColour(w) {
		s = Plain
	}
	return s.apply(words.Printable(text))
}

func usesColour(w io.Writer) bool {
	if checked, ok := w.(*CheckedWriter); ok {
		w = checked.Writer
	}
	file, ok := w.(*os.File)
	return ok && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" &&
		term.IsTerminal(int(file.Fd())) && enableEscapes(file)
}
