package host

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/host/internal/trace"
)

// Bid is a bid settled at an hour's prices, as `regbid rank --format json` prints it.
type Bid = bidding.Result

// Figure is a number that may not be known. Then it is NaN, and null in JSON.
type Figure = bidding.Figure

// RankRequest names an hour or its prices. With neither, the example's prices are assumed.
type RankRequest struct {
	Scenario Scenario
	// Hour is the start of an hour with stored prices.
	Hour   time.Time
	Prices *Prices
	// Unsaved leaves no run in the store, for trying many prices. Assessments are kept all the same.
	Unsaved bool
	// UpUSDPerMW, if not nil, is the part of the given reserve price that is paid for up. The rest is for down.
	UpUSDPerMW *float64
}

// SidePrices are the capacity prices of up and down, where each has its own.
type SidePrices struct {
	UpUSDPerMW   float64 `json:"reserve_up_price"`
	DownUSDPerMW float64 `json:"reserve_down_price"`
}

// BidRequest names one bid.
type BidRequest struct {
	RankRequest
	EnergyKW, ReserveKW float64
	// UpKW, if not nil, is sold up, and twice ReserveKW less that down. So ReserveKW is the mean of the two.
	UpKW *float64
	// Penalty, if not zero, takes the place of the scenario's.
	Penalty float64
	// Trace, if not nil, gets every step of the hours that Evaluate assesses, as CSV.
	Trace io.Writer
}

// Ranking is the result of Rank or Evaluate.
type Ranking struct {
	Run int64 `json:"run"`
	// Hour is zero when the prices were given.
	Hour time.Time `json:"hour_utc,omitzero"`
	Prices
	// RetailUSDPerMWh is what the owner pays for energy. It is nil in a run that an early release stored.
	RetailUSDPerMWh *float64 `json:"retail_energy_price,omitempty"`
	*SidePrices
	// PriceSource is "stored", "forecast", "given" or "example".
	PriceSource string `json:"price_source"`
	Rules       string `json:"rules"`
	// Bids has the eligible first, by rising expected cost.
	Bids []Bid `json:"bids"`
	Audit
}

// Rank ranks the scenario's bids and the baseline for one hour, and stores the run.
func (s *Session) Rank(ctx context.Context, request RankRequest) (*Ranking, error) {
	hour, err := s.openHour(ctx, request)
	if err != nil {
		return nil, err
	}
	bidSet, err := hour.bidSet(ctx, nil)
	if err == nil {
		bidSet, err = bidSet.Refined(hour.retail())
	}
	if err != nil {
		return nil, err
	}
	ranking := hour.ranking(bidSet.Rank(hour.retail()))
	if request.Unsaved {
		return ranking, nil
	}
	return ranking, s.saveRanking(ctx, kindRank, hour, ranking, rankingDetail{Prices: hour.retail(), BidSet: bidSet.Snapshot()})
}

// Evaluate settles one bid, and stores the run.
func (s *Session) Evaluate(ctx context.Context, request BidRequest) (*Ranking, error) {
	hour, bidSet, bid, err := s.openBid(ctx, request)
	if err != nil {
		return nil, err
	}
	detail := rankingDetail{Prices: hour.retail(), BidSet: bidSet.Snapshot()}
	if offer := bidSet.Offers[0]; len(offer.Rungs) > 0 {
		if detail.SampleHours, err = bidSet.SampleHours(ctx, offer.Bid, float64(bid.Penalty)); err != nil {
			return nil, err
		}
	}
	if request.Trace != nil {
		if err := writeTrace(ctx, request.Trace, bidSet, bid, hour.start); err != nil {
			return nil, err
		}
	}
	ranking := hour.ranking([]Bid{bid})
	if request.Unsaved {
		return ranking, nil
	}
	return ranking, s.saveRanking(ctx, kindEvaluate, hour, ranking, detail)
}

// writeTrace dates simulated hours from a start, unless that is zero. A replay keeps its own dates.
func writeTrace(ctx context.Context, w io.Writer, bidSet *bidding.BidSet, bid Bid, start time.Time) error {
	offer := bidSet.Offers[0]
	if len(offer.Rungs) == 0 {
		return fmt.Errorf("the bid has no steps to trace: %s", cmp.Or(offer.Reason, "it sells no reserve"))
	}
	out := trace.New(w, bidSet.Assessor.Building, offer.Lean != 0)
	var shift *time.Duration
	if a := bidSet.Assessor; start.IsZero() || a.Signal.IsReplay() && a.Building.CycleHours == 0 {
		shift = new(time.Duration)
	}
	err := bidSet.Assessor.Watch(ctx, offer.Bid, float64(bid.Penalty), func(played *building.Hour) bool {
		hour := *played
		shift = cmp.Or(shift, new(start.Sub(hour.Time)))
		hour.Time = hour.Time.Add(*shift)
		out.Hour(&hour, hour.Order.EnergyKW)
		return true
	})
	return cmp.Or(err, out.Flush())
}

// isBid reports whether two powers can be a bid. Energy may be below zero, as a battery gives power.
func isBid(energyKW, reserveKW float64) bool {
	return math.Abs(energyKW) <= scenario.MaxKW && reserveKW >= 0 && reserveKW <= scenario.MaxKW
}

const bidLimits = "each must be a number within the limit of %.0f, and reserve not negative"

// Validate refuses a reserve or penalty that is negative, and any figure that is absurd or not a number.
func (r BidRequest) Validate() error {
	if !isBid(r.EnergyKW, r.ReserveKW) {
		return fmt.Errorf("the bid is %v kW of energy and %v kW of reserve; "+bidLimits,
			r.EnergyKW, r.ReserveKW, scenario.MaxKW)
	}
	if r.UpKW != nil && !(*r.UpKW >= 0 && *r.UpKW <= 2*r.ReserveKW) {
		return fmt.Errorf("the bid is %v kW up and %v kW down; neither may be negative", *r.UpKW, 2*r.ReserveKW-*r.UpKW)
	}
	if r.Penalty != 0 && !(r.Penalty >= scenario.MinPenalty && r.Penalty <= scenario.MaxPenalty) {
		return fmt.Errorf("the penalty is %v, but must be a number from %g to %g", r.Penalty, scenario.MinPenalty, scenario.MaxPenalty)
	}
	return r.RankRequest.Validate()
}

func (s *Session) openBid(ctx context.Context, request BidRequest) (*pricedHour, *bidding.BidSet, Bid, error) {
	if err := request.Validate(); err != nil {
		return nil, nil, Bid{}, err
	}
	bid, changed := assess.Bid{EnergyKW: request.EnergyKW, ReserveKW: request.ReserveKW}, *request.Scenario.parsed
	if request.UpKW != nil {
		_, bid.Lean = signal.LeanOf(*request.UpKW, 2*request.ReserveKW-*request.UpKW)
	}
	changed.Bids.Penalty, changed.Bids.Separate = cmp.Or(request.Penalty, changed.Bids.Penalty), changed.Bids.Separate || bid.Lean != 0
	request.Scenario.parsed = &changed
	hour, err := s.openHour(ctx, request.RankRequest)
	if err != nil {
		return nil, nil, Bid{}, err
	}
	bidSet, err := hour.bidSet(ctx, []assess.Bid{bid})
	if err != nil {
		return nil, nil, Bid{}, err
	}
	return hour, bidSet, bidSet.Result(&bidSet.Offers[0], hour.retail()), nil
}
