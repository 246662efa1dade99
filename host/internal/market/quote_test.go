package market

import (
	"errors"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

func TestPJMRulesChangeAtLocalMidnight(t *testing.T) {
	zone, _ := marketdata.Zone("pjm")
	change := time.Date(2025, 10, 1, 0, 0, 0, 0, zone)
	for _, c := range []struct {
		hour    time.Time
		want    string
		assumed bool
	}{
		{change.Add(-time.Hour), "pjm-2012", false}, {change, "pjm-2025", false},
		{change.AddDate(1, 0, 0), "pjm-2025", true}, {time.Time{}, "pjm-2025", true},
	} {
		rules := RulesAt(scenario.Market{Rules: "pjm"}, c.hour)
		if rules.Name != c.want || strings.Contains(strings.Join(rules.Notes, " "), "2025 rules are assumed") != c.assumed {
			t.Errorf("at %v the rules are %+v", c.hour, rules)
		}
	}
}

func TestWhatAScoreIsPaid(t *testing.T) {
	for _, c := range []struct {
		rules                    string
		score, capacity, mileage float64
	}{
		{"pjm-2012", 0.8, 0.8, 0.8}, {"pjm-2025", 0.25, 0.25, 0.25}, {"pjm-2025", 0.249, 0, 0}, {"isone", 0.2, 0.2, 0.2},
		{"nyiso", 0.8, 0.78, 0.8}, {"nyiso", 0.05, 0, 0.05}, {"up-down", 0.3, 1, 1}, {"paper", 0, 1, 1},
	} {
		if capacity, mileage := ruleSet(c.rules).Paid(c.score); !scalar.EqualWithinAbs(capacity, c.capacity, 5e-13) || !scalar.EqualWithinAbs(mileage, c.mileage, 5e-13) {
			t.Errorf("%+v is paid %v and %v", c, capacity, mileage)
		}
	}
}

func TestQuoteComposesTheReservePrice(t *testing.T) {
	hour := time.Date(2020, 7, 22, 19, 0, 0, 0, time.UTC)
	type values = map[string]float64
	bookOf := func(m scenario.Market, stored values, length time.Duration) *Book {
		m.Zone = time.UTC
		book := &Book{Market: m, Series: map[string]Series{}}
		for name, value := range stored {
			book.Series[name] = Series{Intervals: []marketdata.Interval{{Start: hour, End: hour.Add(length), Value: value}}}
		}
		return book
	}
	pjm := values{"energy": 30, "reg_capacity": 20, "reg_mileage": 2}
	withRatio := values{"energy": 30, "reg_capacity": 20, "reg_mileage": 2, "mileage_ratio": 4}
	for _, c := range []struct {
		market scenario.Market
		stored values
		want   float64
		note   string
	}{
		{scenario.Market{Rules: "pjm"}, pjm, 22, "1 is assumed"},
		{scenario.Market{Rules: "pjm", MileageRatio: new(3.0)}, pjm, 26, "the scenario's 3"},
		{scenario.Market{Rules: "pjm", MileageRatio: new(3.0)}, withRatio, 28, ""},
		{scenario.Market{Rules: "pjm", Signal: "pjm/regd"}, withRatio, 28, "follow RegD"},
		{scenario.Market{Rules: "pjm", Signal: "pjm/RegA"}, withRatio, 22, "follows RegA"},
		{scenario.Market{Rules: "pjm", Signal: "pjm/rega", MileageRatio: new(1.5)}, withRatio, 23, "the scenario's 1.5"},
		{scenario.Market{Rules: "pjm-2025"}, withRatio, 22, "assumed to be 1"},
		{scenario.Market{Rules: "paper", ISO: "pjm"}, withRatio, 28, ""},
		{scenario.Market{Rules: "nyiso"}, pjm, 40, "signal model's 10.0"},
		{scenario.Market{Rules: "isone", MileagePerHour: new(5.0)}, pjm, 30, "the scenario's 5"},
		{scenario.Market{Rules: "isone"}, values{"energy": 30, "reg_capacity": 20}, 20, "earn nothing"},
		{scenario.Market{Rules: "up-down"}, values{"energy": 30, "reg_up": 7, "reg_down": 4}, 11, ""},
	} {
		quote, err := bookOf(c.market, c.stored, time.Hour).Quote(hour, 10)
		if err != nil || quote.ReserveUSDPerMW() != c.want || !strings.Contains(strings.Join(quote.Notes, " "), c.note) {
			t.Errorf("%+v gives %+v, %v", c, quote, err)
		}
	}

	quote, _ := bookOf(scenario.Market{Rules: "pjm"}, pjm, 15*time.Minute).Quote(hour, 0)
	if quote.Inputs[0].Coverage != 0.25 || !strings.Contains(quote.Notes[0], "partly covered") {
		t.Errorf("a quarter of an hour gives %+v", quote)
	}
	_, err := bookOf(scenario.Market{Rules: "up-down"}, values{"energy": 30, "reg_up": 7}, time.Hour).Quote(hour, 0)
	if missing, ok := errors.AsType[*MissingError](err); !ok || missing.Series != "reg_down" {
		t.Errorf("with no down price the error is %v", err)
	}
}
