package scenario

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// calendar has a bit for each hour of the day, weekday and month that it holds.
type calendar struct{ hours, weekdays, months uint32 }

func (c calendar) holds(hour int, weekday time.Weekday, month time.Month) bool {
	return c.hours>>hour&(c.weekdays>>weekday)&(c.months>>(month-1))&1 == 1
}

// cycle is something that repeats, with members counted from 0.
type cycle struct {
	key  string
	size int
	// firstNumber is what the user calls member 0, or −1 if members go by name alone.
	firstNumber int
	name        func(member int) string
	example     string
}

func readCalendar(table Table) (c calendar, err error) {
	hours := cycle{"hours", 24, 0, nil, `the hours' local starts from 0 to 23, as in "8-17" or [6, 7, "20-23"]`}
	if c.hours, err = hours.read(table); err != nil {
		return c, err
	}
	// Calendars disagree on which weekday is 1, so numbers are not taken.
	weekdays := cycle{"weekdays", 7, -1, func(i int) string { return time.Weekday(i).String() }, `names, as in "mon-fri" or ["sat", "sun"]`}
	if c.weekdays, err = weekdays.read(table); err != nil {
		return c, err
	}
	months := cycle{"months", 12, 1, func(i int) string { return time.Month(i + 1).String() }, `names or numbers, as in "nov-feb" or [6, 7, 8]`}
	c.months, err = months.read(table)
	return c, err
}

// read takes members and ranges, which include both ends and may wrap around. A key that is left out holds all.
func (c cycle) read(table Table) (set uint32, err error) {
	value, given := table.Values[c.key]
	if !given {
		return 1<<c.size - 1, nil
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	if len(items) == 0 {
		return 0, table.Errorf(c.key, "is an empty list; give %s, or remove the key for all", c.example)
	}
	for _, item := range items {
		for part := range strings.SplitSeq(fmt.Sprint(item), ",") {
			firstText, lastText, isRange := strings.Cut(part, "-")
			if !isRange {
				lastText = firstText
			}
			first, last := c.member(firstText), c.member(lastText)
			if first < 0 || last < 0 {
				return 0, table.Errorf(c.key, "cannot hold %q; give %s", strings.TrimSpace(part), c.example)
			}
			for i := range (last-first+c.size)%c.size + 1 {
				set |= 1 << ((first + i) % c.size)
			}
		}
	}
	return set, nil
}

// member returns −1 for text that names none.
func (c cycle) member(text string) int {
	text = strings.ToLower(strings.TrimSpace(text))
	if number, err := strconv.Atoi(text); err == nil && c.firstNumber >= 0 && number >= c.firstNumber && number-c.firstNumber < c.size {
		return number - c.firstNumber
	}
	for i := range c.size {
		if c.name != nil && len(text) >= 3 && strings.HasPrefix(strings.ToLower(c.name(i)), text) {
			return i
		}
	}
	return -1
}
