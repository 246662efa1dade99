// Package clock reads dates and times, and maps wall clocks to instants.
package clock

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone database.
)

// The zones that the ISOs keep their market time in.
var (
	Eastern = lazyZone("America/New_York")
	Central = lazyZone("America/Chicago")
	Pacific = lazyZone("America/Los_Angeles")
	// EST is Eastern Standard Time all year round.
	EST = sync.OnceValue(func() *time.Location { return time.FixedZone("EST", -5*3600) })
)

func lazyZone(name string) func() *time.Location {
	return sync.OnceValue(func() *time.Location {
		zone, err := time.LoadLocation(name)
		if err != nil {
			panic(fmt.Sprintf("the embedded zone database lacks %s: %v", name, err))
		}
		return zone
	})
}

// ISOZone returns the local zone of an ISO, or nil if the name is unknown.
func ISOZone(iso string) *time.Location {
	switch strings.ToLower(iso) {
	case "pjm", "isone", "nyiso":
		return Eastern()
	case "ercot", "spp":
		return Central()
	case "caiso":
		return Pacific()
	case "miso":
		return EST()
	}
	return nil
}

// Day is the length of a day on the wall clock, in seconds.
const Day = 24 * 3600

// Instants returns the Unix times at which zone's clocks show wall, which is
// in seconds since 1970 on that clock. There are none (n = 0) in the hour that
// spring skips and two in the hour that autumn repeats; otherwise first = last.
func Instants(wall int64, zone *time.Location) (first, last int64, n int) {
	before, after := Offset(wall-Day, zone), Offset(wall+Day, zone)
	if before == after {
		return wall - before, wall - before, 1
	}
	for _, offset := range [2]int64{before, after} {
		if Offset(wall-offset, zone) != offset {
			continue
		}
		last = wall - offset
		if n++; n == 1 {
			first = last
		}
	}
	return first, last, n
}

// Offset returns the seconds that zone is ahead of UTC at a Unix time.
func Offset(unix int64, zone *time.Location) int64 {
	_, offset := time.Unix(unix, 0).In(zone).Zone()
	return int64(offset)
}

// abbreviations gives the hours ahead of UTC of the zones that US files name.
var abbreviations = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// ParseOffset reads "Z", "EST", "-05:00", "+0530" or "UTC-5" as seconds ahead of UTC.
func ParseOffset(text string) (seconds int, ok bool) {
	if hours, ok := abbreviations[strings.ToUpper(text)]; ok {
		return hours * 3600, true
	}
	text = strings.TrimPrefix(strings.TrimPrefix(text, "UTC"), "GMT")
	if len(text) < 2 || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	hours, rest, ok := leadingNumber(text[1:], 2)
	minutes := 0
	if ok && rest != "" {
		minutes, rest, ok = leadingNumber(strings.TrimPrefix(rest, ":"), 2)
	}
	if seconds = hours*3600 + minutes*60; text[0] == '-' {
		seconds = -seconds
	}
	return seconds, ok && rest == "" && hours <= 14 && minutes < 60
}

// ParseZone reads a zone's name, a prevailing time such as "EPT", or a fixed offset.
func ParseZone(name string) (*time.Location, error) {
	upper := strings.ToUpper(strings.TrimSpace(name))
	if seconds, ok := ParseOffset(upper); ok {
		return time.FixedZone(upper, seconds), nil
	}
	switch upper {
	case "EPT", "ET":
		return Eastern(), nil
	case "CPT", "CT":
		return Central(), nil
	case "PPT", "PT":
		return Pacific(), nil
	}
	// "Local" would make the result depend on the machine.
	if zone, err := time.LoadLocation(name); err == nil && upper != "" && upper != "LOCAL" {
		return zone, nil
	}
	return nil, fmt.Errorf("unknown zone %q: use a name such as America/New_York, UTC or EST, or an offset such as -05:00", name)
}

// Local is Instants for many wall times in one zone. It remembers the stretch
// between two clock changes, so that most calls are a subtraction.
type Local struct {
	Zone             *time.Location
	from, to, offset int64
}

// Instants is the function of that name for the zone.
func (l *Local) Instants(wall int64) (first, last int64, n int) {
	if wall >= l.from && wall < l.to {
		return wall - l.offset, wall - l.offset, 1
	}
	first, last, n = Instants(wall, l.Zone)
	if n == 1 {
		const margin = 2 * 3600 // No clock changes by more.
		start, end := time.Unix(first, 0).In(l.Zone).ZoneBounds()
		l.offset = wall - first
		l.from, l.to = start.Unix()+l.offset+margin, end.Unix()+l.offset-margin
		if end.IsZero() {
			l.to = math.MaxInt64
		}
	}
	return first, last, n
}
