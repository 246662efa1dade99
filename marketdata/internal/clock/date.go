package clock

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Order says which comes first in a date such as 01/02/2024.
type Order string

// The orders. The zero Order is not yet known.
const (
	MonthFirst Order = "mdy"
	DayFirst   Order = "dmy"
)

// ErrDayFirst says that a date has shown the day to come first after others
// were read month first, so the table has to be read again.
var ErrDayFirst = errors.New("has the day first")

// Parser reads the stamps of one table, and learns their order from them.
type Parser struct {
	Order     Order // month first is tried while this is unknown
	Epoch1904 bool  // serial numbers count from 1904, as in old Mac workbooks

	doubtful  []twoReadings // the dates read while Order was unknown
	sawSerial bool
	sawSlash  bool
	lastText  string
	lastDays  int64
}

// twoReadings is a date that is valid in either order, in days since 1970.
type twoReadings struct {
	text                 string
	monthFirst, dayFirst int64
}

// parseDate returns the days since 1970.
func (p *Parser) parseDate(text string) (int64, error) {
	if text == p.lastText && text != "" {
		return p.lastDays, nil
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("/-.,", r) || unicode.IsSpace(r) })
	if len(words) == 4 && nameIndex(words[0], 7, func(i int) string { return time.Weekday(i).String() }) >= 0 {
		words = words[1:]
	}
	if len(words) != 3 {
		return 0, errNotATime
	}
	days, err := p.dateOf(text, words)
	if err == nil {
		p.lastText, p.lastDays = strings.Clone(text), days
	}
	return days, err
}

func (p *Parser) dateOf(text string, words []string) (int64, error) {
	switch {
	case len(words[0]) == 4 && isDigit(words[0][0]):
		return civilDays(words[0], words[1], words[2])
	case !isDigit(words[0][0]):
		return civilDays(words[2], words[0], words[1])
	case !isDigit(words[1][0]):
		return civilDays(words[2], words[1], words[0])
	case len(words[2]) != 4 && strings.Contains(text, "-"):
		return 0, errors.New("does not show which part is the year: write the year with four digits")
	case p.Order != MonthFirst && strings.Contains(text, "."):
		return civilDays(words[2], words[1], words[0]) // Nobody writes points with the month first.
	}
	p.sawSlash = true
	monthFirst, monthErr := civilDays(words[2], words[0], words[1])
	dayFirst, dayErr := civilDays(words[2], words[1], words[0])
	switch {
	case monthErr != nil && dayErr != nil:
		return 0, monthErr
	case p.Order == MonthFirst && monthErr != nil, p.Order == DayFirst && dayErr != nil:
		return 0, fmt.Errorf("does not fit the order %s, which --date-order or the other dates set", p.Order)
	case p.Order == DayFirst:
		return dayFirst, nil
	case monthErr != nil:
		return 0, ErrDayFirst
	case dayErr != nil:
		p.Order = MonthFirst
	case p.Order == "" && !slices.ContainsFunc(p.doubtful, func(d twoReadings) bool { return d.monthFirst == monthFirst }):
		p.doubtful = append(p.doubtful, twoReadings{strings.Clone(text), monthFirst, dayFirst})
	}
	return monthFirst, nil
}

func knownYear(year int) bool { return year >= 1971 && year < 2100 }

func civilDays(yearText, monthText, dayText string) (int64, error) {
	year, yearErr := strconv.Atoi(yearText)
	day, dayErr := strconv.Atoi(dayText)
	month, monthErr := strconv.Atoi(monthText)
	if monthErr != nil {
		month = 1 + nameIndex(monthText, 12, func(i int) string { return time.Month(i + 1).String() })
	}
	if len(yearText) == 2 {
		if year += 2000; year > 2070 {
			year -= 100
		}
	}
	if yearErr != nil || dayErr != nil || !knownYear(year) || month < 1 || month > 12 || day < 1 || day > 31 {
		return 0, errNotATime
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if date.Day() != day {
		return 0, errors.New("is not a day of the calendar")
	}
	return date.Unix() / Day, nil
}

// nameIndex returns which of n English names word is or abbreviates, or -1.
func nameIndex(word string, n int, name func(int) string) int {
	for i := range n {
		if len(word) >= 3 && strings.HasPrefix(strings.ToLower(name(i)), strings.ToLower(word)) {
			return i
		}
	}
	return -1
}

// Doubt returns a date that could have the day first, if no other date settled the order.
func (p *Parser) Doubt() (example string, inDoubt bool) {
	for _, date := range p.doubtful {
		if p.Order == "" && date.monthFirst != date.dayFirst {
			return date.text, true
		}
	}
	return "", false
}

// LooksDayFirst reports whether the dates in doubt would make more sense with
// the day first: they would then follow one another, or match the file's name.
func (p *Parser) LooksDayFirst(fileName string) bool {
	var monthFirst, dayFirst []int64
	for _, date := range p.doubtful {
		monthFirst, dayFirst = append(monthFirst, date.monthFirst), append(dayFirst, date.dayFirst)
	}
	named := func(days int64) bool {
		return strings.Contains(fileName, time.Unix(days*Day, 0).UTC().Format("20060102"))
	}
	consecutive := func(days []int64) bool { return len(days) > 1 && slices.Max(days)-slices.Min(days) < int64(len(days)) }
	return consecutive(dayFirst) && !consecutive(monthFirst) ||
		slices.ContainsFunc(dayFirst, named) && !slices.ContainsFunc(monthFirst, named)
}

// HalfConverted reports whether some dates are serial numbers and others text.
// A spreadsheet set to day first does that to US dates, and swaps the former.
func (p *Parser) HalfConverted() bool { return p.sawSerial && p.sawSlash }
