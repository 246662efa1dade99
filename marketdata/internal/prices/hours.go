package prices

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// hourOfDay is an hour ending, from 1.
type hourOfDay struct {
	ending   int64
	repeated bool // it is the second of autumn's two
}

// numbered reads a date, an hour ending unless the value's column gives it, and perhaps a quarter.
func (t *timer) numbered(date clock.Stamp, ofColumn hourOfDay) (_ moment, err error) {
	t.localSeen = true
	ending, repeated := ofColumn.ending, ofColumn.repeated
	if ending == 0 {
		if ending, repeated, err = t.hourEnding(); err != nil {
			return moment{}, err
		}
	}
	m := moment{at: date.WallMS / clock.DayMS * clock.Day, length: hour}
	midnight, _, _ := t.local.Instants(m.at)
	nextMidnight, _, _ := t.local.Instants(m.at + clock.Day)
	dayLength := nextMidnight - midnight
	switch {
	case dayLength <= clock.Day && (repeated || ending == 25):
		return m, t.table.Errorf("it is marked as a repeated or 25th hour, but the clocks of %s do not go back that day", t.zone)
	case dayLength == clock.Day:
		m.at = midnight + (ending-1)*hour
	case ending == 25:
		m.kind = hour25
	case repeated:
		m.at, m.kind = m.at+(ending-1)*hour, secondHour
	default:
		m.at, m.kind = m.at+(ending-1)*hour, numberedHour
	}
	if t.quarterColumn != absent {
		quarter, ok := wholeNumber(t.table.Cell(t.quarterColumn))
		if !ok || quarter < 1 || quarter > 4 {
			return m, t.table.Errorf("%q is not a quarter of an hour, from 1 to 4", table.Brief(t.table.Cell(t.quarterColumn)))
		}
		m.at, m.length = m.at+(quarter-1)*15*minute, 15*minute
	}
	return m, nil
}

// hourEnding reads 2, 02:00, 02X or the fraction of a day that a spreadsheet makes of 02:00.
func (t *timer) hourEnding() (ending int64, repeated bool, err error) {
	cell := t.table.Cell(t.hourColumn)
	digits := strings.TrimRight(cell, "Xx*")
	repeated = digits != cell
	ending, ok := wholeNumber(strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(digits, "HE"), ":00"), ":00"))
	if !ok {
		stamp, err := new(clock.Parser).Parse(digits)
		ending, ok = stamp.Wall()/hour, err == nil && !stamp.HasDate && stamp.Wall()%hour == 0
		if ok && ending == 0 && strings.Contains(digits, "1900") {
			ending = 24 // A spreadsheet shows 24:00 as the start of its first day.
		}
		t.fractionSeen = t.fractionSeen || ok && !strings.Contains(digits, ":")
	} else if digits == "1" && t.hasFractionalHours() {
		ending = 24
	}
	if t.hoursFromZero {
		ending++
	}
	if !ok || ending < 1 || ending > 25 {
		return 0, false, t.table.Errorf("%q is not an hour ending, from 1 to 25; for hours from 0 to 23, "+
			"name the columns with --time-column and --hour-column, and add --stamps begin", table.Brief(cell))
	}
	switch flag := t.table.Cell(t.repeatedColumn); strings.ToLower(flag) {
	case "y", "yes", "true", "1":
		repeated = true
	case "n", "no", "false", "0", "":
	default:
		return 0, false, t.table.Errorf("the repeated-hour flag %q is neither Y nor N", table.Brief(flag))
	}
	return ending, repeated, nil
}

func wholeNumber(cell string) (int64, bool) {
	number, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(cell), ",", ".", 1), 64)
	return int64(number), err == nil && number == math.Trunc(number) && math.Abs(number) < 1e6
}

// hasFractionalHours also looks at the first rows, since a table that runs newest first begins with hour 24.
func (t *timer) hasFractionalHours() bool {
	return t.fractionSeen || slices.ContainsFunc(t.table.Head, func(row table.Row) bool {
		return strings.HasPrefix(row.Cell(t.hourColumn), "0.") && strings.Trim(row.Cell(t.hourColumn), "0.") != ""
	})
}
