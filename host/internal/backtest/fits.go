package backtest

import (
	"context"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// refitGrowth is the growth of a history that brings a refit forward. Each refit costs a whole search.
const refitGrowth = 4

// fit is the scenario for the hours from a time on, with histories that end before all their gates.
type fit struct {
	from     time.Time
	scenario *scenario.Scenario
}

// histories has the stretches that each of a scenario's histories covers.
type histories map[scenario.History][]marketdata.Span

func loadHistories(ctx context.Context, db *store.Store, sc *scenario.Scenario) (histories, error) {
	covered := histories{}
	for _, named := range []*scenario.Signal{&sc.Signal, sc.Judge} {
		if named == nil || named.History.Name == "" {
			continue
		}
		history, key := named.History, "history"
		if named.Replay {
			key = "replay"
		}
		info, err := db.SignalInfo(ctx, history.Name, history.From, history.To)
		if err != nil {
			return nil, named.Settings.WrapAt(key, err)
		}
		covered[history] = info.Covered
	}
	return covered, nil
}

// within returns how much of the spans lies in [from, to), and where that ends.
func within(spans []marketdata.Span, from, to time.Time) (length time.Duration, end time.Time) {
	for _, span := range spans {
		if span.Start.Before(from) {
			span.Start = from
		}
		if span.End.After(to) {
			span.End = to
		}
		if span.End.After(span.Start) {
			length, end = length+span.End.Sub(span.Start), span.End
		}
	}
	return length, end
}

// before returns the scenario as it can be fitted at a time, and how much usable history has been seen by then.
func (h histories) before(sc *scenario.Scenario, cutoff time.Time) (cut *scenario.Scenario, seen time.Duration) {
	cut = sc.WithHistories(func(history scenario.History) (from, to time.Time, enough bool) {
		whole, to := within(h[history], time.Time{}, cutoff)
		if from = to.AddDate(0, 0, -sc.Backtest.FitDays); from.Before(history.From) {
			from = history.From
		}
		length, _ := within(h[history], from, to)
		if enough = length >= time.Duration(sc.Backtest.MinHistoryHours)*time.Hour; enough {
			seen += whole
		}
		return from, to, enough
	})
	if judge := cut.Judge; judge != nil && judge.Replay {
		if from := startOfLatest(h[sc.Judge.History], judge.History.To, signal.MaxReplayHours*time.Hour); from.After(judge.History.From) {
			judge.History.From = from
		}
	}
	return cut, seen
}

// startOfLatest returns the time from which the spans hold a length up to an end, or zero if they hold less.
func startOfLatest(spans []marketdata.Span, end time.Time, length time.Duration) time.Time {
	for _, span := range slices.Backward(spans) {
		held, to := within([]marketdata.Span{span}, time.Time{}, end)
		if held >= length {
			return to.Add(-length)
		}
		length -= held
	}
	return time.Time{}
}

// schedule returns the period's fits. Each local day looks at the history before its
// earliest gate, and refits if that has grown, and is due or has grown by much.
func (h histories) schedule(sc *scenario.Scenario, from, to time.Time) []fit {
	var fits []fit
	var fitted time.Duration
	year, month, date := from.In(sc.Market.Zone).Date()
	for day, lastFit := 0, 0; ; day++ {
		midnight := time.Date(year, month, date+day, 0, 0, 0, 0, sc.Market.Zone)
		if !midnight.Before(to) {
			return fits
		}
		cut, seen := h.before(sc, earliestGate(sc, midnight))
		if day == 0 || seen > fitted && (day-lastFit >= sc.Backtest.RefitDays || seen >= refitGrowth*fitted) {
			fits, fitted, lastFit = append(fits, fit{midnight, cut}), seen, day
		}
	}
}

// earliestGate returns a whole hour that is no later than any gate of the day.
func earliestGate(sc *scenario.Scenario, midnight time.Time) time.Time {
	gates := sc.Gates
	clock := gates.DayAheadClose
	if gates.Offer != scenario.AtBidGate {
		clock = min(clock, gates.Offer)
	}
	gate := clock.DayBefore(midnight, sc.Market.Zone)
	if bid := midnight.Add(-gates.Bid); bid.Before(gate) {
		gate = bid
	}
	return gate.Truncate(time.Hour).UTC()
}
