package words

import (
	"math"
	"testing"
	"time"
)

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{Fixed(-0.004, 2), "0.00"}, {Fixed(-0.006, 2), "-0.01"}, {Fixed(math.NaN(), 2), Absent},
		{Grouped(-123456), "-123,456"}, {Decimal(-1234.5, 1), "-1,234.5"}, {Decimal(999, 0), "999"},
		{Counted(1, "gap"), "1 gap"}, {Counted(1200, "gap"), "1,200 gaps"},
		{Span(90 * time.Minute), "1.5 h"}, {Span(2 * time.Second), "2 s"}, {Span(2400 * time.Hour), "100 d"},
		{Printable("a\x1b\u202eb"), `a\x1b\u202eb`}, {PrintableLines("a\r\nb\x00"), "a\nb\\x00"},
		{Suggestion("zome", "--", []string{"iso", "zone"}), ": did you mean --zone?"}, {Suggestion("q", "", []string{"zone"}), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
