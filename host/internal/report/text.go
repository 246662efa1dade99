package report

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/report/chart"
)

func number[T ~float64](x T, decimals int) string { return chart.Number(float64(x), decimals) }

// short writes up to two decimals, and none that are zero.
func short(x float64) string { return strings.TrimSuffix(strings.TrimRight(number(x, 2), "0"), ".") }

func dollars[T ~float64](x T) string {
	text := number(x, 2)
	if size, negative := strings.CutPrefix(text, "−"); negative {
		return "−$" + size
	}
	if math.IsNaN(float64(x)) {
		return text
	}
	return "$" + text
}

// compact writes a label of about three digits.
func compact[T ~float64](x T) string {
	switch size := math.Abs(float64(x)); {
	case size >= 100:
		return number(x, 0)
	case size >= 10:
		return number(x, 1)
	}
	return number(x, 2)
}

func percent[T ~float64](share T, decimals int) string {
	if math.IsNaN(float64(share)) {
		return number(share, 0)
	}
	return number(100*share, decimals) + "\u00a0%"
}

func centUp(breakeven bidding.Figure) float64 { return bidding.OfferUSDPerMW(float64(breakeven)) }

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(float64(n), 0) + " " + noun
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// lines joins the lines of a tip.
func lines(all ...string) string { return strings.Join(all, "\n") }
