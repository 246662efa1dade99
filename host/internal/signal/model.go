// Package signal gives the rest of the host a checked signal: the chain that
// policies are planned on, and the paths that they are judged on.
package signal

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// Model is a signal table of the scenario. It is fitted on first use, which a
// cached ranking never reaches, and validates all that the plugin returns.
type Model struct {
	// Plugin is zero for a replay.
	Plugin component.Bound
	// History is zero where the table names none.
	History store.SignalInfo

	named       scenario.Signal
	db          *store.Store
	stepSeconds float64

	once     sync.Once
	err      error
	fitted   sdk.SignalModel
	chain    sdk.Chain
	recorded []sdk.Segment
}

// Identity is all that a model's answers depend on.
type Identity struct {
	Plugin        *component.Identity `json:"plugin,omitempty"`
	HistoryDigest string              `json:"history_digest,omitempty"`
	StepSeconds   float64             `json:"step_seconds"`
}

// OpenModel checks a signal table's settings and that its history is stored.
func OpenModel(ctx context.Context, db *store.Store, plugins *registry.Registry, named scenario.Signal, stepSeconds float64) (*Model, error) {
	m := &Model{named: named, db: db, stepSeconds: stepSeconds}
	var err error
	key := "replay"
	if !named.Replay {
		key = "history"
		if m.Plugin, err = component.Bind(ctx, plugins, named.Component); err != nil {
			return nil, err
		}
	}
	if history := named.History; history.Name != "" {
		if m.History, err = db.SignalInfo(ctx, history.Name, history.From, history.To); err != nil {
			return nil, named.Settings.WrapAt(key, err)
		}
		if m.History.Samples == 0 {
			return nil, named.Settings.Errorf(key, "%q has no samples from history_from to history_to; `regbid data` shows what it covers", history.Name)
		}
	}
	return m, nil
}

// Identity returns what results are cached under.
func (m *Model) Identity() Identity {
	identity := Identity{HistoryDigest: m.History.Digest, StepSeconds: m.stepSeconds}
	if !m.named.Replay {
		identity.Plugin = new(m.Plugin.Identity())
	}
	return identity
}

// Describe says what the model is and what it was fitted to, with dates local to zone.
func (m *Model) Describe(zone *time.Location) string {
	history := m.History
	if history.Samples == 0 {
		return m.Plugin.String() + ", not fitted to any recorded signal"
	}
	const day = "2006-01-02"
	record := fmt.Sprintf("%.10g hours of %s from %s to %s", math.Round(100*float64(history.Samples)*history.Step.Hours())/100, history.Name,
		history.Covered[0].Start.In(zone).Format(day), history.Covered[len(history.Covered)-1].End.Add(-time.Nanosecond).In(zone).Format(day))
	if history.Generated {
		record += " (generated, not real)"
	}
	if history.Step.Seconds() > m.stepSeconds {
		record += fmt.Sprintf(", with each value held for its %v", history.Step)
	}
	if m.named.Replay {
		return "a replay of " + record
	}
	return m.Plugin.Entry.Name + ", fitted to " + record
}

func (m *Model) fit(ctx context.Context) error {
	m.once.Do(func() {
		if m.named.History.Name != "" {
			if m.recorded, m.err = Recorded(ctx, m.db, m.named.History, m.stepSeconds); m.err != nil || m.named.Replay {
				return
			}
		}
		config := m.Plugin.Config(m.stepSeconds)
		config.History, m.recorded = m.recorded, nil
		if m.fitted, m.err = m.Plugin.Entry.NewSignal(ctx, config); m.err == nil {
			m.chain, m.err = m.fitted.Chain(ctx)
		}
		if m.err == nil {
			m.err = m.chain.Validate()
		}
		m.err = m.Plugin.Blame(m.err)
	})
	return m.err
}

// Chain returns the chain that policies are planned on.
func (m *Model) Chain(ctx context.Context) (sdk.Chain, error) {
	err := m.fit(ctx)
	return m.chain, err
}

// Sample returns paths of y.
func (m *Model) Sample(ctx context.Context, request sdk.SampleRequest) ([][]float64, error) {
	if err := m.fit(ctx); err != nil {
		return nil, err
	}
	paths, err := m.fitted.Sample(ctx, request)
	if err == nil {
		err = checkPaths(paths, request.Paths, func(int) int { return request.Steps }, "value",
			func(y float64) bool { return math.Abs(y) <= 1 }, "[-1, 1]")
	}
	return paths, m.Plugin.Blame(err)
}

// States returns the chain's state at each point of each path.
func (m *Model) States(ctx context.Context, paths [][]float64) ([][]int, error) {
	if err := m.fit(ctx); err != nil {
		return nil, err
	}
	states, err := m.fitted.States(ctx, paths)
	if count := len(m.chain.Values); err == nil {
		err = checkPaths(states, len(paths), func(i int) int { return len(paths[i]) }, "state",
			func(state int) bool { return state >= 0 && state < count }, fmt.Sprintf("[0, %d]", count-1))
	}
	return states, m.Plugin.Blame(err)
}

func checkPaths[T any](paths [][]T, count int, length func(int) int, noun string, valid func(T) bool, bounds string) error {
	if len(paths) != count {
		return fmt.Errorf("it gave %d paths of %ss where %d were asked for", len(paths), noun, count)
	}
	for i, path := range paths {
		if len(path) != length(i) {
			return fmt.Errorf("path %d has %d %ss where %d were asked for", i, len(path), noun, length(i))
		}
		for step, x := range path {
			if !valid(x) {
				return fmt.Errorf("path %d has the %s %v at step %d, which must lie in %s", i, noun, x, step, bounds)
			}
		}
	}
	return nil
}
