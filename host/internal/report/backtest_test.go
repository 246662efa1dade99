package report

import (
	"html"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// madeUpHistory starts on 1 January 2024. Its k-th strategy gains k + 1 times gainUSD in every hour.
func madeUpHistory(t *testing.T, hours int, gainUSD float64) History {
	zone, err := marketdata.Zone("pjm")
	if err != nil {
		t.Fatal(err)
	}
	from := time.Date(2024, 1, 1, 0, 0, 0, 0, zone).UTC()
	h := History{Run: Run{Zone: zone}, From: from, To: from.Add(time.Duration(hours) * time.Hour)}
	for k, name := range []string{"ranked", "offered", "fixed", backtest.Hindsight} {
		s := Strategy{Name: name}
		for i := range hours {
			hour := store.LedgerHour{
				Start: from.Add(time.Duration(i) * time.Hour), Status: "sold", ReserveKW: 12500, ReserveUSDPerMW: 1234.56,
				Score: 0.8 + 0.1*math.Sin(float64(i)), NetBenefitUSD: float64(k+1) * gainUSD,
				LedgerCash: &store.LedgerCash{CashUSD: float64(k+1) * gainUSD},
			}
			if month := hour.Start.In(zone).Format("2006-01"); len(s.Months) == 0 || s.Months[len(s.Months)-1].Month != month {
				s.Months = append(s.Months, backtest.Month{Month: month, Sums: backtest.Sums{Statement: new(backtest.Statement)}})
			}
			s.Ledger, s.Hours, s.HoursSold, s.NetBenefitUSD = append(s.Ledger, hour), i+1, i+1, s.NetBenefitUSD+hour.NetBenefitUSD
		}
		s.Statement = &backtest.Statement{Cash: bidding.Cash{CashUSD: bidding.Figure(s.NetBenefitUSD)}}
		h.Strategies = append(h.Strategies, s)
	}
	return h
}

func rendered(t *testing.T, page *Page, wanted ...string) string {
	t.Helper()
	markup, err := page.HTML()
	if err != nil {
		t.Fatal(err)
	}
	text := html.UnescapeString(string(markup))
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	return string(markup)
}

func TestAYearHasEveryHourInUnder3MB(t *testing.T) {
	page := rendered(t, Backtest(madeUpHistory(t, 8784, 1000)),
		"Up to Wed 1 Jan 2025, 00:00 EST\nranked: $8,784,000.00\noffered: $17,568,000.00",
		"Sun 3 Nov 2024, 01:00 EDT\nand 1 more at that time\nMean cash $3,000.00")
	if len(page) > 3e6 {
		t.Errorf("the page has %d bytes", len(page))
	}
	if cells := strings.Count(page, "Sold 12,500 kW"); cells != 8784-2 {
		t.Errorf("%d hours have a cell of their own, want all but the repeated hour's two", cells)
	}
}

func TestSeveralYearsMakeNoLargerPage(t *testing.T) {
	if page := rendered(t, Backtest(madeUpHistory(t, 3*8760, 1000)), "the mean of 3 days"); len(page) > 3e6 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestChartsOverTimeMarkAChangeOfRules(t *testing.T) {
	h := madeUpHistory(t, 24*40, 2)
	if page := rendered(t, Backtest(h)); strings.Contains(page, ">Rules ") {
		t.Error("a change is marked where there is none")
	}
	for i := 24 * 31; i < 24*40; i++ {
		h.Strategies[0].Ledger[i].Rules = "new"
	}
	if marks := strings.Count(rendered(t, Backtest(h)), ">Rules new from 1 Feb 2024<"); marks != 3 {
		t.Errorf("%d charts mark the change, want the cumulative, the months and the calendar", marks)
	}
}

func TestGapsSayWhatTheyLack(t *testing.T) {
	h := madeUpHistory(t, 10, 2)
	h.Missing = []backtest.Gap{{Hours: 2, Series: "meter"}, {Hours: 3, Series: "energy"}, {Hours: 4, Series: "weather"}}
	rendered(t, Backtest(h), "3 hours without prices", "6 hours without the site's readings", ">meter reading<", ">energy price<", ">weather reading<")
}

func TestARareLossIsNotColouredAsAGain(t *testing.T) {
	ledger := madeUpHistory(t, 500, 5).Strategies[0].Ledger
	ledger[7].NetBenefitUSD = -3
	if scale := calendarScale(ledger, netBenefit); scale.Colour(-3) == scale.Colour(0.01) {
		t.Error("a loss has the colour of a small gain")
	}
}
