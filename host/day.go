package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/store"
)

const kindDay = "day"

// DayRequest names a day of the ISO's calendar, by any time within it.
type DayRequest struct {
	Scenario Scenario
	Day      time.Time
}

// DayPlan is the best bid for each hour of a day.
type DayPlan struct {
	Run   int64  `json:"run"`
	Date  string `json:"date"`
	Rules string `json:"rules"`
	// NetBenefitUSD is what the bids are expected to gain over selling no reserve.
	NetBenefitUSD float64 `json:"net_benefit_usd"`
	// Bids has 23, 24 or 25 hours, less those in Missing, which lie in a gap of the stored prices.
	Bids    []HourBid   `json:"bids"`
	Missing []time.Time `json:"missing_hours_utc,omitempty"`
	Audit
}

// HourBid is the best bid of one hour.
type HourBid struct {
	Start time.Time `json:"start_utc"`
	Prices
	// PriceSource is "stored" or "forecast".
	PriceSource string `json:"price_source"`
	Closed      bool   `json:"closed,omitempty"`
	// OfferUSDPerMW is the break-even price rounded up to a cent. A bid with no reserve has none.
	OfferUSDPerMW Figure `json:"offer_price"`
	Bid
	// Standby is there when no reserve pays at these prices, but some would at a higher one.
	Standby *StandbyBid `json:"standby,omitempty"`
}

// StandbyBid is the bid that starts to pay at the lowest reserve price.
type StandbyBid struct {
	EnergyKW      float64 `json:"energy_kw"`
	ReserveKW     float64 `json:"reserve_kw"`
	OfferUSDPerMW float64 `json:"offer_price"`
}

// RankDay gives each hour of a day the bid that Rank puts first, and stores the run.
func (s *Session) RankDay(ctx context.Context, request DayRequest) (*DayPlan, error) {
	sc := request.Scenario.parsed
	shelf, err := s.openShelf(ctx, sc)
	if err != nil {
		return nil, err
	}
	year, month, date := request.Day.In(sc.Market.Zone).Date()
	midnight := time.Date(year, month, date, 0, 0, 0, 0, sc.Market.Zone)
	plan := &DayPlan{Date: midnight.Format(time.DateOnly), Audit: auditOf(shelf, shelf.Unscheduled, midnight.AddDate(0, 0, 1))}
	var hours []*pricedHour
	var firstMissing error
	for start := midnight.UTC(); start.Before(midnight.AddDate(0, 0, 1)); start = start.Add(time.Hour) {
		hour, err := hourOf(ctx, shelf, start)
		if err != nil {
			return nil, err
		}
		err = s.quoteHour(ctx, hour)
		if _, isMissing := errors.AsType[*market.MissingError](err); isMissing {
			if plan.Missing = append(plan.Missing, start); firstMissing == nil {
				firstMissing = err
			}
			continue
		} else if err != nil {
			return nil, err
		}
		var bids []assess.Bid
		if hour.desk.Scenario.Closed {
			bids = []assess.Bid{}
		}
		catalogue, err := hour.catalogue(ctx, bids)
		if err != nil {
			return nil, err
		}
		hours, plan.Bids = append(hours, hour), append(plan.Bids, hour.bestBid(catalogue))
	}
	if len(hours) == 0 {
		return nil, firstMissing
	}
	if firstMissing != nil {
		plan.Warnings = append(plan.Warnings, fmt.Sprintf("There is no bid for %d of the day's hours. The first: %v.", len(plan.Missing), firstMissing))
	}
	plan.explain(hours)
	return plan, s.saveDay(ctx, shelf.Unscheduled, plan)
}

func (h *pricedHour) bestBid(catalogue *bidding.Catalogue) HourBid {
	prices := h.retail()
	best := HourBid{
		Start: h.start, Prices: Prices{h.quote.EnergyUSDPerMWh, prices.ReserveUSDPerMW()}, PriceSource: h.source,
		Closed: h.desk.Scenario.Closed, Bid: catalogue.Rank(prices)[0],
	}
	if best.ReserveKW > 0 {
		best.OfferUSDPerMW = Figure(bidding.OfferUSDPerMW(float64(best.BreakevenUSDPerMW)))
		return best
	}
	best.OfferUSDPerMW = Figure(math.NaN())
	if offer := catalogue.Cheapest(prices); offer != nil {
		best.Standby = &StandbyBid{offer.EnergyKW, offer.ReserveKW, bidding.OfferUSDPerMW(catalogue.BreakevenUSDPerMW(offer, prices))}
	}
	return best
}

// explain adds up the plan, and says each of its hours' assumptions once.
func (p *DayPlan) explain(hours []*pricedHour) {
	var notes []string
	var bids []Bid
	var forecast []*pricedHour
	for i, hour := range hours {
		p.NetBenefitUSD, bids = p.NetBenefitUSD+float64(p.Bids[i].NetBenefitUSD), append(bids, p.Bids[i].Bid)
		p.Generated = p.Generated || slices.ContainsFunc(hour.quote.Inputs, func(i market.Input) bool { return i.Generated })
		if hour.source == "forecast" {
			forecast = append(forecast, hour)
		}
		for _, note := range slices.Concat(hour.quote.Notes, hour.site.Notes, hour.rules.Notes) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	desk := hours[0].desk
	source := "Prices: as stored, and so known only afterwards."
	if len(forecast) > 0 {
		source = fmt.Sprintf("Prices: not yet stored for %d of the hours, so forecast %s the first of them.",
			len(forecast), describeAge(forecast[0].dataEnd, forecast[0].start, desk.Scenario.Market.Zone))
	}
	if desk.Scenario.Tariff.DemandUSDPerKWMonth > 0 {
		notes = append(notes, demandNote)
	}
	if len(desk.Scenario.Schedule) > 0 {
		p.Assumptions = append(p.Assumptions, "The scenario's schedule changes that building, or closes it, in the hours that it names.")
	}
	p.Rules, p.PriceInputs = hours[0].rules.Name, meanInputs(hours)
	p.Assumptions = slices.Concat([]string{source}, notes, p.Assumptions, describeMethods(desk, bids), historyNotes(desk, hours[0].start, "this day's start"))
	p.Warnings = slices.Concat(p.Warnings, convergenceWarnings(desk, bids), hourWarnings(hours, bids))
}

// hourWarnings gives the warnings of the first hour whose bid has any, and counts the others.
func hourWarnings(hours []*pricedHour, bids []Bid) []string {
	var first string
	count := 0
	for i, hour := range hours {
		if warnings := hour.bidWarnings(bids[i]); len(warnings) > 0 {
			if count++; count == 1 {
				first = hour.start.In(hour.desk.Scenario.Market.Zone).Format("15:04 MST") + ". " + strings.Join(warnings, " ")
			}
		}
	}
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("There are warnings for %d of the day's hours, the first at %s", count, first)}
}

// meanInputs returns each series with its mean over the hours that used it, and its part of all the hours.
func meanInputs(hours []*pricedHour) (means []market.Input) {
	for _, hour := range hours {
		for _, input := range hour.quote.Inputs {
			i := slices.IndexFunc(means, func(m market.Input) bool { return m.Series == input.Series && m.Market == input.Market })
			if i < 0 {
				i, means = len(means), append(means, input)
				means[i].Value, means[i].Coverage = 0, 0
			}
			means[i].Coverage += input.Coverage
			means[i].Value += (input.Value - means[i].Value) * input.Coverage / means[i].Coverage
		}
	}
	for i := range means {
		means[i].Coverage /= float64(len(hours))
	}
	return means
}

func (s *Session) saveDay(ctx context.Context, desk *bidding.Desk, plan *DayPlan) error {
	when := plan.Date
	if plan.Generated {
		when += " (generated data)"
	}
	run, err := s.newRun(kindDay, desk.Scenario, fmt.Sprintf("%s: %d hours, net benefit %.2f $", when, len(plan.Bids), plan.NetBenefitUSD), plan, nil)
	if err != nil {
		return err
	}
	rows := make([]store.RunBid, len(plan.Bids))
	for i, hour := range plan.Bids {
		rows[i] = runBid(hour.Bid, hour.Start, hour.Prices)
	}
	plan.Run, err = s.services.Store.SaveRun(ctx, run, rows)
	return err
}
