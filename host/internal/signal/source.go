package signal

import (
	"context"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// Source is the model that plans and the one that judges, which is the same unless the scenario has a [judge].
type Source struct {
	Planner, Judge *Model
	Facts
	stepsPerHour int
	trials       sync.Map
}

// Facts is what the user is told about a source, kept so that a cached ranking need not fit it.
type Facts struct {
	// MileagePerHour is the long-run mean of Σ|Δy| over an hour of the planning chain.
	MileagePerHour float64
	// MeanSize is the chain's long-run mean of |y|.
	MeanSize float64
	Notes    []string
}

// Open checks the scenario's [signal] and [judge].
func Open(ctx context.Context, db *store.Store, plugins *registry.Registry, sc *scenario.Scenario) (*Source, error) {
	s := &Source{stepsPerHour: sc.Market.StepsPerHour()}
	var err error
	if s.Planner, err = OpenModel(ctx, db, plugins, sc.Signal, sc.Market.StepSeconds); err != nil {
		return nil, err
	}
	if s.Judge = s.Planner; sc.Judge != nil {
		judge := *sc.Judge
		if judge.History.Name == "" {
			judge.History = sc.Signal.History
		}
		if s.Judge, err = OpenModel(ctx, db, plugins, judge, sc.Market.StepSeconds); err != nil {
			return nil, err
		}
	}
	s.Facts, err = cache.Through(ctx, db, "signal", cache.Key("signal", s.Identity()), func() (Facts, error) { return s.facts(ctx) })
	return s, err
}

// Identity returns what results are cached under.
func (s *Source) Identity() []Identity {
	if s.Judge == s.Planner {
		return []Identity{s.Planner.Identity()}
	}
	return []Identity{s.Planner.Identity(), s.Judge.Identity()}
}

// Describe returns the assumptions about the signal, with dates local to zone.
func (s *Source) Describe(zone *time.Location) []string {
	text := "Signal: " + s.Planner.Describe(zone) + "."
	if s.Judge != s.Planner {
		text += " Policies are judged on " + s.Judge.Describe(zone) + "."
	}
	lines := []string{text}
	for _, note := range s.Notes {
		lines = append(lines, "Signal model: "+strings.TrimSuffix(note, ".")+".")
	}
	return lines
}

func (s *Source) facts(ctx context.Context) (Facts, error) {
	chain, err := s.Planner.Chain(ctx)
	if err != nil {
		return Facts{}, err
	}
	stationary, err := chain.Stationary()
	if err != nil {
		return Facts{}, err
	}
	facts := Facts{Notes: chain.Notes}
	for state, moves := range chain.Moves {
		facts.MeanSize += stationary[state] * math.Abs(chain.Values[state])
		for _, move := range moves {
			facts.MileagePerHour += float64(s.stepsPerHour) * stationary[state] * move.Probability * math.Abs(chain.Values[move.To]-chain.Values[state])
		}
	}
	return facts, nil
}
