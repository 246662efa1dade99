package host

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

const (
	kindRank     = "rank"
	kindEvaluate = "evaluate"
)

// rankingDetail is what a report draws besides a ranking's result. It is part of the store's format.
type rankingDetail struct {
	Prices market.Prices
	BidSet bidding.Snapshot `json:"Catalogue"`
	// SampleHours is there for an evaluated bid that sells reserve.
	SampleHours *bidding.SampleHours `json:"Exhibit,omitempty"`
}

// newRun returns a finished run, ready to store. The result is stored with a run ID of 0.
func (s *Session) newRun(kind string, sc *scenario.Scenario, summary string, result, detail any) (store.Run, error) {
	run := store.Run{
		Kind: kind, Created: time.Now(), Finished: true, ProgramVersion: s.programVersion,
		ScenarioName: sc.Name, Scenario: sc.Text, Seed: int64(sc.Seed), Summary: summary,
	}
	var err error
	if run.Result, err = json.Marshal(result); err == nil {
		run.Detail, err = json.Marshal(detail)
	}
	return run, err
}

func (s *Session) saveRanking(ctx context.Context, kind string, hour *pricedHour, ranking *Ranking, detail rankingDetail) error {
	run, err := s.newRun(kind, hour.study.Scenario, ranking.summary(hour.study.Scenario.Market.Zone), ranking, detail)
	if err != nil {
		return err
	}
	rows := make([]store.RunBid, len(ranking.Bids))
	for i, bid := range ranking.Bids {
		rows[i] = runBid(bid, ranking.Hour, ranking.Prices)
	}
	ranking.Run, err = s.services.Store.SaveRun(ctx, run, rows)
	return err
}

func runBid(bid Bid, hour time.Time, prices Prices) store.RunBid {
	return store.RunBid{
		Hour: hour, EnergyUSDPerMWh: prices.EnergyUSDPerMWh, ReserveUSDPerMW: prices.ReserveUSDPerMW,
		EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, Eligible: bid.Eligible, Reason: bid.Reason,
		Penalty: float64(bid.Penalty), ExpectedCostUSD: float64(bid.ExpectedCostUSD), NetBenefitUSD: float64(bid.NetBenefitUSD),
		BreakevenUSDPerMW: float64(bid.BreakevenUSDPerMW), Score: float64(bid.Score),
		TrackingErrorKW: float64(bid.TrackingErrorKW), UtilityLossUSD: float64(bid.UtilityLossUSD),
		CashUSD: knownOrNil(bid.CashUSD), OccupantCostUSD: knownOrNil(bid.OccupantCostUSD),
		ReserveUpKW: &bid.ReserveUpKW, ReserveDownKW: &bid.ReserveDownKW,
	}
}

func knownOrNil(figure Figure) *float64 {
	if !figure.Known() {
		return nil
	}
	return new(float64(figure))
}

func (r *Ranking) summary(zone *time.Location) string {
	when := "at " + r.describePrices()
	if !r.Hour.IsZero() {
		when = r.Hour.In(zone).Format("2006-01-02 15:04 MST")
	}
	if r.Generated {
		when += " (generated data)"
	}
	first := r.Bids[0]
	outcome := "ineligible"
	if first.Eligible {
		outcome = report.MoneySummary(first.CashUSD, first.NetBenefitUSD)
	}
	reserve := fmt.Sprintf("%.0f kW reserve", first.ReserveKW)
	if sellsApart(first) {
		reserve = fmt.Sprintf("%.0f kW up, %.0f kW down", first.ReserveUpKW, first.ReserveDownKW)
	}
	return fmt.Sprintf("%s: %.0f kW energy, %s, %s", when, first.EnergyKW, reserve, outcome)
}

func sellsApart(bid Bid) bool { return bid.Statement != nil && bid.ReserveUpKW != bid.ReserveDownKW }

func (r *Ranking) describePrices() string {
	if r.SidePrices != nil && slices.ContainsFunc(r.Bids, sellsApart) {
		return fmt.Sprintf("%.2f $/MWh, %.2f $/MW up and %.2f down", r.EnergyUSDPerMWh, r.UpUSDPerMW, r.DownUSDPerMW)
	}
	return fmt.Sprintf("%.2f $/MWh and %.2f $/MW", r.EnergyUSDPerMWh, r.ReserveUSDPerMW)
}
