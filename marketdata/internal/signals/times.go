package signals

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	hourMS = 3600 * 1000
	// A slower series than this is prices or load, not a regulation signal.
	longestStepMS = 5 * 60 * 1000
)

// prepare settles the zone, the step and the day of each column before the rows are read.
func (r *tableReader) prepare() error {
	if err := r.checkOptions(); err != nil {
		return err
	}
	if err := r.findStep(); err != nil {
		return err
	}
	r.table.Row = r.header.Row
	for _, column := range r.columns {
		track := &track{column: column, local: clock.Local{Zone: r.zone()}, previousMS: math.MinInt64}
		if r.byDay() {
			day, err := r.table.Stamp(cmp.Or(r.sheetDate, r.header.Cell(column)))
			if err != nil {
				return err
			}
			track.dayMS = day.WallMS - day.WallMS%clock.DayMS
		}
		r.tracks = append(r.tracks, track)
	}
	if r.sheetDate != "" {
		r.table.Notef("The sheet %q was read as %s.", r.table.Sheet, time.UnixMilli(r.tracks[0].dayMS).UTC().Format("2 January 2006"))
	}
	key := r.key(r.timeColumn)
	if r.stampsEnd = r.options.Stamps == "end"; r.options.Stamps == "" && r.kind >= byClock &&
		(strings.Contains(key, "intervalend") || strings.Contains(key, "timeending") || key == "end" || key == "endtime") {
		r.stampsEnd = true
		r.table.Notef("Each time was taken to end its interval; --stamps says otherwise.")
	}
	r.table.StartAt(r.firstRow)
	return nil
}

func (r *tableReader) dated() bool {
	return r.kind == byStamp || r.byDay() || r.dateColumn != absent
}

// checkOptions names at once every flag that the table needs.
func (r *tableReader) checkOptions() error {
	var needs []string
	if !r.dated() && r.options.Start.IsZero() {
		needs = append(needs, "it has no dates, so give its first day or time with --date")
	}
	if r.kind <= byIndex && r.options.Step == 0 {
		needs = append(needs, "it has no times, so give the time between samples with --step, such as --step 2s")
	}
	if r.inMW && r.options.Scale == 0 {
		needs = append(needs, "it is in MW, so give the MW of a full request with --scale (10 for ISO-NE's simulated signal)")
	}
	if len(needs) > 0 {
		return errors.New(strings.Join(needs, "; "))
	}
	if r.dated() && !r.options.Start.IsZero() {
		return errors.New("it has dates of its own: leave --date out")
	}
	return nil
}

// zone returns the zone of times without an offset, or nil if nothing tells it.
func (r *tableReader) zone() *time.Location {
	iso, _, _ := strings.Cut(r.options.Name, "/")
	switch key := r.key(r.timeColumn); {
	case strings.Contains(key, "utc") || strings.Contains(key, "gmt"):
		return time.UTC
	case r.options.Zone != nil:
		return r.options.Zone
	case strings.HasSuffix(key, "ept"):
		return clock.Eastern()
	case clock.ISOZone(iso) != nil:
		return clock.ISOZone(iso)
	case r.dayColumns || r.sheetDate != "" && r.header.Has("rega"):
		return clock.Eastern() // The layout is PJM's.
	case !r.dated():
		return time.UTC
	}
	return nil
}

// findStep takes the usual spacing of the first rows.
func (r *tableReader) findStep() error {
	r.stepMS, r.indexStep = r.options.Step.Milliseconds(), 1
	if r.kind == byPosition {
		return r.checkStep()
	}
	spacing, err := r.usualSpacing()
	switch {
	case err != nil:
		return err
	case r.kind == byIndex:
		r.indexStep = max(spacing, 1)
	case r.stepMS == 0 && spacing == 0:
		return errors.New("its first rows do not show the time between samples: if they are too few, add --step; " +
			"if their times have lost the seconds, as when a spreadsheet saves them, export them again with seconds")
	case r.stepMS == 0:
		r.stepMS = spacing
	case spacing > 0 && 4*max(spacing-r.stepMS, r.stepMS-spacing) > r.stepMS:
		return fmt.Errorf("its rows are %v apart, but --step says %v: leave --step out", duration(spacing), r.options.Step)
	}
	return r.checkStep()
}

func (r *tableReader) checkStep() error {
	if r.stepMS <= 0 || r.stepMS > longestStepMS {
		return fmt.Errorf("its samples are %v apart, and a regulation signal's are from 1ms to %v: if it holds prices, "+
			"leave --signal out", duration(r.stepMS), duration(longestStepMS))
	}
	return nil
}

func (r *tableReader) usualSpacing() (int64, error) {
	var times, spacings []int64
	for _, r.table.Row = range r.table.Head[r.firstRow:] {
		if r.table.IsRemark(r.timeColumn) {
			continue
		}
		if err := r.table.CheckWidth(r.header); err != nil {
			return 0, err
		}
		stamp, err := r.rawTime()
		if err != nil {
			return 0, err
		}
		at := stamp.WallMS - int64(stamp.Offset)*1000
		if len(times) > 0 {
			spacings = append(spacings, at-times[len(times)-1])
		}
		times = append(times, at)
	}
	var step int64
	if r.kind == byIndex {
		step = commonest(spacings)
	} else {
		step, r.jitters = usualStep(spacings, r.stepMS)
	}
	if r.newestFirst = step < 0; r.jitters {
		r.phaseMS, r.firstSpacingMS = gridPhase(times, cmp.Or(r.stepMS, abs(step))), spacings[0]
		if r.kind == bySeconds {
			r.phaseMS += r.options.Start.UnixMilli()
		}
	}
	return abs(step), nil
}

func abs(n int64) int64 { return max(n, -n) }

// rawTime reads the current row's time column: a stamp, milliseconds from the start, or an index.
func (r *tableReader) rawTime() (clock.Stamp, error) {
	t := r.table
	cell := t.Cell(r.timeColumn)
	if r.kind == byIndex || r.kind == bySeconds {
		count, err := t.Number(r.timeColumn)
		if r.kind == bySeconds {
			count *= 1000
		}
		if err == nil && !(count >= 0 && count < 1e12) {
			err = t.Errorf("%q is not a count from the start of the signal", table.Brief(cell))
		}
		return clock.Stamp{WallMS: int64(math.Round(count))}, err
	}
	stamp, err := t.Stamp(cell)
	if err == nil && stamp.HasDate != (r.kind == byStamp) {
		err = t.Errorf("%q is not written like the times above it", table.Brief(cell))
	}
	if err != nil || r.dateColumn == absent {
		return stamp, err
	}
	day, err := t.Stamp(t.Cell(r.dateColumn))
	if err == nil && !day.HasDate {
		err = t.Errorf("%q is not a date", table.Brief(t.Cell(r.dateColumn)))
	}
	stamp.WallMS += day.WallMS - day.WallMS%clock.DayMS
	return stamp, err
}

// rowTime returns the current row's time. For a column a day, it is the time since that day began.
func (r *tableReader) rowTime() (clock.Stamp, error) {
	startMS := r.options.Start.UnixMilli()
	if r.kind == byPosition {
		return clock.Stamp{WallMS: startMS + r.rows*r.stepMS, HasOffset: true}, nil
	}
	stamp, err := r.rawTime()
	if r.rows == 0 {
		r.firstRaw = stamp.WallMS
	}
	switch {
	case err != nil:
	case r.kind == bySeconds:
		stamp = clock.Stamp{WallMS: startMS + stamp.WallMS, HasOffset: true}
	case r.kind == byIndex:
		places := (stamp.WallMS - r.firstRaw) / r.indexStep
		if (stamp.WallMS-r.firstRaw)%r.indexStep != 0 || places < 0 || places > 10*maxSamples {
			return stamp, r.table.Errorf("its index does not follow from those above, which rise by %d", r.indexStep)
		}
		stamp = clock.Stamp{WallMS: startMS + places*r.stepMS, HasOffset: true}
	case r.kind == byClock && r.dateColumn == absent:
		stamp.WallMS += r.daysPassed(stamp.WallMS) * clock.DayMS
		if !r.byDay() {
			wall := startMS + 1000*clock.Offset(startMS/1000, r.zone())
			stamp.WallMS += wall - wall%clock.DayMS
		}
	}
	return stamp, err
}

// daysPassed counts the times that a column of times of day has come round to midnight.
func (r *tableReader) daysPassed(ofDayMS int64) int64 {
	// Less than an hour back is the autumn clock change, or a fault that shows later.
	if r.rows > 0 && !r.newestFirst && ofDayMS < r.lastOfDayMS-hourMS {
		r.days++
	}
	r.lastOfDayMS = ofDayMS
	return r.days
}
