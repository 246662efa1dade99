package backtests

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// interrupt stops a backtest once it has done some hours, and returns the run that it leaves.
func (b *bench) interrupt(request host.BacktestRequest, hours int) store.Run {
	b.Helper()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	b.progress = func(done int) {
		if done >= hours {
			cancel()
		}
	}
	_, err := b.session.Backtest(ctx, request)
	if b.progress = nil; !errors.Is(err, context.Canceled) {
		b.Fatalf("the interrupted run ended with %v", err)
	}
	runs, err := b.db.ListRuns(b.Context())
	b.must(err)
	last := runs[len(runs)-1]
	if _, err := host.LoadBacktest(b.Context(), b.db, last); last.Finished || err == nil {
		b.Fatal("the interrupted run passes for finished")
	}
	return last
}

func TestAResumedRunEndsWithTheSameNumbers(t *testing.T) {
	for name, building := range map[string]string{"forgetting": quickCampus, "remembering": slowCampus} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const hours = 30 * 24
			b, random := newBench(t), seeded(4)
			b.storeMarket(random, june, 100)
			b.storeMarket(random, hoursAfter(june, 115), hours-115)
			b.storeSignal(hoursAfter(june, 30), wander(random, 50*360))
			var said []string
			request := host.BacktestRequest{From: june, To: hoursAfter(june, hours), Seeds: 2, Notify: func(message string) { said = append(said, message) },
				Scenario: b.scenario("market = {step_seconds = 60, min_score = 0}\nsimulation = {hours = 25}\n" +
					"signal = {plugin = 'tdmc', levels = 5, history = 'pjm/regd'}\n" + building)}
			whole := b.run(request)

			first := b.interrupt(request, 1)
			if again := b.interrupt(request, 200); again.ID != first.ID {
				t.Fatalf("run %d was left, and %d begun", first.ID, again.ID)
			}
			if resumed := b.run(request); resumed.Run != first.ID || everything(b, resumed) != everything(b, whole) {
				t.Errorf("run %d went on as %d, with other numbers", first.ID, resumed.Run)
			}

			left := b.interrupt(request, 1)
			for what, change := range map[string]func(){
				"price":  func() { b.storeHours("rt", "energy", "DOM", hoursAfter(june, 3), 1) },
				"signal": func() { b.storeSignal(hoursAfter(june, 31), []float64{0.123}) },
			} {
				change()
				said = nil
				next := b.interrupt(request, 1)
				if next.ID == left.ID || !strings.Contains(said[0], "cannot go on") {
					t.Errorf("a run went on after a %s had changed, saying %q", what, said)
				}
				left = next
			}
		})
	}
}
