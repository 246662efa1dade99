package prices

import (
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// timing says where a row's time stands and what it means.
type timing struct {
	column int // a date and time, or with hourColumn a date; absent if the title has the date
	zone   *time.Location
	// optional columns
	clockColumn    int // the time of day, beside a date
	endColumn      int
	offsetColumn   int // EST or EDT
	hourColumn     int // the hour ending, from 1
	quarterColumn  int // the quarter of that hour, from 1
	repeatedColumn int // whether it is the second of autumn's two hours

	titleDate     string
	length        int64 // seconds; 0 if the spacing of the rows has to tell
	marksEnd      bool  // the stamp is the end of its interval
	hoursFromZero bool  // hourColumn holds the hour beginning
	// realTimeStep is the length of real-time rows that are too few to show it; 0 if it varies.
	realTimeStep int64
	// dispatchEnds says that stamps less than an hour apart end intervals of uneven length.
	dispatchEnds bool
	// isosDates says that the dates are as an ISO wrote them, although the layout is loose.
	isosDates bool
	// paddedDays says that days with a clock change are padded or squeezed to 24 rows.
	paddedDays bool
}

// stamps is the timing of a column of dates and times.
func stamps(column int, zone *time.Location) timing {
	return timing{column: column, zone: zone, clockColumn: absent, endColumn: absent, offsetColumn: absent,
		hourColumn: absent, quarterColumn: absent, repeatedColumn: absent}
}

// hourEndings is the timing of a column of dates and one of hours.
func hourEndings(dateColumn, hourColumn int, zone *time.Location) timing {
	when := stamps(dateColumn, zone)
	when.hourColumn = hourColumn
	return when
}

// moment is a row's time. Most are plain Unix times; those near a clock change
// wait for the rest of the table.
type moment struct {
	at     int64 // Unix time, or as kind says
	length int32 // seconds; 0 if not yet known
	kind   momentKind
}

type momentKind uint8

const (
	settled      momentKind = iota
	wallTime                // at is on the wall clock, which shows it twice or never
	numberedHour            // at is a day of 23 or 25 hours on the wall clock, plus (hour ending − 1) hours
	secondHour              // the same, and marked as the repeated hour
	hour25                  // the same, for hour ending 25; at counts it as hour 1
)

// timer reads the moments of a table.
type timer struct {
	timing
	table *table.Table
	local clock.Local
	// Rows of many locations share a time.
	lastCells [7]string
	last      moment
	localSeen bool // some stamp had no offset
	// fractionSeen says that hours are fractions of a day, so that 1 is hour 24.
	fractionSeen bool
}

func (t *timer) moment(ofColumn hourOfDay) (moment, error) {
	row := t.table.Row
	cells := [7]string{row.Cell(t.column), row.Cell(t.clockColumn), row.Cell(t.endColumn), row.Cell(t.offsetColumn),
		row.Cell(t.hourColumn), row.Cell(t.quarterColumn), row.Cell(t.repeatedColumn)}
	if t.column == absent {
		cells[0] = t.titleDate
	}
	if cells == t.lastCells && ofColumn.ending == 0 {
		return t.last, nil
	}
	stamp, err := t.dated(cells[0])
	if err != nil {
		return moment{}, err
	}
	if t.hourColumn != absent {
		t.last, err = t.numbered(stamp, ofColumn)
	} else {
		t.last, err = t.stamped(stamp)
	}
	t.lastCells = cells
	return t.last, err
}

func (t *timer) dated(cell string) (clock.Stamp, error) {
	stamp, err := t.table.Stamp(cell)
	if err == nil && !stamp.HasDate {
		err = t.table.Errorf("%q has no date: if another column has it, give --time-column for each", table.Brief(cell))
	}
	return stamp, err
}

func (t *timer) stamped(stamp clock.Stamp) (moment, error) {
	if t.clockColumn != absent {
		ofDay, err := t.table.Stamp(t.table.Cell(t.clockColumn))
		if err != nil || ofDay.HasDate {
			return moment{}, t.table.Errorf("%q is not a time of day, such as 15:00: name a column of hours with --hour-column",
				table.Brief(t.table.Cell(t.clockColumn)))
		}
		stamp.WallMS += ofDay.WallMS - stamp.WallMS%clock.DayMS
		stamp.Offset, stamp.HasOffset = ofDay.Offset, ofDay.HasOffset
	}
	if name := t.table.Cell(t.offsetColumn); name != "" && !stamp.HasOffset {
		if stamp.Offset, stamp.HasOffset = clock.ParseOffset(name); !stamp.HasOffset {
			return moment{}, t.table.Errorf("%q is not a zone, such as EST or EDT", table.Brief(name))
		}
	}
	start := t.instant(stamp)
	start.length = int32(t.length)
	if t.endColumn == absent || start.kind != settled {
		return start, nil
	}
	endStamp, err := t.dated(t.table.Cell(t.endColumn))
	if end := t.instant(endStamp); err == nil && end.kind == settled && t.steady(start.at, end.at, stamp, endStamp) {
		if end.at <= start.at || end.at-start.at > 31*clock.Day {
			return start, t.table.Errorf("its interval does not end within a month after its start")
		}
		start.length = int32(end.at - start.at)
	}
	return start, err
}

// steady reports whether an interval's end can be trusted: a local one is written in two ways at a clock change.
func (t *timer) steady(start, end int64, from, to clock.Stamp) bool {
	return to.HasOffset || end-start == to.Wall()-from.Wall()
}

func (t *timer) instant(stamp clock.Stamp) moment {
	wall := stamp.Wall()
	if stamp.HasOffset {
		return moment{at: wall - int64(stamp.Offset)}
	}
	t.localSeen = true
	first, _, n := t.local.Instants(wall)
	if _, _, before := t.local.Instants(wall - 1); n != 1 || before == 2 {
		return moment{at: wall, kind: wallTime}
	}
	return moment{at: first}
}
