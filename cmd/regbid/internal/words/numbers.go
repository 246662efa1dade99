package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Absent stands in a table for a figure that is not known.
const Absent = "-"

// Fixed writes a figure with some decimals, and never as "-0.00".
func Fixed[T ~float64](x T, decimals int) string {
	if math.IsNaN(float64(x)) {
		return Absent
	}
	text := strconv.FormatFloat(float64(x), 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

func Kilowatts(power float64) string {
	return strconv.FormatFloat(math.Round(power*100)/100, 'f', -1, 64)
}

// Grouped writes n with commas between thousands.
func Grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Counted writes a number with its noun, such as "1 gap" or "1,200 gaps".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Grouped(n) + " " + noun + "s"
}

// Decimal writes x with commas between thousands.
func Decimal(x float64, decimals int) string {
	text := fmt.Sprintf("%.*f", decimals, x)
	for i := len(text) - decimals - min(decimals, 1) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
