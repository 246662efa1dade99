package readings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// TypicalYear is the year of 365 days on which a typical year is laid.
const TypicalYear = 2001

func isEPWPeriods(row table.Row) bool { return table.Key(row.Cell(0)) == "dataperiods" }

// readEPW reads an EnergyPlus weather file as a typical year, whatever years its
// months come from. Its rows are hours ending, in standard time.
func readEPW(t *table.Table, location table.Row, o Options) (Series, error) {
	const zoneColumn, perHourColumn, dryBulbColumn, missing = 8, 2, 6, 99.9
	t.Formats = []string{"EPW, as a typical year"}
	noteFixedUnit(&t.Report, o, celsius)
	periods := slices.IndexFunc(t.Head, isEPWPeriods)
	hours, zoneErr := t.ParseNumber(location.Cell(zoneColumn), zoneColumn)
	perHour, perHourErr := t.ParseNumber(t.Head[periods].Cell(perHourColumn), perHourColumn)
	if zoneErr != nil || !(math.Abs(hours) <= 14) {
		return Series{}, fmt.Errorf("%s: %q is not the hours ahead of UTC: mend the LOCATION line", t.Place(location.Line), table.Brief(location.Cell(zoneColumn)))
	}
	if perHourErr != nil || !(perHour >= 1 && perHour <= 60) || 60%int(perHour) != 0 {
		return Series{}, fmt.Errorf("%s: it does not give the rows in an hour: mend the DATA PERIODS line", t.Place(t.Head[periods].Line))
	}
	s, step := Series{Zone: fixedZone(int64(math.Round(hours * hour))), Typical: true}, hour/int64(perHour)
	t.StartAt(periods + 1)
	for row := int64(0); t.Next(); row++ {
		if len(t.Cells) <= dryBulbColumn+1 {
			return s, t.Errorf("it has only %d columns, so the file is cut short or damaged: download it again", len(t.Cells))
		}
		month, monthErr := t.Number(1)
		day, dayErr := t.Number(2)
		ending, hourErr := t.Number(3)
		value, valueErr := t.Number(dryBulbColumn)
		if err := cmp.Or(monthErr, dayErr, hourErr, valueErr); err != nil {
			return s, err
		}
		date := time.Date(TypicalYear, time.Month(month), int(day), 0, 0, 0, 0, s.Zone)
		switch {
		case row >= maxReadings:
			return s, errTooMany
		case month == 2 && day == 29:
			t.Skip("29 February, which a typical year lacks")
		case float64(date.Month()) != month || float64(date.Day()) != day || !(ending >= 1 && ending <= 24):
			return s, t.Errorf("month %g, day %g, hour %g is not in the calendar: mend that line", month, day, ending)
		case math.IsNaN(value) || value >= missing:
			t.Skip("no value")
		default:
			if _, err := celsius.convert(value, 0); err != nil {
				return s, t.Errorf("%w", err)
			}
			start := date.Unix() + int64(ending-1)*hour + row*step%hour
			s.Intervals = append(s.Intervals, Interval{Start: start, End: start + step, Value: value, line: int32(t.Line)})
		}
	}
	t.Notef("A typical year serves every year, and is listed as %d. Its times are standard time, %s.", TypicalYear, s.Zone)
	if lacking := 8760 - len(s.Intervals)/int(perHour); lacking > 0 {
		t.Notef("It lacks %d of a year's hours: check that it is not cut short.", lacking)
	}
	return s, t.Finish(true)
}
