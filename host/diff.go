package host

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/BurntSushi/toml"

	"github.com/regbid/regbid/store"
)

// RunDiff is what differs between two runs.
type RunDiff struct {
	Runs   [2]int64     `json:"runs"`
	Inputs []Difference `json:"inputs"`
	// Results has the cash and net benefits first.
	Results []Difference `json:"results"`
}

// Difference is one value in each of two runs. It is nil in a run that lacks it.
type Difference struct {
	Name   string `json:"name"`
	First  any    `json:"first"`
	Second any    `json:"second"`
	// Change is Second − First, where both are numbers.
	Change *float64 `json:"change,omitempty"`
}

// DiffRuns compares two finished runs, of any kinds.
func DiffRuns(ctx context.Context, db *store.Store, first, second store.Run) (*RunDiff, error) {
	var inputs, results [2]facts
	var decoded, settings [2]map[string]any
	for i, run := range []store.Run{first, second} {
		if !run.Finished {
			return nil, fmt.Errorf("run %d is unfinished (%s); give its command again to go on from what is stored", run.ID, run.Summary)
		}
		err := json.Unmarshal(run.Result, &decoded[i])
		if err == nil {
			_, err = toml.Decode(run.Scenario, &settings[i])
		}
		if err != nil {
			return nil, fmt.Errorf("run %d is damaged: %w", run.ID, err)
		}
	}
	apart := hasUnequalSides(decoded[0]) || hasUnequalSides(decoded[1])
	for i, run := range []store.Run{first, second} {
		inputs[i], results[i] = inputFacts(run, settings[i], decoded[i], apart), resultFacts(run.Kind, decoded[i], apart)
	}
	diff := &RunDiff{[2]int64{first.ID, second.ID}, differences(inputs), differences(results)}
	if first.Kind != kindBacktest || second.Kind != kindBacktest {
		return diff, nil
	}
	return diff, diff.addLedgers(ctx, db)
}

func differences(both [2]facts) []Difference {
	found, seen := []Difference{}, map[string]bool{}
	for _, side := range both {
		for _, name := range side.names {
			first, second := both[0].values[name], both[1].values[name]
			if seen[name] || reflect.DeepEqual(first, second) {
				continue
			}
			difference := Difference{Name: name, First: first, Second: second}
			if a, ok := first.(float64); ok {
				if b, ok := second.(float64); ok {
					difference.Change = new(b - a)
				}
			}
			found, seen[name] = append(found, difference), true
		}
	}
	return found
}

// addLedgers gives the first hour that both runs have in which a strategy bid differently.
func (d *RunDiff) addLedgers(ctx context.Context, db *store.Store) error {
	first, err := db.Ledger(ctx, d.Runs[0])
	if err != nil {
		return err
	}
	second, err := db.Ledger(ctx, d.Runs[1])
	if err != nil {
		return err
	}
	describe := func(hour BacktestHour) string {
		text := fmt.Sprintf("%s: %.10g kW, %.10g kW of reserve", hour.Start.Format("2006-01-02T15:04Z"), hour.EnergyKW, hour.OfferedKW)
		if hour.LedgerCash != nil && hour.ReserveUpKW != hour.ReserveDownKW {
			text += fmt.Sprintf(" (%.10g up, %.10g down)", hour.ReserveUpKW, hour.ReserveDownKW)
		}
		if hour.OfferUSDPerMW != nil {
			text += fmt.Sprintf(" at %.2f $/MW", *hour.OfferUSDPerMW)
		}
		return text
	}
	for _, strategy := range BacktestStrategies() {
		for a, b := first[strategy], second[strategy]; len(a) > 0 && len(b) > 0; {
			switch order := a[0].Start.Compare(b[0].Start); {
			case order < 0:
				a = a[1:]
			case order > 0:
				b = b[1:]
			case describe(a[0]) == describe(b[0]):
				a, b = a[1:], b[1:]
			default:
				d.Results, a = append(d.Results, Difference{Name: strategy + ".first_different_bid", First: describe(a[0]), Second: describe(b[0])}), nil
			}
		}
	}
	return nil
}
