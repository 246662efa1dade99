package site

import "time"

// holiday is a US holiday. The zero holiday is none.
type holiday struct {
	name  string
	major bool // nearly every business keeps it
}

// holidayOn returns the holiday that is kept on a local date. One that falls
// on a Saturday is also kept the day before, and one on a Sunday the day after.
// A site east of UTC has only New Year's Day and Christmas Day.
func holidayOn(date time.Time) holiday {
	fixed := fixedHoliday(date)
	if _, offset := date.Zone(); offset > 0 && date.YearDay() > 1 && date.Month() != time.December {
		return holiday{}
	} else if offset > 0 || fixed.name != "" {
		return fixed
	}
	_, month, day := date.Date()
	week, moved := (day+6)/7, holiday{}
	switch weekday := date.Weekday(); {
	case weekday == time.Thursday && month == time.November && week == 4:
		return holiday{"Thanksgiving", true}
	case weekday == time.Friday && month == time.November && (day+5)/7 == 4:
		return holiday{"the day after Thanksgiving", false}
	case weekday == time.Friday:
		moved = fixedHoliday(date.AddDate(0, 0, 1))
	case weekday != time.Monday:
	case month == time.January && week == 3:
		return holiday{"Martin Luther King Day", false}
	case month == time.February && week == 3:
		return holiday{"Presidents' Day", false}
	case month == time.May && day > 24:
		return holiday{"Memorial Day", true}
	case month == time.September && week == 1:
		return holiday{"Labor Day", true}
	case month == time.October && week == 2:
		return holiday{"Columbus Day", false}
	default:
		moved = fixedHoliday(date.AddDate(0, 0, -1))
	}
	return moved
}

func fixedHoliday(date time.Time) holiday {
	switch year, month, day := date.Date(); {
	case month == time.January && day == 1:
		return holiday{"New Year's Day", true}
	case month == time.June && day == 19 && year >= 2021:
		return holiday{"Juneteenth", false}
	case month == time.July && day == 4:
		return holiday{"Independence Day", true}
	case month == time.November && day == 11:
		return holiday{"Veterans Day", false}
	case month == time.December && day == 25:
		return holiday{"Christmas Day", true}
	}
	return holiday{}
}
