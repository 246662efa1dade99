package store

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/regbid/regbid/marketdata"
)

// SeriesNotFoundError says that a key picks out no stored series.
type SeriesNotFoundError struct {
	Key marketdata.SeriesKey
	// Locations holds the locations that are stored for the key's ISO, market
	// and series, nearest first. It is empty when there is no such series.
	Locations []string
}

func (e *SeriesNotFoundError) Error() string {
	switch {
	case len(e.Locations) == 0:
		return fmt.Sprintf("no prices are stored for %s: add them with `regbid import`; `regbid data` lists what is stored", e.Key)
	case e.Key.Location == "":
		return fmt.Sprintf("%s is stored for %d locations: name one of %s", e.Key, len(e.Locations), someOf(e.Locations))
	case len(e.Locations) == 1 && e.Locations[0] == "":
		return fmt.Sprintf("no prices are stored for %s, only system-wide ones: leave the location out", e.Key)
	}
	named := slices.DeleteFunc(slices.Clone(e.Locations), func(location string) bool { return location == "" })
	return fmt.Sprintf("no prices are stored for %s: did you mean %q? (stored: %s)", e.Key, named[0], someOf(named))
}

// SignalNotFoundError says that no signal is stored under a name.
type SignalNotFoundError struct {
	Name   string
	Stored []string // the names that are stored, nearest first
}

func (e *SignalNotFoundError) Error() string {
	if len(e.Stored) == 0 {
		return fmt.Sprintf("no signal %q is stored: add it with `regbid import --signal %s FILE`", e.Name, e.Name)
	}
	return fmt.Sprintf("no signal %q is stored: did you mean %q? (stored: %s)", e.Name, e.Stored[0], someOf(e.Stored))
}

// nearestFirst sorts names by their likeness to wanted, whatever the letter case.
func nearestFirst(names []string, wanted string) []string {
	wanted = strings.ToUpper(wanted)
	likeness := make(map[string]float64, len(names))
	for _, name := range names {
		upper := strings.ToUpper(name)
		likeness[name] = smetrics.JaroWinkler(wanted, upper, 0.7, 4)
		if strings.Contains(upper, wanted) {
			likeness[name]++
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(likeness[b], likeness[a]) })
	return names
}

func someOf(names []string) string {
	const most = 8
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
