package backtest

import (
	"testing"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/marketdata"
)

func TestAReplayKeepsToItsLimitAndAFitToItsDays(t *testing.T) {
	sc, err := scenario.Parse("test", "", `
signal = {history = "pjm/regd"}
judge = {replay = "pjm/regd"}
utility = {plugin = "uniform"}
appliance = [{plugin = "duty-cycle"}]`)
	if err != nil {
		t.Fatal(err)
	}
	at := func(days int) time.Time { return time.Date(2020, 1, 1+days, 0, 0, 0, 0, time.UTC) }
	spans := []marketdata.Span{{Start: at(0), End: at(50)}, {Start: at(55), End: at(90)}, {Start: at(95), End: at(99)}}
	for days, want := range map[int][2]time.Duration{10: {240, 240}, 80: {55 * 24, signal.MaxReplayHours}} {
		cut, _ := histories{sc.Signal.History: spans}.before(sc, at(days))
		for i, history := range []scenario.History{cut.Signal.History, cut.Judge.History} {
			if length, end := within(spans, history.From, history.To); length != want[i]*time.Hour || !end.Equal(at(days)) {
				t.Errorf("on day %d, history %d has %v up to %v", days, i, length, end)
			}
		}
	}
}
