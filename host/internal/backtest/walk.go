package backtest

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/host/internal/trace"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/store"
)

const (
	// saveEvery is about how much work a kill can lose.
	saveEvery = 100 * time.Millisecond
	// daysAhead is how far one stage may run ahead of the next.
	daysAhead = 8
)

// State is all that a run needs to go on. JSON keeps every bit of it.
type State struct {
	HoursDone int
	Journal   Journal
	Seeds     []seedState
}

// Start returns the state before the first hour.
func (r *Run) Start() State {
	state := State{Seeds: make([]seedState, r.Scenario.Backtest.Seeds)}
	month, _ := bidding.Month(r.From, r.Scenario.Market.Zone)
	var earlier peak
	if r.needs.Meter {
		earlier.KW = r.site.PeakSoFarKW(month, r.From)
	}
	for i := range state.Seeds {
		state.Seeds[i] = seedState{Buildings: make([]position, len(r.players)), MonthUnix: month.Unix()}
		state.Seeds[i].each(func(s *position) { s.Peak = earlier })
	}
	if fixed := r.Scenario.Backtest.Fixed; fixed != nil {
		state.Journal.Fixed = &assess.Bid{EnergyKW: fixed.EnergyKW, ReserveKW: fixed.ReserveKW}
		state.Journal.FixedNote = fmt.Sprintf("`fixed` buys %.10g kW and sells %.10g kW, as given.", fixed.EnergyKW, fixed.ReserveKW)
		if fixed.ReserveKW == 0 {
			state.Journal.FixedNote = fmt.Sprintf("`fixed` sells no reserve, as given, and so follows the energy price as the baseline does: "+
				"its %.10g kW of energy are not used.", fixed.EnergyKW)
		}
	}
	return state
}

// Resume reads a stored state. It reports false for one that is not of this run's shape.
func (r *Run) Resume(stored []byte) (state State, ok bool) {
	if json.Unmarshal(stored, &state) != nil || len(state.Seeds) != r.Scenario.Backtest.Seeds {
		return State{}, false
	}
	return state, !slices.ContainsFunc(state.Seeds, func(l seedState) bool { return len(l.Buildings) != len(r.players) })
}

type plannedDay struct {
	hours   []plannedHour
	journal Journal
	// signals are one seed's, with an entry for each hour.
	signals []signal.Window
}

type playedDay struct {
	ledger    []store.LedgerHour
	seedState seedState
}

// Walk goes from a state to the end of the period. Planning, each seed's drawing
// and playing, and saving go on at once. save gets the hours since its last call with the
// state after them, and is called once more when the walk ends, however it does.
func (r *Run) Walk(ctx context.Context, state State, save func(State, []store.LedgerHour) error) (State, error) {
	workers, ctx := errgroup.WithContext(ctx)
	planned, played := make([]chan plannedDay, len(state.Seeds)+1), make([]chan playedDay, len(state.Seeds))
	for i := range planned {
		planned[i] = make(chan plannedDay, daysAhead)
	}
	planner, from := &planner{Run: r, journal: state.Journal.clone()}, r.From.Add(time.Duration(state.HoursDone)*time.Hour)
	workers.Go(func() error { return planner.planDays(ctx, from, planned) })
	for i, seedState := range state.Seeds {
		played[i] = make(chan playedDay, daysAhead)
		player := &player{seedState: seedState.clone(), seed: draw.Seed(r.Scenario.Seed, uint64(i)), Run: r}
		if i == 0 && r.Trace != nil {
			player.trace = trace.New(r.Trace, r.First.Building, r.Scenario.Bids.Separate, r.traceColumns()...)
		}
		drawn := make(chan plannedDay, 2)
		workers.Go(func() error { return drawDays(ctx, player.seed, planned[i+1], drawn) })
		workers.Go(func() error { return player.playDays(ctx, drawn, played[i]) })
	}
	workers.Go(func() error { return r.collect(&state, planned[0], played, save) })
	err := workers.Wait()
	return state, err
}

func send[T any](ctx context.Context, channel chan<- T, value T) error {
	select {
	case channel <- value:
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *planner) planDays(ctx context.Context, from time.Time, out []chan plannedDay) error {
	for _, channel := range out {
		defer close(channel)
	}
	for from.Before(p.To) {
		to := from.Truncate(day).Add(day)
		if to.After(p.To) {
			to = p.To
		}
		hours, err := p.planDay(ctx, from, to)
		if err != nil {
			return err
		}
		planned := plannedDay{hours: hours, journal: p.journal.clone()}
		for _, channel := range out {
			if err := send(ctx, channel, planned); err != nil {
				return err
			}
		}
		from = to
	}
	return nil
}

func drawDays(ctx context.Context, seed uint64, in <-chan plannedDay, out chan<- plannedDay) (err error) {
	defer close(out)
	for planned := range in {
		if planned.signals, err = signalsOf(ctx, planned.hours, seed); err == nil {
			err = send(ctx, out, planned)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *player) playDays(ctx context.Context, in <-chan plannedDay, out chan<- playedDay) error {
	defer close(out)
	for planned := range in {
		ledger, err := p.playDay(ctx, planned.hours, planned.signals)
		if err == nil {
			err = send(ctx, out, playedDay{ledger, p.clone()})
		}
		if err != nil {
			return err
		}
	}
	if p.trace == nil {
		return nil
	}
	return p.trace.Flush()
}

// collect takes each day once every seed has played it. The ledger is the first seed's.
func (r *Run) collect(state *State, planned <-chan plannedDay, played []chan playedDay, save func(State, []store.LedgerHour) error) error {
	var unsaved []store.LedgerHour
	var lastSave time.Time
	for day := range planned {
		seeds := make([]seedState, len(played))
		var ledger []store.LedgerHour
		for i, channel := range played {
			result, ok := <-channel
			if !ok {
				return save(*state, unsaved)
			}
			if seeds[i] = result.seedState; i == 0 {
				ledger = result.ledger
			}
		}
		*state, unsaved = State{state.HoursDone + len(day.hours), day.journal, seeds}, append(unsaved, ledger...)
		if time.Since(lastSave) >= saveEvery {
			if err := save(*state, unsaved); err != nil {
				return err
			}
			unsaved, lastSave = unsaved[:0], time.Now()
		}
		if progress := r.services.Progress; progress != nil {
			progress("Backtesting", state.HoursDone, r.Hours())
		}
	}
	return save(*state, unsaved)
}
