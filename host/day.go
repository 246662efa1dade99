package host

import (
	"cmp"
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
	"github.com/regbid/regbid/host/internal/report"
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
	// NetBenefitUSD is what the bids are expected to gain over the baseline.
	NetBenefitUSD float64 `json:"net_benefit_usd"`
	// DayCash is nil in a run that an early release stored.
	*DayCash
	// Bids has 23, 24 or 25 hours, less those in Missing, which lie in a gap of the stored prices.
	Bids    []HourBid   `json:"bids"`
	Missing []time.Time `json:"missing_hours_utc,omitempty"`
	// Offers are the bids as a provider enters them. They are nil in a run that an early release stored.
	Offers []ProviderOffer `json:"provider_offers,omitempty"`
	Audit
}

// DayCash adds up the money of a day's bids, against the baseline.
type DayCash struct {
	bidding.Cash
	// These are the part that following the energy price makes with no sale.
	FollowingCashUSD    Figure `json:"price_following_cash_usd"`
	FollowingBenefitUSD Figure `json:"price_following_net_benefit_usd"`
}

// HourBid is the best bid of one hour.
type HourBid struct {
	Start time.Time `json:"start_utc"`
	// End is zero in a run that an early release stored.
	End time.Time `json:"end_utc,omitzero"`
	Prices
	// RetailUSDPerMWh is what the owner pays for energy. It is nil in a run that an early release stored, as is OfferedKW.
	RetailUSDPerMWh *float64 `json:"retail_energy_price,omitempty"`
	*SidePrices
	// PriceSource is "stored" or "forecast".
	PriceSource string `json:"price_source"`
	Closed      bool   `json:"closed,omitempty"`
	// OfferedKW is the reserve to offer: the bid's, or else the standby bid's, which is not expected to clear.
	OfferedKW *float64 `json:"offered_kw,omitempty"`
	// OfferUSDPerMW is its break-even price rounded up to a cent. With nothing to offer there is none.
	OfferUSDPerMW Figure `json:"offer_price"`
	// These are the prices of the hour's ProviderOffer. They are nil where up and down have an offer each.
	CapabilityUSDPerMW *float64 `json:"capability_price,omitempty"`
	MileageUSDPerMW    *float64 `json:"mileage_price,omitempty"`
	Bid
	// Standby is there when no reserve pays at these prices, but some would at a higher one.
	Standby *StandbyBid `json:"standby,omitempty"`
}

// StandbyBid is the best bid at the lowest reserve price that pays, which is what the strategy "offered" enters.
type StandbyBid struct {
	EnergyKW      float64 `json:"energy_kw"`
	ReserveKW     float64 `json:"reserve_kw"`
	OfferUSDPerMW float64 `json:"offer_price"`
	// These are set where up and down differ.
	ReserveUpKW   float64 `json:"reserve_up_kw,omitempty"`
	ReserveDownKW float64 `json:"reserve_down_kw,omitempty"`
}

// RankDay gives each hour of a day the bid that Rank puts first, and stores the run.
func (s *Session) RankDay(ctx context.Context, request DayRequest) (*DayPlan, error) {
	sc := request.Scenario.parsed
	studySet, err := s.openStudySet(ctx, sc)
	if err != nil {
		return nil, err
	}
	year, month, date := request.Day.In(sc.Market.Zone).Date()
	midnight := time.Date(year, month, date, 0, 0, 0, 0, sc.Market.Zone)
	plan := &DayPlan{Date: midnight.Format(time.DateOnly), Audit: auditOf(studySet, studySet.Unscheduled, midnight.AddDate(0, 0, 1))}
	var hours []*pricedHour
	var firstMissing error
	for start := midnight.UTC(); start.Before(midnight.AddDate(0, 0, 1)); start = start.Add(time.Hour) {
		hour, err := hourOf(ctx, studySet, start)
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
		if hour.study.Scenario.Closed {
			bids = []assess.Bid{}
		}
		bidSet, err := hour.bidSet(ctx, bids)
		if err != nil {
			return nil, err
		}
		best, offers, err := hour.bestBid(bidSet)
		if err != nil {
			return nil, err
		}
		hours, plan.Bids, plan.Offers = append(hours, hour), append(plan.Bids, best), append(plan.Offers, offers...)
	}
	if len(hours) == 0 {
		return nil, firstMissing
	}
	if firstMissing != nil {
		plan.Warnings = append(plan.Warnings, fmt.Sprintf("There is no bid for %d of the day's hours. The first: %v.", len(plan.Missing), firstMissing))
	}
	plan.explain(hours)
	return plan, s.saveDay(ctx, studySet.Unscheduled, plan)
}

func (h *pricedHour) bestBid(bidSet *bidding.BidSet) (HourBid, []ProviderOffer, error) {
	prices := h.retail()
	refined, err := bidSet.Refined(prices)
	if err != nil {
		return HourBid{}, nil, err
	}
	best := HourBid{
		Start: h.start, End: h.start.Add(time.Hour), Prices: Prices{h.quote.EnergyUSDPerMWh, prices.ReserveUSDPerMW()}, PriceSource: h.source,
		SidePrices: h.sidePrices(), Closed: h.study.Scenario.Closed, Bid: refined.Rank(prices)[0],
	}
	best.RetailUSDPerMWh, best.OfferedKW, best.OfferUSDPerMW = &prices.EnergyUSDPerMWh, new(best.ReserveKW), Figure(math.NaN())
	entered := best.Bid
	if best.ReserveKW > 0 {
		best.OfferUSDPerMW = Figure(bidding.OfferUSDPerMW(float64(best.BreakevenUSDPerMW)))
	} else if first := bidSet.Cheapest(prices); first != nil {
		usdPerMW := bidding.OfferUSDPerMW(bidSet.BreakevenUSDPerMW(first, prices))
		offer, _, _ := bidSet.Best(prices.WithReserveAt(usdPerMW))
		offer = cmp.Or(offer, first)
		entered = bidSet.Result(offer, prices.WithReserveAt(usdPerMW))
		if best.Standby = (&StandbyBid{EnergyKW: offer.EnergyKW, ReserveKW: offer.ReserveKW, OfferUSDPerMW: usdPerMW}); offer.Lean != 0 {
			best.Standby.ReserveUpKW, best.Standby.ReserveDownKW = offer.Sides()
		}
		best.OfferedKW, best.OfferUSDPerMW = new(offer.ReserveKW), Figure(usdPerMW)
	}
	offers := h.providerOffers(entered, float64(best.OfferUSDPerMW))
	if len(offers) == 1 {
		best.CapabilityUSDPerMW, best.MileageUSDPerMW = new(offers[0].CapabilityUSDPerMW), new(offers[0].MileageUSDPerMW)
	}
	return best, offers, bidSet.Err()
}

// explain adds up the plan, and says each of its hours' assumptions once.
func (p *DayPlan) explain(hours []*pricedHour) {
	var notes []string
	var bids []Bid
	var forecast []*pricedHour
	p.DayCash = new(DayCash)
	for i, hour := range hours {
		bid := p.Bids[i].Bid
		p.NetBenefitUSD, p.Cash, bids = p.NetBenefitUSD+float64(bid.NetBenefitUSD), bidding.AddCash(p.Cash, bid.Cash), append(bids, bid)
		p.FollowingCashUSD, p.FollowingBenefitUSD = p.FollowingCashUSD+bid.FollowingCashUSD, p.FollowingBenefitUSD+bid.FollowingBenefitUSD
		p.Generated = p.Generated || slices.ContainsFunc(hour.quote.Inputs, func(i market.Input) bool { return i.Generated })
		if hour.source == "forecast" {
			forecast = append(forecast, hour)
		}
		for _, note := range slices.Concat(hour.quote.Notes, hour.site.Notes, hour.rules.Notes, hour.searchNotes) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	study := hours[0].study
	source := "Prices: as stored, and so known only afterwards."
	if len(forecast) > 0 {
		source = fmt.Sprintf("Prices: not yet stored for %d of the hours, so forecast %s the first of them.",
			len(forecast), describeAge(forecast[0].dataEnd, forecast[0].start, study.Scenario.Market.Zone))
	}
	if study.Scenario.Tariff.DemandUSDPerKWMonth > 0 {
		notes = append(notes, demandNote)
	}
	if hours[0].dividesByScore() {
		notes = append(notes, pjmOfferNote)
	}
	if len(study.Scenario.Schedule) > 0 {
		p.Assumptions = append(p.Assumptions, "The scenario's schedule changes that building, or closes it, in the hours that it names.")
	}
	p.Rules, p.PriceInputs = hours[0].rules.Name, meanInputs(hours)
	p.Assumptions = slices.Concat([]string{source}, notes, p.Assumptions, describeMethods(study, bids), historyNotes(study, hours[0].start, "this day's start"))
	p.Warnings = slices.Concat(p.Warnings, convergenceWarnings(study, bids), hourWarnings(hours, bids))
}

// hourWarnings gives the warnings of the first hour whose bid has any, and counts the others.
func hourWarnings(hours []*pricedHour, bids []Bid) []string {
	var first string
	count := 0
	for i, hour := range hours {
		if warnings := hour.bidWarnings(bids[i]); len(warnings) > 0 {
			if count++; count == 1 {
				first = hour.start.In(hour.study.Scenario.Market.Zone).Format("15:04 MST") + ". " + strings.Join(warnings, " ")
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

func (s *Session) saveDay(ctx context.Context, study *bidding.Study, plan *DayPlan) error {
	when := plan.Date
	if plan.Generated {
		when += " (generated data)"
	}
	summary := fmt.Sprintf("%s: %d hours, %s", when, len(plan.Bids), report.MoneySummary(plan.CashUSD, Figure(plan.NetBenefitUSD)))
	run, err := s.newRun(kindDay, study.Scenario, summary, plan, nil)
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
