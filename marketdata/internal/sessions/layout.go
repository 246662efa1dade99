package sessions

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// The words that begin the names of columns, best first: plugging in counts before the start of charging.
var (
	arrivalWords = []string{"arrival", "arrive", "arrived", "connection", "connect", "connected", "connectionstart", "plugin", "pluggedin",
		"startplugin", "start", "started", "begin", "chargestart", "chargingstart", "created"}
	departureWords = []string{"departure", "depart", "departed", "disconnection", "disconnect", "disconnected", "connectionend", "plugout",
		"unplug", "unplugged", "endplugout", "leave", "end", "ended", "stop", "stopped", "finish", "chargeend", "chargingend"}
	energyWords = []string{"delivered", "energydelivered", "deliveredenergy", "", "energy", "total", "totalenergy", "energyconsumed", "energyused",
		"energycharged", "chargedenergy", "consumed", "consumption", "usage", "charged", "el"}
)

// moment is the columns that tell an arrival or a departure.
type moment struct {
	name string
	// stamp has the time, and mostly the date too. If not, date may.
	stamp, date, zone int
	isUTC, isSeconds  bool
}

type layout struct {
	header             *table.Header
	arrival, departure moment
	energy, id         int
	// perKWh is how many of the energy's units make a kWh, or 0 if its name does not tell.
	perKWh float64
}

// findLayout moves to the row after the header.
func findLayout(t *table.Table) (*layout, error) {
	if len(t.Head) == 0 || len(t.Head[0].Cells) == 0 {
		return nil, table.ErrNoRows
	}
	for i, row := range t.Head {
		if l := layoutOf(row); len(l.lacks()) == 0 {
			t.SkipDataAbove(i)
			t.StartAt(i + 1)
			return l, l.header.CheckUnique()
		}
	}
	header := t.LikelyHeader()
	return nil, table.Unrecognised(fmt.Sprintf("it has no column for %s: name the columns arrival, departure and energy_kwh; it has %s",
		strings.Join(layoutOf(header.Row).lacks(), " or "), header.List()))
}

func (l *layout) lacks() (names []string) {
	for i, column := range []int{l.arrival.stamp, l.departure.stamp, l.energy} {
		if column == table.Absent {
			names = append(names, []string{"the arrival", "the departure", "the energy"}[i])
		}
	}
	return names
}

func layoutOf(row table.Row) *layout {
	l := &layout{header: table.NewHeader(row), energy: table.Absent}
	l.id = table.NewHeader(row).Find("sessionid", "transactionid", "chargingeventid", "id")
	plain := table.NewHeader(row)
	for i, key := range plain.Keys {
		plain.Keys[i] = strings.NewReplacer("session", "", "transaction", "", "local", "").Replace(key)
	}
	l.arrival, l.departure = findMoment(plain, "arrival", arrivalWords), findMoment(plain, "departure", departureWords)
	l.findEnergy(plain)
	l.header.Twice = plain.Twice
	return l
}

func findMoment(h *table.Header, name string, words []string) moment {
	for _, word := range words {
		for _, clock := range []string{"", "utc", "gmt"} {
			find := func(endings ...string) int {
				var keys []string
				for _, ending := range endings {
					keys = append(keys, word+ending+clock, clock+word+ending)
				}
				return h.Find(keys...)
			}
			m := moment{name: name, isUTC: clock != "", date: find("date"), zone: h.Find(word+"timezone", "timezone", "tz")}
			if m.stamp = find("clockseconds"); m.stamp != table.Absent {
				m.isSeconds = true
				return m
			}
			if m.stamp = find("datetime", "dateandtime", "timestamp", "time", "", "at", "date"); m.stamp == table.Absent {
				continue
			}
			if m.date == m.stamp {
				m.date = table.Absent
			} else if m.date == table.Absent && name == "arrival" {
				m.date = h.Find("date")
			}
			return m
		}
	}
	return moment{stamp: table.Absent}
}

func (l *layout) findEnergy(h *table.Header) {
	for _, unit := range []struct {
		name   string
		perKWh float64
	}{{"kwh", 1}, {"wh", 1000}, {"mwh", 0.001}, {"", 0}} {
		for _, word := range energyWords {
			// Without a unit, a total could be of money.
			if unit.name == "" && !strings.Contains(word, "energy") && !slices.Contains([]string{"consumption", "usage"}, word) {
				continue
			}
			if l.energy = h.Find(word+unit.name, unit.name+word); l.energy != table.Absent {
				l.perKWh = unit.perKWh
				return
			}
		}
	}
}
