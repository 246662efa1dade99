package appliance

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/regbid/regbid/sdk"
)

const (
	weekSeconds = 7 * daySeconds
	// pastWeeks is how many earlier weeks of a log show what to expect.
	pastWeeks = 4
	// These bound a session. The last clock second is in 2200.
	longestStayDays, mostSessionKWh, lastClockS = 90, 5000, 7.26e9
)

// sessionLog plays its sessions on their own dates, and its whole weeks over and over on all others.
type sessionLog struct {
	// sessions are in order of arrival.
	sessions []session
	// They arrive from the midnight firstS until the midnight endS. The periodS from firstS is what repeats.
	firstS, endS, periodS float64
}

func (c *chargerClass) readLog(settings sdk.Settings) error {
	for _, name := range describingKeys {
		if settings.Has(name) {
			return &sdk.SettingError{Name: name, Problem: "cannot go with sessions, which says when vehicles come and what they need; remove one of the two"}
		}
	}
	log := &sessionLog{sessions: make([]session, len(settings.Table("sessions")))}
	var short int
	var allKWh, lostKWh float64
	for i, row := range settings.Table("sessions") {
		s := session{row[0], row[1], row[2]}
		if problem := s.problem(); problem != "" {
			return &sdk.SettingError{Name: "sessions", Problem: fmt.Sprintf("has in row %d %s", i+1, problem)}
		}
		if lackKWh := s.kWh - c.powerKW*(s.departureS-s.arrivalS)/3600; lackKWh > 1e-9*s.kWh {
			short, lostKWh = short+1, lostKWh+lackKWh
		}
		log.sessions[i], allKWh, c.longestStayS = s, allKWh+s.kWh, max(c.longestStayS, s.departureS-s.arrivalS)
	}
	slices.SortStableFunc(log.sessions, func(a, b session) int { return cmp.Compare(a.arrivalS, b.arrivalS) })
	log.firstS, log.endS = midnightOf(log.sessions[0].arrivalS), midnightOf(log.sessions[len(log.sessions)-1].arrivalS)+daySeconds
	weeks := math.Floor((log.endS - log.firstS) / weekSeconds)
	log.periodS = max(1, weeks) * weekSeconds

	c.timetable = log
	c.equipment.Units, c.equipment.CycleHours = log.mostPresent(c.longestStayS, overstaySteps*c.stepSeconds), 168
	c.equipment.PeakKW = float64(c.equipment.Units) * c.powerKW
	date := func(clockS float64) string { return time.Unix(int64(clockS), 0).UTC().Format(time.DateOnly) }
	repeats := fmt.Sprintf("its first %d days repeat, in whole weeks and weekday for weekday", int(7*weeks))
	if weeks == 0 {
		repeats = "it repeats every week, and no vehicle comes on the weekdays that it lacks"
	}
	c.notef("The log's %d sessions, of %.1f kWh and at most %d at once, are played as logged from %s to %s. On other dates %s.",
		len(log.sessions), allKWh, c.equipment.Units, date(log.firstS), date(log.endS-1), repeats)
	c.notef("A bid knows the vehicles that are plugged in at its gate, and expects the arrivals of the log's %d weeks before, as far as it has them.", pastWeeks)
	if short > 0 {
		c.notef("%d of the sessions took more energy than %g kW can give in their stay. They charge throughout, bid or no bid, and %.1f kWh, "+
			"%.3g %% of the log's energy, is left out; raise power_kw, or give faster chargers a class of their own.", short, c.powerKW, lostKWh, 100*lostKWh/allKWh)
	}
	if days, fromS := log.longestGap(); days >= 7 {
		c.notef("The log has no arrival in the %d days from %s, which are played as empty.", days, date(fromS))
	}
	return nil
}

func (s session) problem() string {
	switch {
	case s.arrivalS < 0 || s.departureS > lastClockS:
		return "a time outside the years 1970 to 2200; write seconds since 1970, not milliseconds"
	case s.departureS < s.arrivalS:
		return "a departure before its arrival; write the arrival first, and the time of departure, not the stay"
	case s.departureS-s.arrivalS > longestStayDays*daySeconds:
		return fmt.Sprintf("a stay of %.0f days, but the longest allowed is %d; mend or remove it", (s.departureS-s.arrivalS)/daySeconds, longestStayDays)
	case s.kWh < 0 || s.kWh > mostSessionKWh:
		return fmt.Sprintf("an energy of %g kWh, which must be from 0 to %d; write kWh, not Wh", s.kWh, mostSessionKWh)
	}
	return ""
}

func midnightOf(clockS float64) float64 { return daySeconds * math.Floor(clockS/daySeconds) }

// longestGap returns the longest run of days with no arrival, and its start.
func (l *sessionLog) longestGap() (days int, fromS float64) {
	for i, s := range l.sessions[1:] {
		nextS := midnightOf(l.sessions[i].arrivalS) + daySeconds
		if gap := int((s.arrivalS - nextS) / daySeconds); gap > days {
			days, fromS = gap, nextS
		}
	}
	return days, fromS
}

// mostPresent returns the most vehicles that are there at once, also where the log meets its repeats.
func (l *sessionLog) mostPresent(longestStayS, overstayS float64) (most int) {
	var arrivalsS, departuresS []float64
	marginS := longestStayS + overstayS + daySeconds
	l.withRepeats(l.firstS-marginS, max(l.endS, l.firstS+l.periodS)+marginS, func(s session) {
		arrivalsS, departuresS = append(arrivalsS, s.arrivalS), append(departuresS, s.departureS+overstayS)
	})
	slices.Sort(departuresS)
	gone := 0
	for i, arrivalS := range arrivalsS {
		for departuresS[gone] <= arrivalS {
			gone++
		}
		most = max(most, i+1-gone)
	}
	return most
}

// days visits each day of a span, with how much later it is than the day of the log that is played on it.
func (l *sessionLog) days(fromS, toS float64, visit func(midnightS, shiftS float64)) {
	for midnightS := midnightOf(fromS); midnightS <= toS; midnightS += daySeconds {
		shiftS := 0.0
		if midnightS < l.firstS || midnightS >= l.endS {
			shiftS = l.periodS * math.Floor((midnightS-l.firstS)/l.periodS)
		}
		visit(midnightS, shiftS)
	}
}

// onDay visits the sessions that arrive on a day and within a span, once they are moved shiftS later.
func (l *sessionLog) onDay(midnightS, shiftS, fromS, toS float64, visit func(session)) {
	first := sort.Search(len(l.sessions), func(i int) bool {
		arrivalS := l.sessions[i].arrivalS + shiftS
		return arrivalS >= midnightS && arrivalS > fromS
	})
	for _, s := range l.sessions[first:] {
		s.arrivalS, s.departureS = s.arrivalS+shiftS, s.departureS+shiftS
		if s.arrivalS > toS || s.arrivalS >= midnightS+daySeconds {
			return
		}
		visit(s)
	}
}

// arrivals leaves out the repeats that would stay on into the log's own dates.
func (l *sessionLog) arrivals(_ uint64, fromS, toS float64, visit func(session)) {
	l.withRepeats(fromS, toS, func(s session) {
		if s.arrivalS >= l.firstS || s.departureS <= l.firstS {
			visit(s)
		}
	})
}

func (l *sessionLog) withRepeats(fromS, toS float64, visit func(session)) {
	l.days(fromS, toS, func(midnightS, shiftS float64) { l.onDay(midnightS, shiftS, fromS, toS, visit) })
}

// expected looks back within the log and never round it, as a short log would then show the very sessions to come.
func (l *sessionLog) expected(fromS, toS float64, visit func(session, float64)) {
	l.days(fromS, toS, func(midnightS, shiftS float64) {
		weeks := min(pastWeeks, math.Floor((midnightS-shiftS-l.firstS)/weekSeconds))
		for back := 1.0; back <= weeks; back++ {
			l.onDay(midnightS, shiftS+back*weekSeconds, fromS, toS, func(s session) { visit(s, 1/weeks) })
		}
	})
}
