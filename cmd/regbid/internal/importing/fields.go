package importing

import (
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata"
)

// Field is an option of an import: a flag of the command, and an input of a form.
type Field struct {
	Name, Group string
	Type        FieldType
	// Usage has the name of its value in back quotes.
	Usage, Default string
	// Choices, if there are any, are all the values that it takes.
	Choices []string
}

// FieldType says what a field holds.
type FieldType string

// The types of field. A List is text that may be given several times.
const (
	Text   FieldType = "text"
	List   FieldType = "list"
	Number FieldType = "number"
	Switch FieldType = "switch"
)

// Fields lists every option.
func Fields() []Field {
	const doubts, signals, tables = "Where a file is ambiguous:", "For a signal:", "For a table in no known layout:"
	const sites = "For a site:"
	text := func(group, name, usage string, choices ...string) Field {
		return Field{Group: group, Name: name, Type: Text, Usage: usage, Choices: choices}
	}
	return []Field{
		{Name: "dry-run", Type: Switch, Usage: "say what would be stored, and store nothing"},
		{Name: "location", Type: List, Usage: "keep only this node, zone, hub, meter or station, by `NAME` or number; may be repeated"},
		text("", "sheet", "read only the workbook's sheet of this `NAME`"),

		text(doubts, "iso", "the `ISO`: "+strings.Join(marketdata.ISOs(), ", "), marketdata.ISOs()...),
		text(doubts, "market", "`rt|da`: real-time or day-ahead", marketdata.RealTime, marketdata.DayAhead),
		text(doubts, "zone", "the `ZONE` of times without an offset, such as UTC, EST or America/Chicago (default: the ISO's, or the site's stored one)"),
		text(doubts, "date-order", "`mdy|dmy`: whether 01/02/2024 has the month or the day first", "mdy", "dmy"),
		text(doubts, "decimal", "`point|comma`: the mark before a fraction", "point", "comma"),
		text(doubts, "step", "the `DURATION` of a row, such as 2s, 5m or 1h"),

		text(sites, "meter", "read the files as a meter's readings, and store them under this `NAME`, such as hq"),
		text(sites, "weather", "read the files as outdoor temperatures, and store them under this `NAME`"),

		text(signals, "signal", "read the files as a regulation signal, and store it under this `NAME`, such as pjm/regd"),
		text(signals, "date", "the `DATE` or time at which a signal without dates starts"),
		{Group: signals, Name: "scale", Type: Number, Default: "1", Usage: "the `VALUE` of a full request, such as 10 for a 10 MW fleet"},
		{Group: signals, Name: "invert", Type: Switch,
			Usage: "change the sign, for a file in which positive asks for more load rather than more generation"},

		{Group: tables, Name: "time-column", Type: List,
			Usage: "the `COLUMN` of times, by name or number; give it twice for a date and a time of day"},
		text(tables, "hour-column", "the `COLUMN` of hours ending, beside a --time-column of dates"),
		text(tables, "value-column", "the `COLUMN` of prices, samples or readings"),
		text(tables, "location-column", "the `COLUMN` of locations"),
		text(tables, "series", "the series' `NAME`: "+strings.Join(marketdata.SeriesNames(), ", "), marketdata.SeriesNames()...),
		text(tables, "stamps", "`begin|end`: which edge of its interval a time marks", "begin", "end"),
		text(tables, "unit", "the values' `UNIT`: usd/mwh (the default), usd/kwh or cents/kwh; for a meter kw, kwh, w, wh, mw or mwh; for weather c or f"),
	}
}

// Asked returns the fields that a refusal names as its remedy, to give, change or leave out, in the order that it names them.
// There are none if only a change to the file can help.
func Asked(refusal error) (asked []Field) {
	fields := Fields()
	for word := range strings.FieldsSeq(refusal.Error()) {
		name, isFlag := strings.CutPrefix(strings.Trim(word, "(),.:;"), "--")
		if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name }); isFlag && i >= 0 {
			asked = append(asked, fields[i])
			fields = slices.Delete(fields, i, i+1)
		}
	}
	return asked
}
