package words

import (
	"fmt"
	"math"
	"time"
)

// UTC gives a time as JSON and CSV output hold it.
func UTC(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// Local gives a time as tables show it, such as "2020-07-22 15:00 EDT".
func Local(t time.Time, zone *time.Location) string {
	if t.Second() != 0 {
		return t.In(zone).Format("2006-01-02 15:04:05 MST")
	}
	return t.In(zone).Format("2006-01-02 15:04 MST")
}

// Span gives a length of time in one unit, such as "5 min" or "92 h".
func Span(d time.Duration) string {
	switch {
	case d >= 1000*time.Hour:
		return fmt.Sprintf("%.0f d", d.Hours()/24)
	case d >= time.Hour:
		return fmt.Sprintf("%.4g h", math.Round(10*d.Hours())/10)
	case d >= time.Minute:
		return fmt.Sprintf("%.3g min", d.Minutes())
	}
	return fmt.Sprintf("%g s", d.Seconds())
}
