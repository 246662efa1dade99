package forecast

import (
	"slices"
	"sort"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

// View is the prices that were published by a gate. It has no way to any others.
type View struct {
	frame *frame
	Gate  time.Time
	// known has the series with a value within the horizon, each cut after its latest.
	known []series
}

// At returns the view that ends at a gate.
func (a *Archive) At(gate time.Time) View {
	view := View{frame: &a.frame, Gate: gate, known: make([]series, 0, len(a.records))}
	gateUnix, oldest := gate.Unix(), max(a.index(gate)-24*a.settings.HorizonDays, 0)
	for _, r := range a.records {
		end := sort.Search(len(r.knownUnix), func(i int) bool { return r.knownUnix[i] > gateUnix })
		for end > oldest && !isValue(r.values[end-1]) {
			end--
		}
		if end > oldest {
			cut := r.series
			cut.values = r.values[:end:end]
			view.known = append(view.known, cut)
		}
	}
	return view
}

// Gates returns the views at which an hour's offer price and its quantity are
// due. Where the only regulation prices seen are day-ahead ones, the bid is for
// that market, and both are due before it closes: nobody bids on a known clearing price.
func (a *Archive) Gates(hour time.Time) (offer, bid View) {
	bid = a.At(hour.Add(-a.gates.Bid))
	if closes := a.gates.DayAheadClose.DayBefore(hour, a.market.Zone); bid.BidsDayAhead() && closes.Before(bid.Gate) {
		bid = a.At(closes)
	}
	if a.gates.Offer != scenario.AtBidGate {
		if due := a.gates.Offer.DayBefore(hour, a.market.Zone); due.Before(bid.Gate) {
			return a.At(due), bid
		}
	}
	return bid, bid
}

// BidsDayAhead reports whether the view has day-ahead regulation prices, and no real-time ones.
func (v View) BidsDayAhead() bool {
	has := func(market string) bool {
		return slices.ContainsFunc(v.known, func(s series) bool { return isReserve(s.key.Series) && s.key.Market == market })
	}
	return has(marketdata.DayAhead) && !has(marketdata.RealTime)
}

// pick returns the series to forecast, which is the real-time one if there is
// one, and the day-ahead series of the same place. Either may be nil.
func (v View) pick(name string) (own, dayAhead *series) {
	if own = v.located(name, marketdata.RealTime); own == nil {
		own = v.located(name, marketdata.DayAhead)
		return own, own
	}
	for i := range v.known {
		if key := v.known[i].key; key.Series == name && key.Market == marketdata.DayAhead && key.Location == own.key.Location {
			dayAhead = &v.known[i]
		}
	}
	return own, dayAhead
}

// located returns the series at the preferred location, or else at the only one in view.
func (v View) located(name, market string) (only *series) {
	count := 0
	for i := range v.known {
		if s := &v.known[i]; s.key.Series == name && s.key.Market == market {
			if s.preferred {
				return s
			}
			only, count = s, count+1
		}
	}
	if count > 1 {
		return nil
	}
	return only
}
