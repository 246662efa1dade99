package report

import (
	"strings"
	"testing"
)

func TestBackticksBecomeCodeAndTextStaysText(t *testing.T) {
	const sentence = "Run `regbid data <b>` & look."
	page, err := (&Page{Run: Run{Warnings: []string{sentence}, Assumptions: []string{sentence}}}).HTML()
	if got := strings.Count(string(page), "Run <code>regbid data &lt;b&gt;</code> &amp; look."); got != 2 || err != nil {
		t.Errorf("the sentence is there %d times, want 2: %v", got, err)
	}
}
