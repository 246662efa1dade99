package chart

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
	"unicode"
)

const fontSize = 12.0

// textWidth errs on the wide side, since the reader's font is not known.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;/()'fijlrt", r):
			width += 0.34 * fontSize
		case strings.ContainsRune("mwMW%", r) || unicode.IsUpper(r):
			width += 0.8 * fontSize
		default:
			width += 0.6 * fontSize
		}
	}
	return width
}

// svg collects markup.
type svg struct{ strings.Builder }

// printf fills each %s with a length, rounded to a tenth of a pixel, or with escaped text.
func (s *svg) printf(markup string, values ...any) {
	parts := strings.Split(markup, "%s")
	for i, value := range values {
		s.WriteString(parts[i])
		if length, ok := value.(float64); ok {
			s.WriteString(strconv.FormatFloat(tenth(length), 'f', -1, 64))
		} else {
			s.WriteString(html.EscapeString(fmt.Sprint(value)))
		}
	}
	s.WriteString(parts[len(values)])
}

func tenth(length float64) float64 { return math.Round(10*length)/10 + 0 }

// closeWithTip ends an element whose start tag is still open.
func (s *svg) closeWithTip(element, tip string) {
	if tip == "" {
		s.WriteString("/>")
		return
	}
	s.printf(`><title>%s</title></%s>`, tip, element)
}

func (s *svg) text(x, y float64, anchor string, colour Colour, text string) {
	if text != "" {
		s.printf(`<text x="%s" y="%s" text-anchor="%s" fill="%s" pointer-events="none">%s</text>`, x, y, anchor, colour, text)
	}
}

func (s *svg) segment(x0, y0, x1, y1 float64, colour Colour, dash Dash) {
	s.printf(`<path d="M%s %sL%s %s" stroke="%s" stroke-dasharray="%s" pointer-events="none"/>`, x0, y0, x1, y1, colour, dash)
}

// openRect rounds the edges and not the size, so that neighbours meet.
func (s *svg) openRect(left, top, right, bottom float64) {
	s.printf(`<rect x="%s" y="%s" width="%s" height="%s"`, left, top, tenth(right)-tenth(left), tenth(bottom)-tenth(top))
}
