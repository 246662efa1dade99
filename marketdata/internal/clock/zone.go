// Package clock reads dates and times, and maps wall clocks to instants.
package clock

import (
	"fmt"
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
