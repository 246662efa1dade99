package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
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
	case r.Prices != nil:
		return r.Prices.parts().Validate()
	}
	return nil
}

// pricedHour is a scenario made ready for one hour.
type pricedHour struct {
	start  time.Time
	desk   *bidding.Desk
	rules  market.Rules
	quote  market.Quote
	source string
	// dataEnd is where the prices behind a forecast end.
	dataEnd time.Time
}

func (s *Session) openHour(ctx context.Context, request RankRequest) (*pricedHour, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	sc := request.Scenario.parsed
	if _, err := building.CheckSchedule(ctx, s.services.Plugins, sc); err != nil {
		return nil, err
	}
	if !request.Hour.IsZero() {
		sc = sc.In(sc.SlotAt(request.Hour))
	}
	desk, err := bidding.Open(ctx, s.services, sc)
	if err != nil {
		return nil, err
	}
	hour := &pricedHour{start: request.Hour.UTC(), desk: desk, rules: market.RulesAt(sc.Market, request.Hour)}
	switch {
	case request.Prices != nil:
		hour.source, hour.quote.Prices = "given", request.Prices.parts()
		hour.quote.Notes = []string{"Prices: as given. The reserve price is taken to include mileage."}
	case request.Hour.IsZero():
		hour.source, hour.quote.Prices = "example", Prices{scenario.ExampleEnergyUSDPerMWh, scenario.ExampleReserveUSDPerMW}.parts()
		hour.quote.Notes = []string{"Prices: made up for the example. Give --hour, or --energy-price and --reserve-price."}
	default:
		err = s.quoteHour(ctx, hour)
	}
	return hour, err
}

// quoteHour takes the stored prices, or for a coming hour a forecast.
func (s *Session) quoteHour(ctx context.Context, hour *pricedHour) error {
	db := s.services.Store
	book, err := market.OpenBook(ctx, db, hour.desk.Scenario.Market, hour.start, hour.start.Add(time.Hour))
	if err != nil {
		return err
	}
	if hour.quote, err = book.Quote(hour.start, hour.desk.Signal.MileagePerHour); err != nil {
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

// notes says where the hour's prices came from, and what the schedule makes of it.
func (h *pricedHour) notes() (notes []string) {
	sc := h.desk.Scenario
	switch h.source {
	case "stored":
		notes = append(notes, "Prices: as stored, and so known only afterwards: "+describeInputs(h.quote.Inputs)+".")
	case "forecast":
		notes = append(notes, fmt.Sprintf("Prices: not yet stored for this hour, so forecast %s it: %s.",
			describeAge(h.dataEnd, h.start, sc.Market.Zone), describeInputs(h.quote.Inputs)))
	}
	notes = append(notes, h.quote.Notes...)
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
		PriceSource: h.source, Rules: h.rules.Name, Bids: bids, Audit: auditOf(h.desk),
	}
	ranking.PriceInputs = h.quote.Inputs
	ranking.Generated = ranking.Generated || slices.ContainsFunc(h.quote.Inputs, func(i market.Input) bool { return i.Generated })
	ranking.Assumptions = slices.Concat(h.notes(), h.rules.Notes, ranking.Assumptions, describeMethods(h.desk, bids), historyNotes(h.desk, h.start, "this hour"))
	ranking.Warnings = slices.Concat(ranking.Warnings, convergenceWarnings(h.desk, bids), h.bidWarnings(bids[0]))
	return ranking
}

func (h *pricedHour) bidWarnings(bid Bid) []string {
	return slices.Concat(comfortWarnings(bid), freeEnergyWarnings(h.rules, bid, h.quote.EnergyUSDPerMWh))
}
