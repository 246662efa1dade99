package market

import (
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

// Quote returns an hour's prices, or a [*MissingError]. signalMileage is the
// signal model's Σ|Δy| in an hour, for the ISOs that pay by it.
func (b *Book) Quote(hour time.Time, signalMileage float64) (Quote, error) {
	q := quoting{Book: b, hour: hour}
	q.EnergyUSDPerMWh = q.need(marketdata.Energy)
	m := b.Market
	if m.Rules == "paper" {
		m.Rules = scenario.RulesOf(m.ISO) // The paper has one reserve price, so the ISO's own rules compose it.
	}
	switch name := RulesAt(m, hour).Name; name {
	case "up-down", "ercot":
		q.CapacityUSDPerMW = q.upPlusDown()
	case "isone", "nyiso":
		q.CapacityUSDPerMW = q.need(marketdata.RegCapacity)
		q.MileageUSDPerMW = q.mileagePay(func() float64 { return q.mileagePerHour(signalMileage) })
	default:
		if q.covers(marketdata.RegUp) && q.covers(marketdata.RegDown) {
			q.CapacityUSDPerMW = q.upPlusDown()
			q.note("Up and down have prices of their own. Their score and mileage are taken to be as for one product.")
		} else {
			q.CapacityUSDPerMW = q.need(marketdata.RegCapacity)
		}
		q.MileageUSDPerMW = q.mileagePay(func() float64 { return q.mileageRatio(name) })
	}
	if q.missing != nil {
		return Quote{}, q.missing
	}
	if len(q.generated) > 0 {
		q.note("The prices of %s are generated, not real.", strings.Join(q.generated, ", "))
	}
	return q.quoted, q.Validate()
}

// quoting is a quote in the making, which remembers the first series that it lacked.
type quoting struct {
	*Book
	quoted
	hour      time.Time
	missing   *MissingError
	generated []string
}

type quoted = Quote

func (q *quoting) note(format string, args ...any) {
	q.Notes = append(q.Notes, fmt.Sprintf(format, args...))
}

func (q *quoting) find(name string) (value float64, found bool) {
	series := q.Series[name]
	value, covered := marketdata.Average(series.Intervals, q.hour, q.hour.Add(time.Hour))
	if covered == 0 {
		return 0, false
	}
	key := series.Key
	q.Inputs = append(q.Inputs, Input{key.ISO, key.Market, key.Series, key.Location, value, covered.Hours(), series.Generated})
	if covered < time.Hour {
		q.note("The hour is only partly covered by %s; the average of that part is used.", key)
	}
	if key.Market == marketdata.DayAhead && q.Market.Prices == "" {
		q.note("No real-time %s price is stored for this time, so the day-ahead one is used.", name)
	}
	if series.Generated {
		q.generated = append(q.generated, key.String())
	}
	return value, true
}

func (q *quoting) need(name string) float64 {
	value, found := q.find(name)
	if !found && q.missing == nil {
		q.missing = &MissingError{Hour: q.hour, Series: name, Zone: q.Market.Zone}
	}
	return value
}

func (q *quoting) upPlusDown() float64 {
	_, hasUp := q.Series[marketdata.RegUp]
	if _, hasOne := q.Series[marketdata.RegCapacity]; hasOne && !hasUp {
		q.note("One regulation price is stored, and it is taken to cover both up and down.")
		return q.need(marketdata.RegCapacity)
	}
	up, down := q.need(marketdata.RegUp), q.need(marketdata.RegDown)
	q.Apart, q.TiltUSDPerMW = true, up-down
	return up + down
}

func (q *quoting) covers(name string) bool {
	_, covered := marketdata.Average(q.Series[name].Intervals, q.hour, q.hour.Add(time.Hour))
	return covered > 0
}

func (q *quoting) mileagePay(multiplier func() float64) float64 {
	price, found := q.find(marketdata.RegMileage)
	if !found {
		q.note("No mileage price is stored for this time, so mileage is assumed to earn nothing.")
		return 0
	}
	q.Mileage = multiplier()
	return price * q.Mileage
}

func (q *quoting) mileagePerHour(signalMileage float64) float64 {
	if given := q.Market.MileagePerHour; given != nil {
		q.note("Mileage is assumed to be the scenario's %g MW an hour for each MW of reserve.", *given)
		return *given
	}
	q.note("Mileage is assumed to be the signal model's %.1f MW an hour for each MW of reserve; "+
		"set [market] mileage_per_hour if you know the ISO's.", signalMileage)
	return signalMileage
}

func (q *quoting) mileageRatio(rules string) float64 {
	given := q.Market.MileageRatio
	if rules == "pjm-2025" {
		// With one signal for all there is no RegD to RegA ratio, and one set for earlier hours must not carry over.
		if given == nil || q.Market.Rules != rules {
			q.note("The mileage ratio is assumed to be 1, as it about is under the 2025 rules.")
			return 1
		}
	} else if strings.HasSuffix(strings.ToLower(q.Market.Signal), "rega") {
		// The stored ratio is RegD's mileage over RegA's, so it would pay RegA for moves that it never makes.
		if given == nil {
			q.note("The mileage ratio is 1, as the building follows RegA.")
			return 1
		}
	} else if stored, found := q.find(marketdata.MileageRatio); found {
		q.note("The building is taken to follow RegD, whose mileage ratio is the stored one.")
		return stored
	}
	if given == nil {
		q.note("No mileage ratio is stored for this time, so 1 is assumed. RegD's is higher: " +
			"import reg_market_results, or set [market] mileage_ratio.")
		return 1
	}
	q.note("The mileage ratio is assumed to be the scenario's %g.", *given)
	return *given
}
