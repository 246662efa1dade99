package telemetry

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/regbid/regbid/marketdata/internal/table"
)

const absent = table.Absent

var (
	timeKeys   = []string{"timeutc", "time", "timestamp*", "datetime*", "time*", "date"}
	signalKeys = []string{"signal", "signalkw", "signalmw", "regsignal", "regulationsignal", "regd", "rega"}
	loadKeys   = []string{"loadkw", "powerkw", "loadmw", "powermw", "loadw", "powerw", "load", "power", "kw", "mw"}
)

// layout says where a table's columns stand, and in what units.
type layout struct {
	header                                              *table.Header
	firstRow                                            int // in the table's Head
	date, time, signal, load, energy, reserve, up, down int
	// signalKW and loadKW are the kW in a unit of each column. signalKW is 0 for a share of the reserve.
	signalKW, loadKW float64
}

func findLayout(t *table.Table, options Options) (*layout, error) {
	if len(t.Head) == 0 {
		return nil, table.ErrNoRows
	}
	likely := t.LikelyHeader()
	for i, row := range t.Head {
		l := columnsOf(table.NewHeader(row), options)
		// Any row has the columns that are given by number.
		if len(l.lacking(options)) > 0 || row.Line < likely.Line {
			continue
		}
		if l.firstRow = i + 1; table.LooksLikeDate(row.Cell(l.time)) || table.LooksLikeNumber(row.Cell(l.load)) {
			l.firstRow = i
		}
		t.SkipDataAbove(i)
		return l, cmp.Or(l.header.CheckUnique(), l.checkDistinct(), l.findUnits(t, options))
	}
	return nil, table.Unrecognised(fmt.Sprintf("it has %s: its columns are %s",
		strings.Join(columnsOf(likely, options).lacking(options), ", and "), likely.List()))
}

func columnsOf(h *table.Header, options Options) *layout {
	find := func(given string, keys []string) int {
		if given != "" {
			return h.Named(given)
		}
		return h.Find(keys...)
	}
	l := &layout{header: h, date: absent, signal: find(options.SignalColumn, signalKeys), energy: h.Find("energykw"), reserve: h.Find("reservekw")}
	l.up, l.down = h.Find("reserveupkw"), h.Find("reservedownkw")
	// A trace's load_kw:NAME has the same key if the name has no letter or digit.
	if l.load = slices.Index(h.Cells, "load_kw"); options.LoadColumn != "" || l.load == absent || slices.Contains(h.Cells[l.load+1:], "load_kw") {
		l.load = find(options.LoadColumn, loadKeys)
	}
	switch given := options.TimeColumns; len(given) {
	case 2:
		l.date, l.time = h.Named(given[0]), h.Named(given[1])
	case 1:
		l.date, l.time = h.Find("date"), h.Named(given[0])
	default:
		l.date, l.time = h.Find("date"), h.Find(timeKeys...)
	}
	return l
}

func (l *layout) lacking(options Options) (all []string) {
	need := func(column int, given, usual, flag string) {
		if column == absent && given != "" {
			all = append(all, fmt.Sprintf("no column %q for %s", given, flag))
		} else if column == absent {
			all = append(all, fmt.Sprintf("no column %q (name another with %s)", usual, flag))
		}
	}
	times := append([]string{""}, options.TimeColumns...)
	if len(options.TimeColumns) == 2 {
		need(l.date, times[1], "date", "--time-column")
	}
	need(l.time, times[len(times)-1], "time", "--time-column")
	need(l.signal, options.SignalColumn, "signal", "--signal-column")
	need(l.load, options.LoadColumn, "load_kw", "--load-column")
	return all
}

func (l *layout) checkDistinct() error {
	if (l.up == absent) != (l.down == absent) {
		return errors.New("it has only one of the columns reserve_up_kw and reserve_down_kw: add the other, with 0 if that side was not sold")
	}
	if l.signal == l.load || l.signal == l.time || l.load == l.time {
		return fmt.Errorf("the time, the signal and the load need a column each: choose from %s", l.header.List())
	}
	return nil
}

// findUnits reads them from the columns' names, or from a row of units under those.
func (l *layout) findUnits(t *table.Table, options Options) error {
	unitOf := func(column int) string {
		if l.firstRow < len(t.Head) && !strings.ContainsAny(t.Head[l.firstRow].Cell(l.time), "0123456789") {
			if unit := powerUnit(t.Head[l.firstRow].Cell(column)); unit != "" {
				return unit
			}
		}
		return powerUnit(l.header.Cell(column))
	}
	kW := map[string]float64{"W": 0.001, "kW": 1, "MW": 1000}
	signalUnit, loadUnit := unitOf(l.signal), cmp.Or(unitOf(l.load), "kW")
	if l.loadKW = kW[loadUnit]; l.loadKW == 0 {
		return fmt.Errorf("the column %q is in %s, which is energy: give the load as power, in kW", table.Brief(l.header.Cell(l.load)), loadUnit)
	}
	if unitOf(l.load) != "kW" {
		t.Notef("The load, in the column %q, was taken to be in %s.", table.Brief(l.header.Cell(l.load)), loadUnit)
	}
	if options.Scale == 0 && kW[signalUnit] != 0 {
		l.signalKW = kW[signalUnit]
		t.Notef("The signal is in %s, as its column says, and was divided by the reserve; --scale says otherwise.", signalUnit)
	}
	return nil
}

// powerUnit returns the unit that a name ends in, or "".
func powerUnit(name string) string {
	key := table.Key(name)
	for _, unit := range []string{"kWh", "MWh", "kW", "MW"} {
		if strings.HasSuffix(key, strings.ToLower(unit)) {
			return unit
		}
	}
	if word := strings.ToLower(lastWord(name)); word == "w" || word == "watts" {
		return "W"
	}
	return ""
}

func lastWord(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) == 0 {
		return ""
	}
	return words[len(words)-1]
}
