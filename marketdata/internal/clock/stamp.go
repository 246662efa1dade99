package clock

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// DayMS is Day in milliseconds.
const DayMS = Day * 1000

// Stamp is a date, a time of day, or both, as a file wrote it.
type Stamp struct {
	WallMS    int64 // since 1970 on the writer's clock; since midnight without a date
	Offset    int   // seconds ahead of UTC, if HasOffset
	HasOffset bool
	HasDate   bool
}

// Wall returns the stamp in whole seconds on the writer's clock.
func (s Stamp) Wall() int64 { return (s.WallMS + 500) / 1000 }

var errNotATime = errors.New("is not a date or time in a known form, such as 2024-07-22 15:00 or 7/22/2024 3:00 PM")

// Parse reads a date with or without a time, a time of day alone, an Excel
// serial number or a Unix time.
func (p *Parser) Parse(text string) (Stamp, error) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		if stamp, ok := p.parseNumber(text); ok {
			return stamp, nil
		}
		days, err := p.parseDate(text)
		return Stamp{WallMS: days * DayMS, HasDate: true}, err
	}
	start := colon
	for start > 0 && isDigit(text[start-1]) {
		start--
	}
	stamp, ok := parseTimeOfDay(text[start:])
	if !ok {
		return stamp, errNotATime
	}
	date := strings.TrimRight(text[:start], "Tt ,_")
	if start == 0 || isFillerDate(date) {
		return stamp, nil
	}
	days, err := p.parseDate(date)
	stamp.WallMS, stamp.HasDate = stamp.WallMS+days*DayMS, true
	return stamp, err
}

// isFillerDate reports whether a date is one that spreadsheets, R and pandas put before a bare time of day.
func isFillerDate(date string) bool {
	switch date {
	case "1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01", "12/30/1899", "12/31/1899", "1/0/1900", "1/1/1900", "01/01/1900":
		return true
	}
	return false
}

// parseTimeOfDay reads H:MM[:SS[.fff]] [AM|PM] [offset].
func parseTimeOfDay(text string) (stamp Stamp, ok bool) {
	hour, rest, ok := leadingNumber(text, 2)
	if !ok {
		return stamp, false
	}
	var parts [2]int // minutes and seconds
	for i := 0; i < len(parts) && strings.HasPrefix(rest, ":"); i++ {
		if len(rest) < 3 || !isDigit(rest[1]) || !isDigit(rest[2]) || rest[1] > '5' {
			return stamp, false
		}
		parts[i], rest = int(rest[1]-'0')*10+int(rest[2]-'0'), rest[3:]
	}
	var milliseconds int64
	if strings.Count(text[:len(text)-len(rest)], ":") == 2 { // Otherwise it is a spreadsheet's mm:ss.0, which has lost the hour.
		milliseconds, rest = leadingFraction(rest)
	}
	if rest = strings.TrimSpace(rest); len(rest) >= 2 && rest[1]|0x20 == 'm' && (rest[0]|0x20 == 'a' || rest[0]|0x20 == 'p') {
		if hour > 12 {
			return stamp, false
		}
		if hour %= 12; rest[0]|0x20 == 'p' {
			hour += 12
		}
		rest = strings.TrimSpace(rest[2:])
	}
	stamp.WallMS = int64((hour*60+parts[0])*60+parts[1])*1000 + milliseconds
	if stamp.HasOffset = rest != ""; stamp.HasOffset && rest != "Z" {
		stamp.Offset, ok = ParseOffset(rest)
	}
	return stamp, ok && stamp.WallMS <= DayMS
}

// leadingFraction reads ".5" or ",500" as milliseconds.
func leadingFraction(text string) (milliseconds int64, rest string) {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' || !isDigit(text[1]) {
		return 0, text
	}
	fraction, weight := 0.0, 100.0
	for rest = text[1:]; rest != "" && isDigit(rest[0]); rest = rest[1:] {
		fraction += weight * float64(rest[0]-'0')
		weight /= 10
	}
	return int64(math.Round(fraction)), rest
}

// parseNumber reads the stamps that are one number. Their ranges do not meet.
func (p *Parser) parseNumber(text string) (Stamp, bool) {
	if text == "" || !isDigit(text[0]) {
		return Stamp{}, false
	}
	text = strings.Replace(text, ",", ".", 1)
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return Stamp{}, false
	case number <= 1: // Excel's time of day
		return Stamp{WallMS: serialMS(number, text)}, true
	case number >= 30000 && number < 73000: // Excel's days, from 1982 to 2099
		const unixEpoch, laterEpoch = 25569, 1462
		if p.sawSerial = true; p.Epoch1904 {
			number += laterEpoch
		}
		return Stamp{WallMS: serialMS(number-unixEpoch, text), HasDate: true}, true
	case number >= 9e8 && number < 4e9:
		return Stamp{WallMS: int64(math.Round(number * 1000)), HasDate: true, HasOffset: true}, true
	case number >= 9e11 && number < 4e12:
		return Stamp{WallMS: int64(number), HasDate: true, HasOffset: true}, true
	}
	const compact = "20060102150405"
	if len(text) == 8 || len(text) == 12 || len(text) == 14 {
		t, err := time.Parse(compact[:len(text)], text)
		return Stamp{WallMS: t.UnixMilli(), HasDate: true}, err == nil && knownYear(t.Year())
	}
	return Stamp{}, false
}

// serialMS rounds days to the second, or to the minute if text has too few decimals to tell seconds.
// A short one that is a whole second, as 0.0025 days is, has not been rounded.
func serialMS(days float64, text string) int64 {
	unit, seconds := 1000.0, days*Day
	isExact := math.Abs(seconds-math.Round(seconds)) < 1e-3
	if point := strings.IndexByte(text, '.'); point >= 0 && len(text)-point <= 5 && !strings.ContainsAny(text, "eE") && days > 1 && !isExact {
		unit = 60_000
	}
	return int64(math.Round(days*DayMS/unit) * unit)
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// leadingNumber reads up to most digits from the start of text.
func leadingNumber(text string, most int) (n int, rest string, ok bool) {
	i := 0
	for ; i < len(text) && i < most && isDigit(text[i]); i++ {
		n = n*10 + int(text[i]-'0')
	}
	return n, text[i:], i > 0
}
