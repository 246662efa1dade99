package coverage

import (
	"fmt"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// Table lists coverages, which are in order of key. A series with more
// than mostLocations gets one row for them all.
func Table(all []Coverage, mostLocations int) host.BriefTable {
	t := host.BriefTable{
		Headings: []string{"Series", "Location", "From (local)", "To (local)", "Values", "Step", "Gaps"},
		Numeric:  []bool{false, false, true, true, true, true, true},
	}
	addRow := func(c Coverage, where string) {
		layout := "2006-01-02 15:04"
		if c.LocalZone() == time.UTC {
			layout += " UTC" // A signal whose name has no ISO has no local time.
		}
		step, gaps := "mixed", "none"
		if c.StepSeconds > 0 {
			step = words.Span(time.Duration(c.StepSeconds * float64(time.Second)))
		}
		if len(c.Gaps) > 0 {
			gaps = fmt.Sprintf("%s (%s)", words.Grouped(len(c.Gaps)), words.Span(c.Missing()))
		}
		t.Rows = append(t.Rows, []string{c.What() + words.GeneratedMark(c.Generated), where, c.From.In(c.LocalZone()).Format(layout), c.To.In(c.LocalZone()).Format(layout),
			words.Grouped(c.Values), step, gaps})
		t.Strong, t.Faint = append(t.Strong, false), append(t.Faint, false)
	}
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n].What() == all[0].What() {
			n++
		}
		if n > mostLocations {
			addRow(combined(all[:n]), words.Counted(n, "location"))
		} else {
			for _, c := range all[:n] {
				addRow(c, c.Where())
			}
		}
		all = all[n:]
	}
	return t
}

func combined(all []Coverage) Coverage {
	sum := all[0]
	sum.Gaps, sum.Values = nil, 0
	for _, c := range all {
		if c.From.Before(sum.From) {
			sum.From = c.From
		}
		if c.To.After(sum.To) {
			sum.To = c.To
		}
		if c.StepSeconds != sum.StepSeconds {
			sum.StepSeconds = 0
		}
		sum.Values, sum.Gaps, sum.Generated = sum.Values+c.Values, append(sum.Gaps, c.Gaps...), sum.Generated || c.Generated
	}
	return sum
}
