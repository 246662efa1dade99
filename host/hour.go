package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

// Prices are an hour's.
type Prices struct {
	EnergyUSDPerMWh float64 `json:"energy_price"`
	// ReserveUSDPerMW is the whole price of reserve for the hour, mileage included.
	ReserveUSDPerMW float64 `json:"reserve_price"`
}

func (p Prices) parts() market.Prices {
	return market.Prices{EnergyUSDPerMWh: p.EnergyUSDPerMWh, CapacityUSDPerMW: p.ReserveUSDPerMW}
}

// Validate refuses a request with both an hour and prices, part of an hour, or a price that is no number.
func (r RankRequest) Validate() error {
	switch {
	case r.Prices != nil && !r.Hour.IsZero():
		return errors.New("give an hour or its prices, not both")
	case !r.Hour.Truncate(time.Hour).Equal(r.Hour):
		return fmt.Errorf("bids are for whole hours, and %s is not the start of one", r.Hour.In(r.Scenario.Zone()).Format("15:04:05"))
	case r.Prices == nil && r.UpUSDPerMW != nil:
		return errors.New("the price of up is a part of the given reserve price; give that too")
	case r.Prices != nil:
		return r.given().Validate()
	}
	return nil
}

// given returns the request's prices, or else the example's. A scenario that sells up and down apart has a price for each.
func (r RankRequest) given() market.Prices {
	prices := cmp.Or(r.Prices, &Prices{scenario.ExampleEnergyUSDPerMWh, scenario.ExampleReserveUSDPerMW}).parts()
	if prices.Apart = r.UpUSDPerMW != nil || r.Scenario.parsed != nil && r.Scenario.parsed.Bids.Separate; r.UpUSDPerMW != nil {
		prices.TiltUSDPerMW = 2**r.UpUSDPerMW - prices.CapacityUSDPerMW
	}
	return prices
}

func (h *pricedHour) sidePrices() *SidePrices {
	if !h.quote.Apart {
		return nil
	}
	up, down := h.quote.Sides()
	return &SidePrices{up, down}
}

// pricedHour is a scenario made ready for one hour.
type pricedHour struct {
	start    time.Time
	studySet *bidding.StudySet
	study    *bidding.Study
	rules    market.Rules
	quote    market.Quote
	source   string
	// site is as expected at the gate, and its Notes say how.
	site bidding.SiteHour
	// dataEnd is where the prices behind a forecast end.
	dataEnd time.Time
	// searchNotes say how the candidates were assessed, once they are.
	searchNotes []string
}

// retail returns the hour's prices with the owner's price of energy.
func (h *pricedHour) retail() market.Prices {
	return h.quote.Retail(h.study.Scenario.TariffAt(h.start))
}

func (s *Session) openStudySet(ctx context.Context, sc *scenario.Scenario) (*bidding.StudySet, error) {
	site, err := bidding.OpenSite(ctx, s.services.Store, sc)
	if err != nil {
		return nil, err
	}
	if _, err := building.CheckSchedule(ctx, s.services.Plugins, sc.Under(site.Typical())); err != nil {
		return nil, err
	}
	return bidding.OpenStudySet(ctx, s.services, sc, site)
}

func (s *Session) openHour(ctx context.Context, request RankRequest) (*pricedHour, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	studySet, err := s.openStudySet(ctx, request.Scenario.parsed)
	if err != nil {
		return nil, err
	}
	hour, err := hourOf(ctx, studySet, request.Hour.UTC())
	if err != nil {
		return nil, err
	}
	switch {
	case request.Prices != nil:
		hour.source, hour.quote.Prices = "given", request.given()
		hour.quote.Notes = []string{"Prices: as given. The reserve price is taken to include mileage."}
	case request.Hour.IsZero():
		hour.source, hour.quote.Prices = "example", request.given()
		hour.quote.Notes = []string{"Prices: made up for the example. Give --hour, or --energy-price and --reserve-price."}
	default:
		return hour, s.quoteHour(ctx, hour)
	}
	if hour.quote.Apart && request.UpUSDPerMW == nil {
		hour.quote.Notes = append(hour.quote.Notes, "Up and down are each paid half of the reserve price; --up-price and --down-price give their own.")
	}
	return hour, err
}

// hourOf makes the building of an hour, or of no particular one for the zero time.
func hourOf(ctx context.Context, studySet *bidding.StudySet, start time.Time) (h *pricedHour, err error) {
	h = &pricedHour{start: start, studySet: studySet, rules: market.RulesAt(studySet.Unscheduled.Scenario.Market, start)}
	if start.IsZero() {
		var note string
		h.site = studySet.Site.Undated(studySet.Needs)
		if h.study, note, err = studySet.Undated(ctx, h.rules); note != "" {
			h.site.Notes = append(h.site.Notes, note)
		}
		return h, err
	}
	if h.site, err = studySet.Site.Coming(start, h.gate(), studySet.Needs); err != nil {
		return nil, err
	}
	h.study, err = studySet.Study(ctx, start, h.site.Conditions)
	return h, err
}

func (h *pricedHour) gate() time.Time { return h.start.Add(-h.studySet.Unscheduled.Scenario.Gates.Bid) }

// bidSet assesses some bids, or all the candidates for nil, and weighs the demand charge.
func (h *pricedHour) bidSet(ctx context.Context, bids []assess.Bid) (*bidding.BidSet, error) {
	h.rules = market.RulesAt(h.study.Scenario.Market, h.start).At(h.quote.Prices, h.study.Scenario.Bids.Separate)
	hasDemand := h.study.Scenario.Tariff.DemandUSDPerKWMonth > 0
	var all *bidding.BidSet
	var err error
	if bids == nil || hasDemand {
		if all, err = h.studySet.Candidates(ctx, h.study, h.rules); err != nil {
			return nil, err
		}
	}
	if hasDemand {
		// Whether a higher peak pays depends on all the bids that could use it.
		if all, err = h.weighDemand(ctx, all); err != nil {
			return nil, err
		}
	}
	if bids == nil {
		h.searchNotes = all.Notes()
		return all, nil
	}
	some, err := h.study.BidSet(ctx, h.rules, bids)
	if err == nil && hasDemand {
		some.Peak = all.Peak
	}
	return some, err
}

func (h *pricedHour) weighDemand(ctx context.Context, bidSet *bidding.BidSet) (*bidding.BidSet, error) {
	sc, ordinary := h.study.Scenario, h.retail()
	view, err := h.studySet.PeakView(ctx, bidding.PeakRequest{
		Study: h.study, Rules: h.rules, Hour: h.start, Gate: h.gate(), Expected: h.site, BaselineKW: bidSet.Baseline(ordinary.EnergyUSDPerMWh).LoadKW,
	})
	if err != nil {
		return nil, err
	}
	if !h.start.IsZero() {
		archive, err := forecast.Load(ctx, h.study.Store, sc, h.start, h.start.Add(time.Hour))
		if err != nil {
			return nil, err
		}
		if mean, err := archive.At(h.gate()).Mean(h.start, h.study.Signal.MileagePerHour, 1); err == nil {
			ordinary = mean.Retail(sc.TariffAt(h.start))
		}
	}
	weighed := bidSet.Weighing(view, ordinary)
	return weighed, weighed.Err()
}

// quoteHour takes the stored prices, or for a coming hour a forecast.
func (s *Session) quoteHour(ctx context.Context, hour *pricedHour) error {
	db := s.services.Store
	book, err := market.OpenBook(ctx, db, hour.study.Scenario.Market, hour.start, hour.start.Add(time.Hour))
	if err != nil {
		return err
	}
	if hour.quote, err = book.Quote(hour.start, hour.study.Signal.MileagePerHour); err != nil {
		return s.quoteComing(ctx, hour, book, err)
	}
	hour.source = "stored"
	return nil
}

func describeInputs(inputs []market.Input) string {
	var parts []string
	for _, input := range inputs {
		key := marketdata.SeriesKey{ISO: input.ISO, Market: input.Market, Series: input.Series, Location: input.Location}
		part := fmt.Sprintf("%s %.2f", key, input.Value)
		if input.Coverage < 1 {
			part += fmt.Sprintf(" (%.0f of 60 minutes)", 60*input.Coverage)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

const demandNote = "The change in the demand charge is an expectation: that of passing the month's peak, plus this hour's part of " +
	"any higher peak that pays over the rest of the month. It knows of no peak that your earlier bids have set."

// notes says where the hour's prices came from, and what the schedule makes of it.
func (h *pricedHour) notes() (notes []string) {
	sc := h.study.Scenario
	switch h.source {
	case "stored":
		notes = append(notes, "Prices: as stored, and so known only afterwards: "+describeInputs(h.quote.Inputs)+".")
	case "forecast":
		notes = append(notes, fmt.Sprintf("Prices: not yet stored for this hour, so forecast %s it: %s.",
			describeAge(h.dataEnd, h.start, sc.Market.Zone), describeInputs(h.quote.Inputs)))
	}
	notes = slices.Concat(notes, h.quote.Notes, h.site.Notes)
	if h.studySet.Needs.Meter && !h.start.IsZero() {
		notes = append(notes, fmt.Sprintf("The site is forecast to draw %.0f kW, with a standard error of %.0f kW.", h.site.SiteKW, h.site.ErrorKW))
	}
	if h.studySet.Needs.Weather && !h.start.IsZero() {
		notes = append(notes, fmt.Sprintf("It is %.1f °C outdoors.", h.site.OutdoorC))
	}
	if sc.Tariff.DemandUSDPerKWMonth > 0 {
		notes = append(notes, demandNote)
	}
	if stale := h.study.StaleSignal(market.PJMRedesign); stale != "" && h.start.IsZero() && h.rules.Name == "pjm-2025" {
		notes = append(notes, stale)
	}
	if len(sc.Schedule) == 0 {
		return notes
	}
	if h.start.IsZero() {
		return append(notes, "Schedule: no hour was given, so the unscheduled building is used.")
	}
	return append(notes, sc.SlotAt(h.start).Describe())
}

func (h *pricedHour) ranking(bids []Bid) *Ranking {
	ranking := &Ranking{
		Hour: h.start, Prices: Prices{h.quote.EnergyUSDPerMWh, h.quote.ReserveUSDPerMW()},
		PriceSource: h.source, Rules: h.rules.Name, Bids: bids, Audit: auditOf(h.studySet, h.study, h.start),
		RetailUSDPerMWh: new(h.retail().EnergyUSDPerMWh), SidePrices: h.sidePrices(),
	}
	ranking.PriceInputs = h.quote.Inputs
	ranking.Generated = ranking.Generated || slices.ContainsFunc(h.quote.Inputs, func(i market.Input) bool { return i.Generated })
	ranking.Assumptions = slices.Concat(h.notes(), h.rules.Notes, ranking.Assumptions, describeMethods(h.study, bids), h.searchNotes,
		historyNotes(h.study, h.start, "this hour"))
	ranking.Warnings = slices.Concat(ranking.Warnings, convergenceWarnings(h.study, bids), h.bidWarnings(bids[0]))
	return ranking
}

func (h *pricedHour) bidWarnings(bid Bid) []string {
	price := h.retail().EnergyUSDPerMWh
	warnings := slices.Concat(comfortWarnings(bid), freeEnergyWarnings(h.rules, bid, price), baselineWarnings(h.study, bid, price))
	if stale := h.study.StaleSignal(h.start); stale != "" {
		warnings = append(warnings, stale)
	}
	return warnings
}
