package params

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// Day returns the midnight that starts a date in zone, or the day that is today or tomorrow there.
func Day(text string, now time.Time, zone *time.Location) (time.Time, error) {
	ahead, named := map[string]int{"yesterday": -1, "today": 0, "tomorrow": 1}[strings.ToLower(text)]
	if !named {
		return time.ParseInLocation(time.DateOnly, text, zone)
	}
	year, month, day := now.In(zone).Date()
	return time.Date(year, month, day+ahead, 0, 0, 0, 0, zone), nil
}

// Time reads a time that is local to zone unless it has an offset. It is zero if it is not given.
func Time(given url.Values, name string, zone *time.Location) (time.Time, error) {
	if !given.Has(name) {
		return time.Time{}, nil
	}
	text := given.Get(name)
	t, err := marketdata.ParseTime(text, zone)
	if day, dayErr := Day(text, time.Now(), zone); err != nil && dayErr == nil && !strings.Contains(text, "-") {
		return day.UTC(), nil
	}
	if err != nil {
		return t, fmt.Errorf("--%s: %w", name, err)
	}
	return t, nil
}

// Period reads from and to as Time does, and checks their order.
func Period(given url.Values, zone *time.Location) (from, to time.Time, err error) {
	if from, err = Time(given, "from", zone); err != nil {
		return from, to, err
	}
	if to, err = Time(given, "to", zone); err != nil {
		return from, to, err
	}
	if !from.IsZero() && !to.IsZero() && !to.After(from) {
		return from, to, errors.New("--to must be later than --from: the period includes --from but not --to")
	}
	return from, to, nil
}

// ZoneOf returns the local zone of an ISO, or of a signal named after one, or else UTC.
func ZoneOf(name string) *time.Location {
	iso, _, _ := strings.Cut(name, "/")
	if zone, err := marketdata.Zone(iso); err == nil {
		return zone
	}
	return time.UTC
}
