package response

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/marketdata"
)

const (
	samplesPerHour = hourMS / sampleMS
	// fewestSamples is five minutes, one window of PJM's 2012 score.
	fewestSamples = 30
)

// Request is a record to score.
type Request struct {
	marketdata.Telemetry
	Market scenario.Market
	// EnergyKW and ReserveKW, if not nil, take the place of the record's columns.
	EnergyKW, ReserveKW *float64
	// UpKW, if not nil, goes with ReserveKW. It is sold up, and twice the reserve less that down.
	UpKW *float64
	// Hold is the longest time between two values that is no gap, or 0 to go by their usual spacing.
	Hold time.Duration
	// Zone is that of the times in messages.
	Zone *time.Location
}

// Result is a record's score.
type Result struct {
	// Score is the mean of the intervals', each weighted by its scored time.
	Score     float64 `json:"score"`
	MinScore  float64 `json:"min_score"`
	Qualifies bool    `json:"qualifies"`
	// Rules names the rule sets that were used, in order of time.
	Rules string `json:"rules"`
	// DelaySeconds and LagSeconds are nil if none describe the load.
	DelaySeconds *float64 `json:"delay_seconds"`
	LagSeconds   *float64 `json:"lag_seconds"`
	// Gain is the part of a request that the fitted load delivers, and Explained the part of the load's variance that the fit explains.
	Gain      *float64 `json:"gain"`
	Explained *float64 `json:"explained_share"`

	ScoredHours float64    `json:"scored_hours"`
	Intervals   []Interval `json:"intervals"`
	// Unscored are the intervals with reserve, between the first row and the last, that have too few samples.
	Unscored []Unscored `json:"unscored"`
}

// Interval is a span that gets one score. Its other figures are means over the scored samples.
type Interval struct {
	Start time.Time `json:"start_utc"`
	End   time.Time `json:"end_utc"`
	Score float64   `json:"score"`
	// Coverage is the part of its samples that have a signal, a load and reserve.
	Coverage float64 `json:"coverage"`
	// PaidShare is the part of the capacity credit that the score earns.
	PaidShare float64 `json:"paid_share"`
	EnergyKW  float64 `json:"energy_kw"`
	ReserveKW float64 `json:"reserve_kw"`
	// Where up and down differ, ReserveKW is their mean.
	ReserveUpKW     float64 `json:"reserve_up_kw"`
	ReserveDownKW   float64 `json:"reserve_down_kw"`
	MeanLoadKW      float64 `json:"mean_load_kw"`
	TrackingErrorKW float64 `json:"tracking_error_kw"`
	// BiasKW is the load less its target.
	BiasKW float64 `json:"bias_kw"`
	Rules  string  `json:"rules"`
}

// Unscored is one or more intervals on end.
type Unscored struct {
	Start time.Time `json:"start_utc"`
	End   time.Time `json:"end_utc"`
}

// Apart reports whether any of some intervals sells up and down in different amounts.
func Apart(intervals []Interval) bool {
	return slices.ContainsFunc(intervals, func(x Interval) bool { return x.ReserveUpKW != x.ReserveDownKW })
}

func (x Interval) scoredHours() float64 { return x.Coverage * x.End.Sub(x.Start).Hours() }

// meanOf weights a figure of each interval by its scored time.
func meanOf(intervals []Interval, figure func(Interval) float64) (mean, hours float64) {
	for _, x := range intervals {
		mean, hours = mean+x.scoredHours()*figure(x), hours+x.scoredHours()
	}
	return mean / hours, hours
}

// Outcome is a result, with what a reader is told and shown of it.
type Outcome struct {
	Result
	Assumptions, Warnings []string
	Excerpts              []Excerpt
}

// Score scores each interval of the clock that the record covers, and fits it.
func Score(ctx context.Context, request Request) (*Outcome, error) {
	s := &scoring{record: record{Request: request}}
	if err := s.checkBid(); err != nil {
		return nil, err
	}
	var err error
	if s.signal, err = newColumn("signal", s.Samples, s.Hold, func(x *marketdata.TelemetrySample) float64 { return x.Signal }); err != nil {
		return nil, err
	}
	if s.load, err = newColumn("load", s.Samples, s.Hold, func(x *marketdata.TelemetrySample) float64 { return x.LoadKW }); err != nil {
		return nil, err
	}
	s.Unscored = []Unscored{}
	firstMS, lastMS := s.Samples[0].UnixMS, s.Samples[len(s.Samples)-1].UnixMS
	for startMS := firstMS - firstMS%hourMS; startMS <= lastMS; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.scoreHour(s.hourAt(startMS), lastMS)
		if startMS += hourMS; startMS <= lastMS {
			// A stray date may lie years from the rest.
			nextMS := s.Samples[firstFrom(s.Samples, startMS-max(s.signal.holdMS, s.signal.stepMS))].UnixMS
			if resumeMS := nextMS - nextMS%hourMS; resumeMS > startMS {
				s.passOver(startMS, resumeMS)
				startMS = resumeMS
			}
		}
	}
	if err := s.checkScored(); err != nil {
		return nil, err
	}
	s.Result.Score, s.ScoredHours = meanOf(s.Intervals, func(x Interval) float64 { return x.Score })
	s.MinScore = s.Market.MinScore
	s.Qualifies = s.Result.Score >= s.MinScore
	fitted, err := s.fit(ctx)
	if err != nil {
		return nil, err
	}
	s.explain(fitted)
	s.Excerpts = s.excerpts(fitted)
	return &s.Outcome, nil
}

type scoring struct {
	record
	Outcome
	scorer market.Scorer
	// ruleSets are those that were used.
	ruleSets []market.Rules
	// idleSamples have no reserve.
	idleSamples     int
	bidMovesInHours bool
}

func (s *scoring) checkBid() error {
	noEnergy, noReserve := s.EnergyKW == nil, s.ReserveKW == nil
	for _, bid := range s.Bids {
		noEnergy, noReserve = noEnergy && math.IsNaN(bid.EnergyKW), noReserve && math.IsNaN(bid.ReserveKW)
	}
	if noEnergy || noReserve {
		return ErrNoBid
	}
	return nil
}

// ErrNoBid says that neither the request nor the record has the bid.
var ErrNoBid = errors.New("score needs --energy-kw and --reserve-kw, unless the file has the columns energy_kw and reserve_kw")

func (s *scoring) checkScored() error {
	const largest = 1.1 // Published signals pass ±1 by a few per cent.
	switch {
	case s.largestSignal > largest:
		return fmt.Errorf("the signal asks for up to %.3g times the reserve: check --reserve-kw, or give the value of a full request with --scale", s.largestSignal)
	case len(s.Intervals) > 0:
		return nil
	case s.idleSamples > 0 && len(s.Unscored) == 0:
		return errors.New("no reserve is sold in it, so there is nothing to score")
	}
	return fmt.Errorf("no interval has the 5 minutes of signal and load that a score needs, from %s to %s; "+
		"values more than %v apart count as a gap, which --hold-seconds changes",
		s.local(s.Samples[0].UnixMS), s.local(s.Samples[len(s.Samples)-1].UnixMS), duration(min(s.signal.holdMS, s.load.holdMS)))
}

// hour is an hour of the clock at its scored instants, and what the score reads after it.
type hour struct {
	startMS int64
	rules   market.Rules
	// request and response are in units of the reserve, and NaN in a gap or where there is none.
	request, response           []float64
	loadKW, energyKW, reserveKW []float64
}

func (s *scoring) hourAt(startMS int64) hour {
	at := time.UnixMilli(startMS)
	if s.isUndated() {
		at = time.Time{}
	}
	h := hour{startMS: startMS, rules: market.RulesAt(s.Market, at)}
	requests := samplesPerHour + h.rules.LookAheadSeconds()/market.SampleSeconds
	responses := requests
	if s.hasHourlyBids() {
		// As in a backtest, no hour's score depends on the next one's bid.
		requests, responses = samplesPerHour, samplesPerHour+1
	}
	published := s.signal.sample(startMS, requests)
	h.loadKW = s.load.sample(startMS, responses)
	for i, loadKW := range h.loadKW {
		bidMS := startMS + int64(min(i, samplesPerHour-1))*sampleMS
		energyKW, reserveKW := s.bidAt(bidMS)
		h.energyKW, h.reserveKW = append(h.energyKW, energyKW), append(h.reserveKW, reserveKW)
		request, response := math.NaN(), math.NaN()
		if reserveKW > 0 {
			request, response = s.asLoadSees(published[min(i, requests-1)], bidMS, reserveKW), (loadKW-energyKW)*(1/reserveKW)
		}
		if h.response = append(h.response, response); i < requests {
			h.request = append(h.request, request)
		}
	}
	return h
}

// isUndated recognises the trace of an evaluation at given prices, whose hours stand in a year before any was scored.
func (s *scoring) isUndated() bool {
	const firstScoredYear = 2012
	return s.hasHourlyBids() && time.UnixMilli(s.Samples[0].UnixMS).UTC().Year() < firstScoredYear
}

func (s *scoring) hasHourlyBids() bool { return len(s.Bids) > 0 }

func (s *scoring) scoreHour(h hour, lastMS int64) {
	s.scorer.Terms = h.rules.Terms
	samples := h.rules.IntervalSeconds / market.SampleSeconds
	for first := 0; first < samplesPerHour; first += samples {
		startMS, endMS := h.startMS+int64(first)*sampleMS, h.startMS+int64(first+samples)*sampleMS
		x := Interval{Start: time.UnixMilli(startMS).UTC(), End: time.UnixMilli(endMS).UTC(), Rules: h.rules.Name}
		present, owed := 0, 0
		for i := first; i < first+samples; i++ {
			if atMS := h.startMS + int64(i)*sampleMS; atMS >= s.Samples[0].UnixMS && atMS <= lastMS {
				if owed++; h.reserveKW[i] == 0 {
					owed, s.idleSamples = owed-1, s.idleSamples+1
				}
			}
			errorKW := (h.response[i] - h.request[i]) * h.reserveKW[i]
			if math.IsNaN(errorKW) {
				continue
			}
			present++
			s.bidMovesInHours = s.bidMovesInHours || h.reserveKW[i] != h.reserveKW[max(i-1, first)] && h.reserveKW[i-1] != 0
			// A running mean keeps a constant exact.
			add := func(mean *float64, value float64) { *mean += (value - *mean) / float64(present) }
			add(&x.EnergyKW, h.energyKW[i])
			add(&x.ReserveKW, h.reserveKW[i])
			upKW, downKW := s.sidesAt(h.startMS+int64(i)*sampleMS, h.reserveKW[i])
			add(&x.ReserveUpKW, upKW)
			add(&x.ReserveDownKW, downKW)
			add(&x.MeanLoadKW, h.loadKW[i])
			add(&x.TrackingErrorKW, math.Abs(errorKW))
			add(&x.BiasKW, errorKW)
		}
		if x.Score = math.NaN(); present >= fewestSamples {
			s.scorer.EnergyKW, s.scorer.ReserveKW = x.EnergyKW, x.ReserveKW
			x.Score = s.scorer.Recorded(h.request[first:], h.response[first:], samples)
		}
		if math.IsNaN(x.Score) {
			// A record may run on a little, so that its last interval has all that the score reads.
			if isTail := endMS > lastMS && owed <= 6; owed > 0 && !isTail {
				s.passOver(startMS, endMS)
			}
			continue
		}
		x.Coverage = float64(present) / float64(samples)
		x.PaidShare, _ = h.rules.Paid(x.Score)
		s.Intervals = append(s.Intervals, x)
		if !slices.ContainsFunc(s.ruleSets, func(used market.Rules) bool { return slices.Equal(used.Notes, h.rules.Notes) }) {
			s.ruleSets = append(s.ruleSets, h.rules)
		}
	}
}

func (s *scoring) passOver(startMS, endMS int64) {
	if _, reserveKW := s.bidAt(endMS - 1); reserveKW == 0 && endMS-startMS > hourMS {
		return
	}
	start, end := time.UnixMilli(startMS).UTC(), time.UnixMilli(endMS).UTC()
	if n := len(s.Unscored); n > 0 && s.Unscored[n-1].End.Equal(start) {
		s.Unscored[n-1].End = end
	} else {
		s.Unscored = append(s.Unscored, Unscored{start, end})
	}
}
