package marketdata

import (
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// ISOs lists the names of the independent system operators.
func ISOs() []string {
	return []string{"pjm", "isone", "nyiso", "ercot", "caiso", "miso", "spp"}
}

// ParseISO returns the name in ISOs for a spelling such as "PJM" or "ISO-NE".
func ParseISO(text string) (string, error) {
	name := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(text))
	if clock.ISOZone(name) == nil {
		return "", fmt.Errorf("unknown ISO %q: use one of %s", text, strings.Join(ISOs(), ", "))
	}
	return name, nil
}

// Zone returns the zone of an ISO's market time. MISO keeps Eastern Standard
// Time all year; the others change their clocks.
func Zone(iso string) (*time.Location, error) {
	name, err := ParseISO(iso)
	if err != nil {
		return nil, err
	}
	return clock.ISOZone(name), nil
}

// ParseTime reads a date or a time as a user types it, such as 2020-07-22,
// 2020-07-22T15:00 or 2020-07-22T19:00Z, and returns it in UTC. Without an
// offset it is local to zone, and one that the clocks there skip or repeat is
// refused.
func ParseTime(text string, zone *time.Location) (time.Time, error) {
	t, err := parseTime(text, zone)
	if err == nil && (t.Year() < 1971 || t.Year() > 2099) {
		return time.Time{}, fmt.Errorf("%s lies outside the years 1971 to 2099", text)
	}
	return t, err
}

func parseTime(text string, zone *time.Location) (time.Time, error) {
	typed := strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	if day, err := time.Parse(time.DateOnly, typed); err == nil {
		return localTime(text, day, zone)
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02T15"} {
		if wall, err := time.Parse(layout, typed); err == nil {
			return localTime(text, wall, zone)
		}
		for _, offset := range []string{"Z07:00", "Z0700", "Z07"} {
			if t, err := time.Parse(layout+offset, typed); err == nil {
				return t.UTC(), nil
			}
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a valid date or time: write 2020-07-22 or 2020-07-22T15:00 "+
		"for local time, or add an offset, as in 2020-07-22T19:00Z", text)
}

func localTime(text string, wall time.Time, zone *time.Location) (time.Time, error) {
	const withOffset = "2006-01-02T15:04Z07:00"
	first, last, n := clock.Instants(wall.Unix(), zone)
	switch n {
	case 0:
		return time.Time{}, fmt.Errorf("%s does not exist in %s, where the clocks skip that hour: "+
			"use the hour before or after it", text, zone)
	case 2:
		return time.Time{}, fmt.Errorf("%s is ambiguous in %s, where the clocks repeat that hour: "+
			"write %s for the first or %s for the second", text, zone,
			time.Unix(first, 0).In(zone).Format(withOffset), time.Unix(last, 0).In(zone).Format(withOffset))
	}
	return time.Unix(first, int64(wall.Nanosecond())).UTC(), nil
}
