package sessions

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// rowReader is one pass over a table.
type rowReader struct {
	*table.Table
	*layout
	siteZone *time.Location
	zones    map[string]*time.Location
	// lastNote saves wording the same note on clocks for every row.
	lastNote [2]string
}

func (r *reader) readTable(t *table.Table) error {
	l, err := findLayout(t)
	if err != nil {
		return err
	}
	if l.perKWh == 0 {
		t.Notef("The column %q states no unit, and was read as kWh.", table.Brief(l.header.Cell(l.energy)))
	}
	rows, found := &rowReader{Table: t, layout: l, siteZone: r.zone, zones: map[string]*time.Location{}}, r.sessions
	for t.Next() {
		s, isSession, err := rows.session()
		if err != nil {
			return err
		}
		if isSession {
			found = append(found, s)
		}
		if len(found) > maxSessions {
			return fmt.Errorf("it has more than the limit of %d sessions: keep one site, or a shorter period", maxSessions)
		}
	}
	if err := t.Finish(false); err != nil {
		return err
	}
	r.sessions = found
	r.report.Add(t.Report)
	return nil
}

func (r *rowReader) session() (s session, isSession bool, err error) {
	if r.IsRemark(r.arrival.stamp) {
		if strings.ContainsAny(r.Cell(r.departure.stamp), "0123456789") {
			r.Skip("no arrival")
		}
		return s, false, r.CheckLaterHeader(r.header, []int{r.arrival.stamp, r.departure.stamp, r.energy})
	}
	if err := r.CheckWidth(r.header); err != nil {
		return s, false, err
	}
	energy, err := r.Number(r.energy)
	switch s.kWh = energy / cmp.Or(r.perKWh, 1); {
	case err != nil:
		return s, false, err
	case table.IsMissing(r.Cell(r.departure.stamp)):
		r.Skip("no departure")
		return s, false, nil
	case math.IsNaN(energy):
		r.Skip("no energy")
		return s, false, nil
	case s.kWh < 0:
		return s, false, r.Errorf("the energy is %g kWh, but cannot be negative: correct it, or delete the row", s.kWh)
	case s.kWh > maxSessionKWh:
		return s, false, r.Errorf("the energy is %g kWh, but the limit is %d: if it is in Wh, name the column energy_wh", s.kWh, maxSessionKWh)
	}
	if s.arrivalS, s.departureS, err = r.stay(); err != nil {
		return s, false, err
	}
	s.id = strings.Clone(r.Cell(r.id))
	return s, true, nil
}

// stay returns the row's times on the site's clock.
func (r *rowReader) stay() (arrivalS, departureS int64, err error) {
	arrival, err := r.stampOf(r.arrival)
	if err != nil {
		return 0, 0, err
	}
	if !arrival.HasDate {
		return 0, 0, r.Errorf("the arrival %q has no date: add one, or a column named date", table.Brief(r.Cell(r.arrival.stamp)))
	}
	departure, err := r.stampOf(r.departure)
	if err != nil {
		return 0, 0, err
	}
	if !departure.HasDate {
		r.Notef("Departures have no date, so each stay was taken to be shorter than a day.")
		departure.WallMS = arrival.WallMS + ((departure.WallMS-arrival.WallMS)%clock.DayMS+clock.DayMS)%clock.DayMS
	}
	arrivalS, firstUnix, _, err := r.place(r.arrival, arrival)
	if err != nil {
		return 0, 0, err
	}
	departureS, _, lastUnix, err := r.place(r.departure, departure)
	switch {
	case err != nil:
		return 0, 0, err
	case departureS < arrivalS && lastUnix >= firstUnix:
		r.Notef("A stay that ends at an earlier time than it began, as the clocks went back, keeps its length and so ends later.")
		departureS = arrivalS + lastUnix - firstUnix
	case departureS < arrivalS:
		return 0, 0, r.Errorf("the departure %q is before the arrival %q: correct it, or delete the row",
			table.Brief(r.Cell(r.departure.stamp)), table.Brief(r.Cell(r.arrival.stamp)))
	case departureS-arrivalS > maxStayDays*clock.Day:
		return 0, 0, r.Errorf("the stay is %d days, but the limit is %d: correct it, or delete the row", (departureS-arrivalS)/clock.Day, maxStayDays)
	}
	return arrivalS, departureS, nil
}

func (r *rowReader) stampOf(m moment) (clock.Stamp, error) {
	cell := r.Cell(m.stamp)
	if m.isSeconds {
		seconds, err := r.Number(m.stamp)
		if err == nil && !(seconds >= 0 && seconds < 1e10) {
			err = r.Errorf("the %s %q is not a number of seconds since 1970: correct it, or delete the row", m.name, table.Brief(cell))
		}
		return clock.Stamp{WallMS: int64(seconds * 1000), HasDate: true}, err
	}
	stamp, err := r.Stamp(cell)
	if err != nil {
		return stamp, err
	}
	if stamp.HasDate && table.LooksLikeDate(cell) && !table.LooksLikeNumber(cell) && !strings.Contains(cell, ":") {
		return stamp, r.Errorf("the %s %q has no time of day: add it, or a column named %s_time", m.name, table.Brief(cell), m.name)
	}
	if !stamp.HasDate && m.date != table.Absent {
		date, err := r.Stamp(r.Cell(m.date))
		if err != nil {
			return stamp, err
		}
		stamp.WallMS, stamp.HasDate = stamp.WallMS+date.WallMS/clock.DayMS*clock.DayMS, date.HasDate
	}
	stamp.HasOffset = stamp.HasOffset || m.isUTC
	return stamp, nil
}

// place returns a stamp on the site's clock, and the first and last instants that it can mean.
func (r *rowReader) place(m moment, stamp clock.Stamp) (clockS, firstUnix, lastUnix int64, err error) {
	zone, err := r.recordZone(m)
	if err != nil {
		return 0, 0, 0, err
	}
	if zone == time.UTC {
		// That tells how the times are written, not where the site is.
		zone, stamp.HasOffset = nil, true
	}
	zone, clockS = cmp.Or(zone, r.siteZone), stamp.Wall()
	if !stamp.HasOffset {
		r.noteClock("Times with no offset were taken as they stand, on %s.", "the site's clock")
		if first, last, n := clock.Instants(clockS, cmp.Or(zone, time.UTC)); n > 0 {
			return clockS, first, last, nil
		}
		unix := clockS - clock.Offset(clockS-clock.Day, zone)
		return clockS, unix, unix, nil
	}
	unix := clockS - int64(stamp.Offset)
	if zone == nil {
		r.noteClock("No zone is known for the site, so times were left on %s; add a timezone column if that is not the site's.", "the clock that they are written in")
		return clockS, unix, unix, nil
	}
	r.noteClock("Times were put on the clock of %s.", zone.String())
	return unix + clock.Offset(unix, zone), unix, unix, nil
}

func (r *rowReader) noteClock(format, name string) {
	if note := [2]string{format, name}; note != r.lastNote {
		r.lastNote = note
		r.Notef(format, name)
	}
}

// recordZone returns the zone that the row names, or nil.
func (r *rowReader) recordZone(m moment) (*time.Location, error) {
	name := r.Cell(m.zone)
	if zone, isKnown := r.zones[name]; isKnown || table.IsMissing(name) {
		return zone, nil
	}
	zone, err := clock.ParseZone(name)
	if err != nil {
		return nil, r.Errorf("%q is no known zone: write a name such as America/New_York, or an offset such as -05:00", table.Brief(name))
	}
	if offset, isFixed := clock.ParseOffset(strings.TrimPrefix(strings.ToUpper(name), "ETC/")); isFixed && offset == 0 {
		zone = time.UTC
	}
	r.zones[strings.Clone(name)] = zone
	return zone, nil
}
