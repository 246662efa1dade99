package marketdata

import "time"

// Segment is a run of signal samples without a gap. Values[i] holds from
// Start + i·Step for one Step. Values are in units of the reserve sold, with
// the publisher's sign (positive asks for more generation, so for less load),
// and may pass ±1 a little.
type Segment struct {
	Start  time.Time
	Step   time.Duration
	Values []float64
}

// End returns the time at which the last sample stops holding.
func (s Segment) End() time.Time {
	return s.Start.Add(time.Duration(len(s.Values)) * s.Step)
}

// Signal is a recorded regulation signal. Its segments are sorted, do not
// overlap and share one step.
type Signal struct {
	Name     string // such as "pjm/regd"
	Segments []Segment
}
