package table

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/text"
)

// Decimal says which mark stands before a number's fraction.
type Decimal string

// The marks. The zero Decimal is not yet known.
const (
	DecimalPoint Decimal = "point"
	DecimalComma Decimal = "comma"
)

var (
	errNotANumber = errors.New("is not a number: correct it, or empty the cell to leave a gap")
	// errDecimalComma asks for the table to be read again.
	errDecimalComma = errors.New("has a decimal comma")

	withPoint = pattern(`^(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}([ ']\d{3})+)(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = pattern(`^(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([ ']\d{3})+)(,\d*)?([eE][-+]?\d+)?$`)
	priceUnit = pattern(`(?i)\s*(\$|usd)?\s*/\s*mw(h|hr)?$`)
)

// numberParser reads the numbers of one table, and learns their decimal mark from them.
type numberParser struct {
	decimal Decimal // the point is tried while this is unknown
	// The first numbers such as 1,234 and 1.234 that were read while decimal was unknown.
	doubtfulComma, doubtfulPoint string
	// The numbers whose one mark was read as thousands, and those whose one mark was read as a decimal.
	grouped, fractional tally
	sawBothMarks        bool // as in 1,234.5
}

type tally struct {
	first string
	count int
}

func (t *tally) add(cell string) {
	if t.count++; t.count == 1 {
		t.first = Brief(cell)
	}
}

func (p *numberParser) parse(cell string) (float64, error) {
	value, err := p.parseText(cell)
	if err != nil || math.IsNaN(value) {
		return value, err
	}
	points, commas := strings.Count(cell, "."), strings.Count(cell, ",")
	if p.decimal == DecimalComma {
		points, commas = commas, points
	}
	switch {
	case commas > 1 || commas == 1 && (points > 0 || cell[0] == '$'):
		p.sawBothMarks = true
	case commas == 1:
		p.grouped.add(cell)
	case points == 1:
		p.fractional.add(cell)
	}
	return value, nil
}

func (p *numberParser) parseText(cell string) (float64, error) {
	if marks, plain := plainDigits(cell); plain && (marks == 0 || p.decimal == DecimalPoint) {
		return finite(strconv.ParseFloat(cell, 64))
	} else if plain && marks == 1 && p.decimal == "" && len(cell)-strings.IndexByte(cell, '.') != 4 {
		p.decimal = DecimalPoint
		return finite(strconv.ParseFloat(cell, 64))
	}
	if p.decimal == DecimalComma && !strings.Contains(cell, ".") {
		swapped := strings.Replace(cell, ",", ".", 1)
		if _, plain := plainDigits(swapped); plain {
			return finite(strconv.ParseFloat(swapped, 64))
		}
	}
	if IsMissing(cell) {
		return math.NaN(), nil
	}
	digits, sign := undress(cell)
	if digits == "-" && strings.Contains(cell, "$") {
		return 0, nil // as a spreadsheet's accounting format writes it
	}
	value, err := p.parseUnsigned(digits, cell)
	return sign * value, err
}

// plainDigits reports whether cell is digits and points after an optional minus, and counts the points.
func plainDigits(cell string) (points int, plain bool) {
	cell = strings.TrimPrefix(cell, "-")
	for i := range len(cell) {
		if cell[i] == '.' {
			points++
		} else if cell[i] < '0' || cell[i] > '9' {
			return 0, false
		}
	}
	return points, len(cell) > points
}

func finite(value float64, err error) (float64, error) {
	if err != nil {
		return 0, errNotANumber
	}
	return value, nil
}

// IsMissing reports whether a cell is empty or says that it has no value.
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "nan", "na", "n/a", "<na>", "null", "none", "#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!",
		"#spill!", "#calc!":
		return true
	}
	return false
}

// undress takes the sign, the dollar sign and the unit off a number.
func undress(cell string) (digits string, sign float64) {
	digits = strings.NewReplacer("−", "-", "–", "-", "’", "'").Replace(norm.NFKC.String(text.Repair(cell)))
	trim := func(s string) string {
		return strings.TrimFunc(s, func(r rune) bool { return r == '$' || unicode.IsSpace(r) })
	}
	digits = trim(priceUnit().ReplaceAllString(digits, ""))
	switch last := len(digits) - 1; {
	case last < 1:
		return digits, 1
	case digits[0] == '(' && digits[last] == ')':
		return trim(digits[1:last]), -1
	case digits[0] == '-':
		return trim(digits[1:]), -1
	case digits[last] == '-':
		return trim(digits[:last]), -1
	}
	return trim(strings.TrimPrefix(digits, "+")), 1
}

func (p *numberParser) parseUnsigned(digits, cell string) (float64, error) {
	point, comma := withPoint().MatchString(digits), withComma().MatchString(digits)
	switch {
	case !point && !comma:
		return 0, errNotANumber
	case p.decimal == DecimalPoint && !point, p.decimal == DecimalComma && !comma:
		return 0, fmt.Errorf("does not have the decimal %s that --decimal or the other numbers set", p.decimal)
	case p.decimal == DecimalComma:
		return finite(strconv.ParseFloat(strings.NewReplacer(".", "", " ", "", "'", "", ",", ".").Replace(digits), 64))
	case !point:
		return 0, errDecimalComma
	case !comma || strings.HasPrefix(cell, "$") && strings.ContainsAny(digits, ".,") && p.decimal == "":
		p.decimal = DecimalPoint
	case p.doubtfulComma == "" && strings.Contains(digits, ","):
		p.doubtfulComma = strings.Clone(cell)
	case p.doubtfulPoint == "" && strings.Contains(digits, "."):
		p.doubtfulPoint = strings.Clone(cell)
	}
	return finite(strconv.ParseFloat(strings.NewReplacer(",", "", " ", "", "'", "").Replace(digits), 64))
}

// doubtful returns a number such as 1,234 if no other settled what its mark means.
func (p *numberParser) doubtful(separator rune) string {
	usualSeparator := ','
	if p.decimal == DecimalComma {
		usualSeparator = ';'
	}
	switch grouped, _ := p.readAsThousands(); {
	case grouped != "" && separator != usualSeparator && p.grouped.count >= p.fractional.count:
		return grouped // One mistyped 30,5 must not make thousands of every 20.125.
	case p.decimal != "":
		return ""
	case p.doubtfulComma == "" && separator == ';':
		return p.doubtfulPoint
	}
	return p.doubtfulComma
}

// readAsThousands returns a number such as 1,234 and one such as 5.5, if only the latter's kind settled the former.
func (p *numberParser) readAsThousands() (grouped, fractional string) {
	if p.sawBothMarks || p.fractional.count == 0 {
		return "", ""
	}
	return p.grouped.first, p.fractional.first
}

// contrast names, for a message, the number that puts the others in doubt.
func (p *numberParser) contrast() string {
	if grouped, fractional := p.readAsThousands(); grouped != "" {
		return fmt.Sprintf(", since %q has the other mark", fractional)
	}
	return ""
}

// longestValue is more bytes than a number, a date or the name of a column has.
const longestValue = 200

// LooksLikeNumber reports whether a cell is a number with either decimal mark.
func LooksLikeNumber(cell string) bool {
	if len(cell) > longestValue || !strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsDigit(r) || r == '$' }) {
		return false
	}
	value, err := new(numberParser).parseText(cell)
	return err == errDecimalComma || err == nil && !math.IsNaN(value)
}

// LooksLikeDate reports whether a cell holds a date in either order.
func LooksLikeDate(cell string) bool {
	if len(cell) > longestValue {
		return false
	}
	stamp, err := new(clock.Parser).Parse(cell)
	return err == clock.ErrDayFirst || err == nil && stamp.HasDate
}
