package readings

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// unit is a unit of power, energy or temperature. The zero unit is not known.
type unit struct {
	name   string
	perKW  float64 // of this unit in a kW or a kWh; 0 for a temperature
	energy bool
}

var units = map[string]unit{
	"kw": {"kW", 1, false}, "kwh": {"kWh", 1, true},
	"w": {"W", 1000, false}, "wh": {"Wh", 1000, true},
	"mw": {"MW", 0.001, false}, "mwh": {"MWh", 0.001, true},
	"c": celsius, "f": fahrenheit,
}

var celsius, fahrenheit = unit{name: "°C"}, unit{name: "°F"}

// Units lists the values that Options.Unit may take.
func Units(weather bool) []string {
	if weather {
		return []string{"c", "f"}
	}
	return []string{"kw", "kwh", "w", "wh", "mw", "mwh"}
}

// convert gives a reading as kW or °C, and refuses one that no site could have.
func (u unit) convert(value float64, seconds int64) (float64, error) {
	const mostKW, coldestC, hottestC = 1e7, -90, 60
	if u.perKW == 0 {
		converted := value
		if u == fahrenheit {
			converted = (value - 32) / 1.8
		}
		if converted < coldestC || converted > hottestC {
			return 0, fmt.Errorf("%g %s is no outdoor temperature: check --unit and --value-column, or empty the cell to leave a gap", value, u.name)
		}
		return converted, nil
	}
	kW := value / u.perKW
	if u.energy && seconds > 0 {
		kW *= hour / float64(seconds)
	}
	if !(math.Abs(kW) <= mostKW) {
		return 0, fmt.Errorf("%g %s is more than the limit of 10 GW: check --unit and --value-column, or empty the cell to leave a gap", value, u.name)
	}
	return kW, nil
}

// marksMissing reports whether a number is one that loggers write in place of a reading.
func marksMissing(value float64, weather bool) bool {
	return slices.Contains([]float64{-999, -999.9, -9999, -9999.9, -99999}, value) ||
		weather && slices.Contains([]float64{-99, -99.9, 999, 999.9, 9999, 9999.9}, value)
}

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	// A lone letter is a unit only in brackets or after an underscore: "Building W" has none.
	powerInName  = pattern(`(?:^|[^a-z])(kwh?|mwh?|wh)(?:$|[^a-z])|(kwh?)$|(?:^|[(\[_])(w)(?:$|[)\]])`)
	degreeInName = pattern(`(celsius|fahrenheit)|(?:^|[°º(\[_]|deg(?:rees?)?[ _.]?|te?mp(?:erature)?[ -]?)\s*([cf])(?:$|[)\]])`)
	otherMeasure = pattern(`therms?\b|ccf|mcf|\bgal|btu|\bgas\b|kva|m3|m³`)
	notAReading  = pattern(`cost|price|\brate|\$|usd|co2|/\s*[km]wh?|per[ _][km]wh?`)
)

// unitIn returns the unit that a column's name or a cell states.
func unitIn(name string, weather bool) unit {
	name = strings.ToLower(strings.TrimSpace(name))
	if weather {
		if match := degreeInName().FindStringSubmatch(strings.NewReplacer("℃", "°c", "℉", "°f").Replace(name)); match != nil {
			return units[(match[1] + match[2])[:1]]
		}
		return unit{}
	}
	name = strings.NewReplacer("kilowatt-hours", "kwh", "kilowatt hours", "kwh", "kilowatts", "kw", "kw-hr", "kwh", "kw-h", "kwh", "kw h)", "kwh)",
		"kwh/h", "kw").Replace(name)
	var found unit
	for _, match := range powerInName().FindAllStringSubmatch(strings.ReplaceAll(name, " ", "  "), -1) {
		u := units[match[1]+match[2]+match[3]]
		if found != (unit{}) && u != found {
			return unit{}
		}
		found = u
	}
	return found
}

// noteFixedUnit says that --unit was not followed, in a format that has only one.
func noteFixedUnit(report *table.Report, o Options, fixed unit) {
	if o.Unit != "" && units[o.Unit] != fixed {
		report.Notef("The file states its own unit, so --unit %s was not used.", o.Unit)
	}
}
