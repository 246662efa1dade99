package readings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// tableReader reads a table whose layout is known.
type tableReader struct {
	*table.Table
	*layout
	options     Options
	drawn, sent []row
	choice      choice
	unitsInRows map[string]unit
}

// readColumns reads a utility's download, or any table of times and values.
func readColumns(t *table.Table, o Options) (Series, error) {
	l, err := findLayout(t, o)
	if err != nil {
		return Series{}, err
	}
	t.Formats = []string{l.name}
	r := &tableReader{Table: t, layout: l, options: o, choice: choice{wanted: o.Location}, unitsInRows: map[string]unit{}}
	for t.Next() {
		if err := r.readRow(); err != nil {
			return Series{}, err
		}
	}
	if err := cmp.Or(t.Finish(l.usDates), r.choice.check()); err != nil {
		return Series{}, err
	}
	if len(r.drawn) == 0 {
		return Series{}, table.Unrecognised("it has no readings of this kind: check its unit, and whether it is for --meter or --weather")
	}
	fileZone, siteZone := r.zones()
	if err := r.askForWhatIsMissing(fileZone); err != nil {
		return Series{}, err
	}
	var channels [2][]Interval
	for i, rows := range [][]row{r.drawn, r.sent} {
		if rows, err = r.settle(rows, fileZone); err == nil {
			channels[i], err = r.intervals(rows, fileZone)
		}
		if err != nil {
			return Series{}, err
		}
	}
	intervals, err := lessExports(channels[0], channels[1], &t.Report, t.Place)
	return Series{Intervals: intervals, Zone: siteZone}, err
}

// zones returns the zone of the table's times, which is nil if that is needed and unknown, and the site's.
func (r *tableReader) zones() (file, site *time.Location) {
	o := r.options
	site = cmp.Or(o.Zone, r.zone, o.UsualZone)
	switch {
	case !slices.ContainsFunc(r.drawn, func(x row) bool { return !x.at.hasOffset }):
		if site == nil && !o.Weather {
			if site = zoneOfOffsets(r.drawn); site != nil {
				r.Notef("The site's zone was taken to be %s, from the times' offsets; --zone says otherwise.", site)
			}
		}
		return cmp.Or(site, time.UTC), site
	case r.namedZone != nil:
		r.Notef("Times were read in %s, as their column's name says.", r.namedZone)
		if site == nil && clock.Offset(0, r.namedZone) != 0 {
			site = r.namedZone
		}
		return r.namedZone, site
	case o.Zone == nil && r.zone != nil:
		r.Notef("Times were read in %s, as this layout has them; --zone says otherwise.", site)
	case o.Zone == nil && site != nil:
		r.Notef("Times were read in %s, the zone stored under this name; --zone says otherwise.", site)
	}
	return site, site
}

func (r *tableReader) askForWhatIsMissing(zone *time.Location) error {
	var questions []string
	if slices.ContainsFunc(r.drawn, func(x row) bool { return x.unit == unit{} && !math.IsNaN(x.value) }) {
		questions = append(questions, [2]string{
			"it does not say whether its values are kW or kWh: add --unit kw or --unit kwh",
			"it does not say whether its values are °C or °F: add --unit c or --unit f",
		}[count(r.options.Weather)])
	}
	if zone == nil {
		questions = append(questions, "it does not say which zone its times are in: add --zone, such as America/New_York, EST or UTC")
	}
	if len(questions) > 0 {
		return errors.New(strings.Join(questions, "; and "))
	}
	return nil
}

func (r *tableReader) readRow() (err error) {
	if r.IsRemark(r.start.date) {
		if r.Cell(r.start.date) == "" && table.LooksLikeNumber(r.Cell(r.value)) {
			r.Skip("no time")
		} else {
			r.Skip("a heading, total or remark")
		}
		return nil
	}
	if err := r.checkWidth(); err != nil {
		return err
	}
	if !r.choice.keeps(r.Cell(r.meterColumn)) {
		return nil
	}
	x, wanted := row{line: int32(r.Line)}, false
	if x.unit, wanted = r.unitOfRow(); !wanted {
		r.Skip("another unit, such as gas or reactive power")
		return nil
	}
	if err := r.readTimes(&x); err != nil {
		return err
	}
	if len(r.drawn)+len(r.sent) >= maxReadings {
		return errTooMany
	}
	if r.across != nil {
		return r.readDay(x)
	}
	if x.value, err = r.reading(r.value); err != nil {
		return err
	}
	if r.export != absent {
		sent, err := r.reading(r.export)
		if err != nil {
			return err
		}
		if !math.IsNaN(sent) {
			x.value -= math.Abs(sent)
		}
	}
	if r.flowColumn != absent && strings.Contains(strings.ToLower(r.Cell(r.flowColumn)), "generation") {
		r.sent = append(r.sent, x)
	} else {
		r.drawn = append(r.drawn, x)
	}
	return nil
}

// checkWidth lets a row leave out the empty cells at its end, as Opower's do with their notes.
func (r *tableReader) checkWidth() error {
	if r.header.Filled() == 0 {
		if len(r.Cells) <= r.value || (table.Row{Cells: r.Cells[min(len(r.Cells), len(r.header.Cells)):]}).Filled() > 0 {
			return r.Errorf("it has %d columns where the first row has %d: mend that line", len(r.Cells), len(r.header.Cells))
		}
		return nil
	}
	if len(r.Cells) == len(r.header.Cells)-1 && r.header.Keys[len(r.Cells)] == "notes" {
		return nil
	}
	return r.CheckWidth(r.header)
}

// unitOfRow returns the unit of the current row, and whether it is of the kind wanted. The user's word holds over the file's.
func (r *tableReader) unitOfRow() (u unit, wanted bool) {
	stated, given := r.unit, units[r.options.Unit]
	if cell := r.Cell(r.unitColumn); cell != "" {
		inRow, known := r.unitsInRows[cell]
		if !known {
			if inRow = unitIn(cell, r.options.Weather); len(r.unitsInRows) < 100 {
				r.unitsInRows[strings.Clone(cell)] = inRow
			}
		}
		if inRow == (unit{}) && (otherMeasure().MatchString(strings.ToLower(cell)) || unitIn(cell, !r.options.Weather) != unit{}) {
			return u, false
		}
		stated = cmp.Or(inRow, stated)
	}
	if given != stated && given != (unit{}) && stated != (unit{}) {
		r.Notef("The file says %s, but was read as %s, as --unit says.", stated.name, given.name)
	}
	return cmp.Or(given, stated), true
}

func (r *tableReader) reading(column int) (float64, error) {
	if r.options.Weather && r.Cell(column) == "M" { // as airports' reports mark a missing value
		return math.NaN(), nil
	}
	value, err := r.Number(column)
	if marksMissing(value, r.options.Weather) {
		r.Notef("Values of %g were taken to mark a missing reading.", value)
		return math.NaN(), nil
	}
	return value, err
}

func (r *tableReader) readDay(day row) (err error) {
	for _, column := range slices.Sorted(maps.Keys(r.across)) {
		x := day
		x.at.wall += r.across[column]
		if x.value, err = r.reading(column); err != nil {
			return err
		}
		r.drawn = append(r.drawn, x)
	}
	return nil
}

func (r *tableReader) readTimes(x *row) (err error) {
	if x.at, err = r.momentIn(r.start); err != nil {
		return err
	}
	switch {
	case r.hourColumn != absent:
		number, err := strconv.Atoi(strings.TrimSuffix(r.Cell(r.hourColumn), ":00"))
		if number -= count(!r.hoursFromZero); err != nil || number < 0 || number > 24 {
			return r.Errorf("%q is not an hour of the day: check --hour-column and --stamps", table.Brief(r.Cell(r.hourColumn)))
		}
		if x.at.wall += int64(number) * hour; number == 24 {
			x.seconds = hour25
		}
	case r.end != when{absent, absent}:
		end := r.end
		if end.date == absent {
			end.date = r.start.date
		}
		x.end, err = r.momentIn(end)
	case r.durationColumn != absent:
		x.seconds, err = r.duration()
	}
	return err
}

func (r *tableReader) momentIn(w when) (moment, error) {
	stamp, err := r.Stamp(r.Cell(w.date))
	if err == nil && !stamp.HasDate {
		err = r.Errorf("%q has no date: give --time-column twice, for the date and the time of day", table.Brief(r.Cell(w.date)))
	}
	if err != nil || w.clock == absent {
		return momentOf(stamp), err
	}
	timeOfDay, err := r.Stamp(r.Cell(w.clock))
	if err == nil && timeOfDay.HasDate {
		err = r.Errorf("%q is not a time of day", table.Brief(r.Cell(w.clock)))
	}
	timeOfDay.WallMS += stamp.WallMS - stamp.WallMS%clock.DayMS
	return momentOf(timeOfDay), err
}

// duration reads a length in minutes, unless the column's name says seconds or it is longer than any usual interval.
func (r *tableReader) duration() (int64, error) {
	cell, key := r.Cell(r.durationColumn), r.header.Keys[r.durationColumn]
	if stamp, err := new(clock.Parser).Parse(cell); err == nil && isTimeOfDay(cell) {
		return stamp.Wall(), nil
	}
	length, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || !(length > 0 && length <= maxLength) {
		return 0, r.Errorf("%q is not a duration in minutes", table.Brief(cell))
	}
	switch {
	case strings.Contains(key, "hour") || strings.HasSuffix(key, "h"):
		length *= hour
	case strings.Contains(key, "min"), !strings.Contains(key, "sec") && key != "durations" && (length <= 60 || length == 24*60):
		length *= 60
	}
	return int64(math.Round(length)), nil
}

// choice keeps the rows of one of a file's meters or stations.
type choice struct {
	wanted         string
	first          string
	others, picked bool
}

func (c *choice) keeps(id string) bool {
	id = strings.TrimLeft(id, "'0") // as a spreadsheet may have left it
	if c.wanted != "" {
		keep := strings.EqualFold(id, strings.TrimLeft(c.wanted, "'0"))
		c.picked = c.picked || keep
		return keep
	}
	if c.first == "" {
		c.first = strings.Clone(id)
	}
	c.others = c.others || id != c.first && id != ""
	return true
}

func (c *choice) check() error {
	switch {
	case c.others:
		return errors.New("it holds more than one meter or station: add --location with the number of one, as the file has it")
	case c.wanted != "" && !c.picked:
		return table.Unrecognised(fmt.Sprintf("it holds no meter or station %q: check --location", c.wanted))
	}
	return nil
}
