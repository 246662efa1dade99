// Package params reads the values that a user gives by name, as flags or in a form. Every error is the user's to mend.
package params

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata"
)

// Choice reads a value that, if it is given, must be one of the choices.
func Choice(given url.Values, name string, choices ...string) (string, error) {
	value := strings.ToLower(given.Get(name))
	if given.Has(name) && !slices.Contains(choices, value) {
		return "", fmt.Errorf("unknown --%s %q: use one of %s", name, given.Get(name), strings.Join(choices, ", "))
	}
	return value, nil
}

// SeriesKey reads whichever of iso, market and series are given.
func SeriesKey(given url.Values) (key marketdata.SeriesKey, err error) {
	if given.Has("iso") {
		if key.ISO, err = marketdata.ParseISO(given.Get("iso")); err != nil {
			return key, fmt.Errorf("--iso: %w", err)
		}
	}
	if key.Market, err = Choice(given, "market", marketdata.RealTime, marketdata.DayAhead); err != nil {
		return key, err
	}
	key.Series, err = Choice(given, "series", marketdata.SeriesNames()...)
	return key, err
}

// Site reads whichever of meter and weather is given to a command. The kind is empty if neither is.
func Site(given url.Values, command string) (kind, name string, err error) {
	switch {
	case given.Has(marketdata.Meter) && given.Has(marketdata.Weather):
		return "", "", fmt.Errorf("%s takes --meter or --weather, not both: give the command once for each", command)
	case given.Has(marketdata.Meter):
		kind = marketdata.Meter
	case given.Has(marketdata.Weather):
		kind = marketdata.Weather
	default:
		return "", "", nil
	}
	if name = given.Get(kind); name == "" {
		return "", "", fmt.Errorf("--%s needs a name, such as hq", kind)
	}
	return kind, name, nil
}
