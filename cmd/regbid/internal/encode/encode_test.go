package encode

import (
	"strings"
	"testing"
)

func TestCSVKeepsTextAndNumbersApart(t *testing.T) {
	var out strings.Builder
	w := NewCSV(&out, "a")
	w.Add(-1.5, -2, "-3", "=cmd()", " @x", "\t+1", "plain, text", (*float64)(nil), new(0.25), true)
	if err := w.Flush(); err != nil || out.String() != "a\n-1.5,-2,'-3,'=cmd(),' @x,\\t+1,\"plain, text\",,0.25,true\n" {
		t.Errorf("got %q (%v)", &out, err)
	}
}
