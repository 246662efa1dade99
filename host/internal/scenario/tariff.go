package scenario

import (
	"maps"
	"time"

	"github.com/regbid/regbid/sdk"
)

// The ways in which the baseline runs the building.
const (
	Usual          = "usual"
	PriceFollowing = "price-following"
)

// Tariff is the [tariff] table: what the owner pays for energy, for the month's peak, and to the provider.
type Tariff struct {
	// EnergyUSDPerMWh is nil where the owner pays the market price.
	EnergyUSDPerMWh     *float64
	AdderUSDPerMWh      float64
	DemandUSDPerKWMonth float64
	// ProviderShare is the provider's part of the ISO's payment.
	ProviderShare float64

	table Table
}

// RetailUSDPerMWh returns what the owner pays for energy at a market price.
func (t Tariff) RetailUSDPerMWh(marketUSDPerMWh float64) float64 {
	if t.EnergyUSDPerMWh != nil {
		return *t.EnergyUSDPerMWh + t.AdderUSDPerMWh
	}
	return marketUSDPerMWh + t.AdderUSDPerMWh
}

const perKWhSlip = "it looks like $/kWh or ¢/kWh, and 0.15 $/kWh is 150 $/MWh"

// hourlyTariffSettings are those that a schedule may change.
var hourlyTariffSettings = []sdk.Setting{
	{Name: "energy_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Optional: true, Min: -1e4, Max: 1e5, LikelyMin: 20, LikelyMax: 1e5, Slip: perKWhSlip},
	{Name: "adder_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Default: 0, Min: -1e4, Max: 1e5, LikelyMin: 0.5, LikelyMax: 1e5, Slip: perKWhSlip},
}

var tariffSettings = append([]sdk.Setting{
	{Name: "demand_usd_per_kw_month", Type: sdk.Number, Unit: "$/kW", Default: 0, Min: 0, Max: 1000, LikelyMax: 100,
		Slip: "give it for a kW and a month, not for a MW or a year"},
	{Name: "provider_share", Type: sdk.Number, Default: 0, Min: 0, Max: 1, Slip: "write 20 % as 0.2"},
}, hourlyTariffSettings...)

func (s *Scenario) readTariff(top Table) error {
	table, err := top.Child("tariff")
	if err != nil {
		return err
	}
	s.Tariff, err = tariffOf(table)
	s.Warnings = append(s.Warnings, table.Slips(tariffSettings)...)
	return err
}

func tariffOf(table Table) (Tariff, error) {
	settings, err := table.Resolve(tariffSettings)
	return Tariff{
		EnergyUSDPerMWh: optional(settings, "energy_usd_per_mwh"), AdderUSDPerMWh: settings.Number("adder_usd_per_mwh"),
		DemandUSDPerKWMonth: settings.Number("demand_usd_per_kw_month"), ProviderShare: settings.Number("provider_share"), table: table,
	}, err
}

// TariffAt returns the tariff of the hour that starts at a time, or the unscheduled one for the zero time.
func (s *Scenario) TariffAt(hour time.Time) Tariff {
	tariff, local := s.Tariff, hour.In(s.Market.Zone)
	for i := range s.Schedule {
		if entry := &s.Schedule[i]; len(entry.tariff.Values) > 0 && !hour.IsZero() && entry.when.holds(local.Hour(), local.Weekday(), local.Month()) {
			changed := tariff.table
			changed.Values = map[string]any{}
			maps.Copy(changed.Values, tariff.table.Values)
			maps.Copy(changed.Values, entry.tariff.Values)
			tariff, _ = tariffOf(changed) // readEntry has checked it.
		}
	}
	return tariff
}

// HasHourlyTariff reports whether the schedule changes the tariff.
func (s *Scenario) HasHourlyTariff() bool {
	for i := range s.Schedule {
		if len(s.Schedule[i].tariff.Values) > 0 {
			return true
		}
	}
	return false
}

func (s *Scenario) readBaseline(top Table) error {
	table, err := top.Child("baseline")
	if err != nil {
		return err
	}
	settings, err := table.Resolve([]sdk.Setting{{Name: "operation", Type: sdk.Text, Optional: true, Choices: []string{Usual, PriceFollowing}}})
	s.Operation = settings.Text("operation")
	return err
}
