package readings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/table"
)

var (
	loadName        = pattern(`usage|consumption|load|demand|energy|power|^value$|^import|^delivered`)
	temperatureName = pattern(`temp|^tmp[cf]?$|drybulb|^oat[cf]?$|^value$`)
	otherWeather    = pattern(`dew|wet|feel|apparent|indoor|inside|zone|supply|return|soil|flag|quality`)
	drawnName       = pattern(`^(import|consumption|delivered)([km]?wh?)?$`)
	sentName        = pattern(`^(export|generation|received)([km]?wh?)?$`)
	netName         = pattern(`^net(usage|consumption|load)?([km]?wh?)?$`)
)

// findValue chooses the column of readings, and learns its unit if the table tells it.
func (l *layout) findValue(t *table.Table, o Options) (err error) {
	if l.value, err = l.named(o.ValueColumn, "--value-column"); err != nil {
		return err
	}
	if l.value != absent && l.isTime(l.value) {
		return fmt.Errorf("column %s holds the times: give --value-column another of %s", l.columnName(l.value), l.columnList())
	}
	if l.value == absent && l.across == nil {
		if err := l.recogniseValue(t, o.Weather); err != nil {
			return err
		}
	}
	name := l.header.Cell(l.value)
	if o.Unit == "" && !o.Weather && otherMeasure().MatchString(strings.ToLower(name)) {
		return table.Unrecognised(fmt.Sprintf("its column %s is not electric power or energy", l.columnName(l.value)))
	}
	l.unit = unitIn(name, o.Weather)
	if len(l.body) > 0 && !isData(l.body[0]) {
		l.unit = cmp.Or(l.unit, unitIn(l.body[0].Cell(l.value), o.Weather))
	}
	for _, row := range l.above {
		label, rest, _ := strings.Cut(row.Cell(0), ":")
		if slices.Contains([]string{"uom", "unit", "units", "unitofmeasure"}, table.Key(label)) {
			l.unit = cmp.Or(l.unit, unitIn(rest+row.Cell(1), o.Weather))
		}
	}
	return nil
}

func (l *layout) isTime(column int) bool {
	return slices.Contains([]int{l.start.date, l.start.clock, l.end.date, l.end.clock, l.hourColumn, l.durationColumn}, column)
}

func (l *layout) recogniseValue(t *table.Table, weather bool) error {
	keys := l.header.Keys
	var numeric, likely []int
	for column, key := range keys {
		name := l.header.Cells[column]
		fits := loadName().MatchString(key) && !otherMeasure().MatchString(strings.ToLower(name))
		if weather {
			fits = temperatureName().MatchString(key)
		}
		fits = (fits || unitIn(name, weather) != unit{}) && !(weather && otherWeather().MatchString(key))
		switch {
		case l.isTime(column) || column == l.meterColumn || column == l.unitColumn || notAReading().MatchString(strings.ToLower(name)):
		case l.most(column, func(cell string) bool { return !table.LooksLikeNumber(cell) }):
		case fits:
			numeric, likely = append(numeric, column), append(likely, column)
		case len(keys) == 2 || !l.isBlank(column) || name != "" && key != "notes":
			numeric = append(numeric, column)
		}
	}
	if !weather {
		net, drawn := slices.IndexFunc(keys, netName().MatchString), slices.IndexFunc(keys, drawnName().MatchString)
		if sent := slices.IndexFunc(keys, sentName().MatchString); drawn >= 0 && sent >= 0 {
			if l.value, l.export = drawn, sent; net >= 0 {
				l.value, l.export = net, absent
			}
			t.Notef(netNote + " --value-column reads one column alone.")
			return nil
		}
	}
	switch {
	case len(numeric) == 1:
		l.value = numeric[0]
	case len(likely) == 1:
		l.value = likely[0]
		t.Notef("The readings are those of column %s; --value-column chooses another.", l.columnName(l.value))
	case len(numeric) == 0:
		return table.Unrecognised("it has no column of readings: name one with --value-column; its columns are " + l.columnList())
	default:
		var names []string
		for _, column := range numeric[:min(len(numeric), 12)] {
			names = append(names, l.columnName(column))
		}
		return fmt.Errorf("%d columns could hold the readings: add --value-column with one of %s%s",
			len(numeric), strings.Join(names, ", "), strings.Repeat(", ...", count(len(numeric) > len(names))))
	}
	return nil
}

func (l *layout) isBlank(column int) bool {
	return !slices.ContainsFunc(l.body, func(row table.Row) bool { return row.Cell(column) != "" })
}
