package params

import (
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
)

func TestTodayAndTomorrowAreTheMarkets(t *testing.T) {
	zone, _ := marketdata.Zone("pjm")
	now := time.Date(2024, 11, 4, 3, 0, 0, 0, time.UTC) // the evening of a day of 25 hours
	for text, want := range map[string]string{"today": "2024-11-03T04:00:00Z", "Tomorrow": "2024-11-04T05:00:00Z", "2020-07-22": "2020-07-22T04:00:00Z"} {
		if got, err := Day(text, now, zone); err != nil || words.UTC(got) != want {
			t.Errorf("%s is %v (%v), want %s", text, got, err, want)
		}
	}
}
