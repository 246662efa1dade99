package scenario

import (
	"slices"

	"github.com/regbid/regbid/sdk"
)

const (
	// MaxKW bounds every power that a user gives: 10 GW.
	MaxKW = 1e7
	// MaxBids is the most bids that one ranking may hold.
	MaxBids = 5000
	// MinPenalty and MaxPenalty bound κ, in $/(kW²·h).
	MinPenalty, MaxPenalty = 1e-12, 1e6
)

// Bids is the [bids] table. A list that is left out is searched.
type Bids struct {
	EnergyKW, ReserveKW []float64
	// Penalty is κ in $/(kW²·h), or 0 to leave it to the rules.
	Penalty float64
	// SearchStepKW is the spacing of the search, or 0 for a twentieth of the capacity.
	SearchStepKW float64
	// Separate lets up and down differ, where the market buys them apart. Each then takes its own value of ReserveKW, or zero.
	Separate bool

	Table Table
}

var bidSettings = []sdk.Setting{
	{Name: "separate", Type: sdk.Boolean, Default: false},
	{Name: "penalty", Type: sdk.Number, Unit: "$/(kW²·h)", Optional: true, Min: MinPenalty, Max: MaxPenalty},
	{Name: "search_step_kw", Type: sdk.Number, Unit: "kW", Optional: true, Min: 0, AboveMin: true, Max: MaxKW},
}

func (s *Scenario) readBids(top Table) error {
	table, err := top.Child("bids")
	if err != nil {
		return err
	}
	settings, err := table.Resolve(bidSettings, "energy_kw", "reserve_kw")
	if err != nil {
		return err
	}
	s.Bids = Bids{Penalty: settings.Number("penalty"), SearchStepKW: settings.Number("search_step_kw"), Separate: settings.Boolean("separate"), Table: table}
	if s.Bids.EnergyKW, err = powerList(table, "energy_kw", -MaxKW); err != nil {
		return err
	}
	s.Bids.ReserveKW, err = powerList(table, "reserve_kw", 0)
	return err
}

// powerList reads one power or a list of them, and sorts it.
func powerList(table Table, key string, leastKW float64) ([]float64, error) {
	value, given := table.Values[key]
	if !given {
		return nil, nil
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	if len(items) == 0 {
		return nil, table.Errorf(key, "is an empty list; give at least one value, or remove the key to search them all")
	}
	declared := []sdk.Setting{{Name: key, Type: sdk.Number, Unit: "kW", Min: leastKW, Max: MaxKW}}
	var powers []float64
	for _, item := range items {
		settings, err := sdk.Resolve(declared, map[string]any{key: item})
		if err != nil {
			return nil, table.Wrap(err)
		}
		powers = append(powers, settings.Number(key))
	}
	slices.Sort(powers)
	return slices.Compact(powers), nil
}
