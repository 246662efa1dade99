package readings

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// weatherLayout returns the reader of a weather service's table, or nil for any other.
func weatherLayout(t *table.Table) func(*table.Table, Options) (Series, error) {
	for i, row := range t.Head {
		h := table.NewHeader(row)
		switch {
		case h.Keys[0] == "location" && slices.ContainsFunc(t.Head[i:], isEPWPeriods):
			return func(t *table.Table, o Options) (Series, error) { return readEPW(t, row, o) }
		case h.Has("date") && h.Has("hourlydrybulbtemperature"):
			t.StartAt(i + 1)
			return func(t *table.Table, o Options) (Series, error) { return readLCD(t, h, o) }
		case h.Has("date") && h.Has("tmp") && h.Has("station") && h.Has("reporttype", "source", "wnd"):
			t.StartAt(i + 1)
			return func(t *table.Table, o Options) (Series, error) { return readISDTable(t, h, o) }
		}
	}
	return nil
}

const suspectValue = "a temperature that NOAA marks as suspect or wrong"

// holdObservations makes each observation last until the next, but no longer than the station's usual spacing, or an hour.
func holdObservations(observations []Interval, u unit, skip func(line int, reason string)) ([]Interval, error) {
	slices.SortStableFunc(observations, func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) })
	kept, spaces := observations[:0], []int64{hour}
	for _, x := range observations {
		var err error
		if x.Value, err = u.convert(x.Value, 0); err != nil {
			return nil, fmt.Errorf("line %d: %w", x.line, err)
		}
		if len(kept) > 0 {
			if x.Start == kept[len(kept)-1].Start {
				skip(int(x.line), "a second report for the same minute")
				continue
			}
			spaces = append(spaces, x.Start-kept[len(kept)-1].Start)
		}
		kept = append(kept, x)
	}
	longest := min(max(hour, median(spaces)), 6*hour)
	for i := range kept {
		// Routine reports are sometimes a few minutes late.
		if kept[i].End = kept[i].Start + longest; i+1 < len(kept) && kept[i+1].Start <= kept[i].End+longest/6 {
			kept[i].End = kept[i+1].Start
		}
	}
	return kept, nil
}

// An ISD record starts with its length, station, date and time in UTC, a source, and its latitude and longitude.
var isdRecord = pattern(`^\d{4}[0-9A-Z]{11}\d{12}.[-+]\d{5}[-+]\d{6}`)

// isdTemperature reads tenths of a degree and their quality code. Where there is no value it says why.
func isdTemperature(tenths, quality string) (celsius float64, lack string, err error) {
	number, err := strconv.Atoi(tenths)
	switch {
	case tenths == "" || number == 9999:
		return 0, "no value", nil
	case err != nil:
		return 0, "", fmt.Errorf("%q is not a temperature in tenths of a degree: download the file again", table.Brief(tenths))
	case slices.Contains([]string{"2", "3", "6", "7"}, quality):
		return 0, suspectValue, nil
	}
	return float64(number) / 10, "", nil
}

func (p *part) readISD(ctx context.Context, r io.Reader, o Options) (err error) {
	const mandatoryBytes = 105
	p.report.Formats, p.Zone = []string{"NOAA ISD"}, o.Zone
	noteFixedUnit(&p.report, o, celsius)
	station, lines := choice{wanted: o.Location}, bufio.NewScanner(r)
	lines.Buffer(nil, 1<<20)
	lines.Split(anyLineEnd)
	for line := 1; lines.Scan(); line++ {
		record := strings.TrimLeft(lines.Text(), "\ufeff \t")
		switch {
		case line%4096 == 0 && ctx.Err() != nil:
			return ctx.Err()
		case len(p.Intervals) >= maxReadings:
			return errTooMany
		case record == "" || record == "\x1a":
			continue
		case len(record) < mandatoryBytes || !isdRecord().MatchString(record):
			return cmp.Or(lines.Err(), fmt.Errorf("line %d: it is not a whole ISD record, so the file is cut short or damaged: download it again", line))
		case !station.keeps(record[4:15]):
			continue
		}
		at, timeErr := time.Parse("200601021504", record[15:27])
		value, lack, err := isdTemperature(record[87:92], record[92:93])
		if err = cmp.Or(timeErr, err); err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
		if lack != "" {
			p.skip(line, lack)
		} else {
			p.Intervals = append(p.Intervals, Interval{Start: at.Unix(), Value: value, line: int32(line)})
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return errors.New("a line is longer than the limit of 1 MiB")
	}
	if err := cmp.Or(lines.Err(), station.check()); err != nil {
		return err
	}
	p.Intervals, err = holdObservations(p.Intervals, celsius, p.skip)
	return err
}

// anyLineEnd is bufio.ScanLines that also ends a line at a lone carriage return.
func anyLineEnd(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if i := slices.IndexFunc(data, func(b byte) bool { return b == '\r' || b == '\n' }); i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// eachReport calls read for each row of one station in a table of NOAA's, with its time as written.
func eachReport(t *table.Table, h *table.Header, o Options, read func(wall int64) error) error {
	date, stationColumn, station := h.Find("date"), h.Find("station"), choice{wanted: o.Location}
	for rows := 0; t.Next(); rows++ {
		if rows >= maxReadings {
			return errTooMany
		}
		if t.IsRemark(date) {
			t.Skip("a heading, total or remark")
			continue
		}
		stamp, err := t.Stamp(t.Cell(date))
		if err = cmp.Or(t.CheckWidth(h), err); err == nil && station.keeps(t.Cell(stationColumn)) {
			err = read(stamp.Wall())
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(t.Finish(true), station.check())
}

// readISDTable reads ISD as CSV, which NOAA calls Global Hourly.
func readISDTable(t *table.Table, h *table.Header, o Options) (s Series, err error) {
	t.Formats, s.Zone = []string{"NOAA ISD as CSV"}, o.Zone
	noteFixedUnit(&t.Report, o, celsius)
	column := h.Find("tmp")
	err = eachReport(t, h, o, func(utc int64) error {
		tenths, quality, _ := strings.Cut(t.Cell(column), ",")
		value, lack, err := isdTemperature(tenths, quality)
		switch {
		case err != nil:
			return t.Errorf("%w", err)
		case lack != "":
			t.Skip(lack)
		default:
			s.Intervals = append(s.Intervals, Interval{Start: utc, Value: value, line: int32(t.Line)})
		}
		return nil
	})
	if err == nil {
		s.Intervals, err = holdObservations(s.Intervals, celsius, t.SkipLine)
	}
	return s, err
}

// lcdClues gathers what an LCD file shows of its unit and its zone, neither of which it states.
type lcdClues struct {
	station           string
	fractions         bool
	likeC, likeF      int // rows whose value agrees with their METAR text in that unit alone
	offsets           map[int64]int
	reportsWithOffset int
}

// A METAR has the day and time in UTC, and later the temperature and dew point in whole °C, with M for minus.
var metar = pattern(`\b\d\d(\d\d)(\d\d)Z\b(?:.*? (M?\d\d)/(?:M?\d\d)? )?`)

func (c *lcdClues) add(wall int64, value float64, remark string) {
	c.fractions = c.fractions || value != math.Round(value)
	match := metar().FindStringSubmatch(remark)
	if match == nil {
		return
	}
	if utc, err := time.Parse("1504", match[1]+match[2]); err == nil {
		day, _ := strconv.Atoi(match[0][:2])
		for _, date := range []int64{wall, wall + clock.Day, wall - clock.Day} {
			if time.Unix(date, 0).UTC().Day() == day {
				c.offsets[wall-(date-date%clock.Day+int64(utc.Hour()*hour+utc.Minute()*60))]++
				c.reportsWithOffset++
			}
		}
	}
	if reported, err := strconv.ParseFloat(strings.Replace(match[3], "M", "-", 1), 64); err == nil {
		asC, asF := math.Abs(value-reported) <= 1, math.Abs((value-32)/1.8-reported) <= 1
		c.likeC, c.likeF = c.likeC+count(asC && !asF), c.likeF+count(asF && !asC)
	}
}

// unit tells the first version, in whole °F, from the second, in °C, whose stations' numbers start with letters.
func (c *lcdClues) unit(o Options, rows int) (u unit, reason string, err error) {
	lettered, given := c.station != "" && c.station[0] >= 'A', units[o.Unit]
	switch {
	case c.likeC > 9*c.likeF:
		u, reason = celsius, "as the reports' own text shows"
	case c.likeF > 9*c.likeC:
		u, reason = fahrenheit, "as the reports' own text shows"
	case o.Unit != "":
		return given, "as --unit says", nil
	case lettered && (c.fractions || rows < 10):
		return celsius, "as the station's number is of LCD's second version", nil
	case c.station != "" && !lettered && !c.fractions:
		return fahrenheit, "as the station's number and the whole degrees are of LCD's first version", nil
	default:
		return u, "", errors.New("it does not show whether it is LCD's first version, in °F, or its second, in °C: add --unit f or --unit c")
	}
	if o.Unit != "" && given != u {
		err = fmt.Errorf("its temperatures are in %s, %s: leave out --unit", u.name, reason)
	}
	return u, reason, err
}

func (c *lcdClues) offset() (seconds int64, shown bool) {
	for offset, reports := range c.offsets {
		if 2*reports > c.reportsWithOffset && offset%900 == 0 && max(offset, -offset) <= 14*hour {
			return offset, true
		}
	}
	return 0, false
}

// readLCD reads Local Climatological Data, whose times are local standard time all year.
func readLCD(t *table.Table, h *table.Header, o Options) (s Series, err error) {
	t.Formats = []string{"NOAA LCD"}
	column, remark, kind, station := h.Find("hourlydrybulbtemperature"), h.Find("rem"), h.Find("reporttype"), h.Find("station")
	clues := lcdClues{offsets: map[int64]int{}}
	err = eachReport(t, h, o, func(wall int64) error {
		switch cell := t.Cell(column); {
		case t.Cell(kind) == "SOD" || t.Cell(kind) == "SOM":
			t.Skip("a day's or a month's summary")
		case cell == "*" || cell == "M" || table.IsMissing(cell):
			t.Skip("no value")
		case strings.HasSuffix(cell, "s"):
			t.Skip(suspectValue)
		default:
			value, err := t.Number(column)
			if clues.add(wall, value, t.Cell(remark)); clues.station == "" {
				clues.station = strings.Clone(t.Cell(station))
			}
			s.Intervals = append(s.Intervals, Interval{Start: wall, Value: value, line: int32(t.Line)})
			return err
		}
		return nil
	})
	if err != nil || len(s.Intervals) == 0 {
		return s, err
	}
	u, reason, err := clues.unit(o, len(s.Intervals))
	if err != nil {
		return s, err
	}
	t.Notef("Temperatures were read as %s, %s.", u.name, reason)
	offset, shown := clues.offset()
	s.Zone = cmp.Or(o.Zone, o.UsualZone)
	switch {
	case shown && (s.Zone == nil || standardOffset(s.Zone, s.Intervals[0].Start) != offset):
		if s.Zone = fixedZone(offset); o.Zone != nil {
			t.Notef("The reports' own times in UTC show the station's zone, so --zone %s was not used.", o.Zone)
		}
	case s.Zone == nil:
		return s, errors.New("its times are the station's standard time, and it does not say which that is: add --zone, such as America/New_York")
	default:
		offset = standardOffset(s.Zone, s.Intervals[0].Start)
	}
	t.Notef("Times were read as standard time all year, %s.", fixedZone(offset))
	for i := range s.Intervals {
		s.Intervals[i].Start -= offset
	}
	s.Intervals, err = holdObservations(s.Intervals, u, t.SkipLine)
	return s, err
}
