package coverage

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestCoverageMarksTimesThatAreNotLocal(t *testing.T) {
	from := time.Date(2024, 7, 22, 4, 0, 0, 0, time.UTC)
	for signal, want := range map[string]string{"mine": "2024-07-22 04:00 UTC", "pjm/regd": "2024-07-22 00:00"} {
		got := fmt.Sprint(Table([]Coverage{{Signal: signal, From: from, To: from.Add(time.Hour)}}, 1))
		if !strings.Contains(got, want) || strings.Contains(got, "UTC") != strings.Contains(want, "UTC") {
			t.Errorf("%s is listed as %s, want %s", signal, got, want)
		}
	}
}
