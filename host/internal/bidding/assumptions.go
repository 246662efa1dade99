package bidding

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// Assumptions says in words what the building's figures rest on, apart from prices, rules and signal.
func (d *Study) Assumptions() []string {
	sc, notes := d.Scenario, d.Building.Describe()
	if sc.Example == scenario.DefaultExample {
		notes[0] += " It is the made-up example; `regbid init` starts a scenario of your own."
	} else if sc.Example != "" {
		notes[0] += " It is a made-up example, whose lag and delay are assumed; `regbid init --example " + sc.Example + "` starts a scenario of your own."
	}
	if d.Building.HasSimulatedSteady() {
		notes = append(notes, "The cost of selling no reserve comes from simulating constant prices; its noise is not in the standard errors.")
	}
	return append(notes, d.describeBaseline(), describeTariff(sc))
}

func (d *Study) describeBaseline() string {
	switch b := d.Building; {
	case !b.HasPriced():
		return "Baseline: the usual, with each class left alone."
	case b.Usual:
		return "Baseline: the usual, with each class left alone or at price zero. Without a sale, classes that take a price follow the energy price."
	case b.HasDispatched():
		return "Baseline: the classes that take a price follow the energy price, and the others are left alone."
	}
	return `Baseline: the building follows the energy price; operation = "usual" under [baseline] measures against leaving it alone.`
}

func describeTariff(sc *scenario.Scenario) string {
	tariff, energy := sc.Tariff, "the market price"
	if tariff.EnergyUSDPerMWh != nil {
		energy = fmt.Sprintf("%.10g $/MWh", *tariff.EnergyUSDPerMWh)
	}
	if tariff.AdderUSDPerMWh != 0 {
		energy += fmt.Sprintf(" plus %.10g $/MWh", tariff.AdderUSDPerMWh)
	}
	if sc.HasHourlyTariff() {
		energy += ", or as the schedule says"
	}
	demand, fee := "no demand charge", "no provider's share"
	if tariff.DemandUSDPerKWMonth > 0 {
		site := "these classes alone, as [site] names no meter"
		if sc.Site.Meter != "" {
			site = "the whole site"
		}
		demand = fmt.Sprintf("%.10g $/kW on the month's highest 15-minute mean of %s", tariff.DemandUSDPerKWMonth, site)
	}
	if tariff.ProviderShare > 0 {
		fee = fmt.Sprintf("%.4g %% of the payment to the provider", 100*tariff.ProviderShare)
	}
	return fmt.Sprintf("Tariff: energy at %s; %s; %s.", energy, demand, fee)
}

// Warnings names the likely slips in the scenario.
func (d *Study) Warnings() []string { return slices.Concat(d.Scenario.Warnings, d.Building.Warnings()) }

// Shedding names the classes that draw half of their usual load or less when they follow an energy price.
func (d *Study) Shedding(energyUSDPerMWh float64) (names []string) {
	b := d.Building
	usual, following := b.SteadyUsage(b.Steady.Usual()), b.SteadyUsage(b.Steady.Cheapest(energyUSDPerMWh))
	for i, class := range usual.Classes {
		if class.MeteredKWh > 0 && following.Classes[i].MeteredKWh <= class.MeteredKWh/2 {
			names = append(names, b.Classes[i].Name)
		}
	}
	return names
}

// SheddingWarning tells of one of those classes, and when.
func (d *Study) SheddingWarning(class, when string) string {
	if d.Building.Usual {
		return fmt.Sprintf("Following the energy price sheds half or more of the usual load of %s %s. Check that its occupants value energy so little.", class, when)
	}
	return fmt.Sprintf("The baseline sheds half or more of the usual load of %s %s. Check that its occupants value energy so little, "+
		`or set operation = "usual" under [baseline].`, class, when)
}

// NotableDiscomfort is the part of zone-time outside the comfort band that is warned of.
const NotableDiscomfort = 0.1

// StaleSignal warns of a model of RegD in an hour after PJM ended that signal, or is "".
func (d *Study) StaleSignal(hour time.Time) string {
	if d.Scenario.Market.ISO != "pjm" || hour.Before(market.PJMRedesign) {
		return ""
	}
	isOld := func(history store.SignalInfo) bool {
		return history.Samples > 0 && !history.Generated && history.Covered[0].Start.Before(market.PJMRedesign)
	}
	saysRegD := func(note string) bool { return strings.Contains(note, "RegD") }
	if !isOld(d.Signal.Planner.History) && !isOld(d.Signal.Judge.History) && !slices.ContainsFunc(d.Signal.Notes, saysRegD) {
		return ""
	}
	return "PJM ended RegD and RegA on 30 September 2025, and the signal model describes those. Their successor may be easier or harder " +
		"to follow, and less energy neutral; import a recording of it and fit that."
}
