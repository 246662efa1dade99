package backtests

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
)

// storeSides stores hours that pay for up in their first half, and for down in their second.
func (b *bench) storeSides(hours int) {
	b.storeHours("rt", "energy", "DOM", november, slices.Repeat([]float64{40}, hours)...)
	b.storeHours("rt", "reg_up", "", november, slices.Concat(slices.Repeat([]float64{90}, hours/2), slices.Repeat([]float64{15}, hours/2))...)
	b.storeHours("rt", "reg_down", "", november, slices.Concat(slices.Repeat([]float64{1}, hours/2), slices.Repeat([]float64{60}, hours/2))...)
}

func separateBattery(rules string) string {
	return strings.Replace(apart, "up-down", rules, 1) + "control = {delay_seconds = 20}\nbids = {separate = true}\nappliance = [" + battery + "]"
}

func TestATraceOfUnequalAmountsGivesBackTheLedgersScores(t *testing.T) {
	const hours = 12
	// A precision score reads the load at the hour's end, which the trace lacks after its last row.
	for rules, lastTolerance := range map[string]float64{"ercot": 1e-9, "up-down": 0.01, "pjm-2025": 0.01, "pjm-2012": 0.01} {
		t.Run(rules, func(t *testing.T) {
			t.Parallel()
			b := newBench(t)
			b.storeSides(hours)
			var trace bytes.Buffer
			sc := b.scenario(separateBattery(rules))
			ledger := b.run(host.BacktestRequest{Scenario: sc, From: november, To: hoursAfter(november, hours),
				Strategies: []string{"hindsight"}, Seeds: 1, Trace: &trace}).Hours
			scored, err := host.ScoreResponse(t.Context(), host.ScoreRequest{File: "trace.csv", Input: &trace, Scenario: sc})
			b.must(err)
			for i, hour := range ledger {
				var scores []float64
				for _, x := range scored.Intervals {
					if x.Start.Truncate(time.Hour).Equal(hour.Start) {
						scores = append(scores, x.Score)
						near(t, "up", x.ReserveUpKW, hour.ReserveUpKW, 1e-6)
						near(t, "down", x.ReserveDownKW, hour.ReserveDownKW, 1e-6)
					}
				}
				tolerance := 1e-6
				if i == hours-1 {
					tolerance = lastTolerance
				}
				near(t, "the hour's score", mean(scores), hour.Score, tolerance)
			}
			if !slices.ContainsFunc(ledger, func(h host.BacktestHour) bool { return h.ReserveUpKW != h.ReserveDownKW && h.Score < 1 }) {
				t.Error("no hour has both unequal amounts and an imperfect score")
			}
		})
	}
}

func TestABidBreaksEvenAtTheOffersThatItsTableGives(t *testing.T) {
	b := newBench(t)
	request := host.RankRequest{Scenario: b.scenario(separateBattery("up-down")), Unsaved: true,
		Prices: &host.Prices{EnergyUSDPerMWh: 30, ReserveUSDPerMW: 40}, UpUSDPerMW: new(30.0)}
	ranking, err := b.session.Rank(t.Context(), request)
	b.must(err)
	table, kinds := ranking.Brief(true).Tables[0], map[float64]bool{}
	for i, bid := range ranking.Bids {
		if !bid.Eligible || bid.ReserveKW == 0 || kinds[bid.ReserveUpKW/bid.ReserveKW] {
			continue
		}
		kinds[bid.ReserveUpKW/bid.ReserveKW] = true
		// A side that is not sold has a dash, and any price will do for it.
		upUSDPerMW, _ := strconv.ParseFloat(table.Rows[i][slices.Index(table.Headings, "Offer up\n$/MW")], 64)
		downUSDPerMW, _ := strconv.ParseFloat(table.Rows[i][slices.Index(table.Headings, "down\n$/MW")], 64)
		request.Prices, request.UpUSDPerMW = &host.Prices{EnergyUSDPerMWh: 30, ReserveUSDPerMW: upUSDPerMW + downUSDPerMW}, &upUSDPerMW
		cleared, err := b.session.Evaluate(t.Context(), host.BidRequest{RankRequest: request, EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, UpKW: &bid.ReserveUpKW})
		b.must(err)
		// Rounding up adds under two cents to a price, on under half a MW.
		near(t, "the net benefit", float64(cleared.Bids[0].NetBenefitUSD), 0.005, 0.005)
	}
	if len(kinds) != 5 {
		t.Errorf("the shares sold up are %v", kinds)
	}
}

func TestEachSidesOfferCountsMileageOnce(t *testing.T) {
	b := newBench(t)
	b.storeSides(24)
	b.storeHours("rt", "reg_mileage", "", november, slices.Repeat([]float64{20}, 24)...)
	plan, err := b.session.RankDay(t.Context(), host.DayRequest{Scenario: b.scenario(separateBattery("pjm-2025")), Day: hoursAfter(november, 12)})
	b.must(err)
	for i, hour := range plan.Bids {
		up, down := plan.Offers[2*i], plan.Offers[2*i+1]
		askedUSD := up.MW*(up.CapabilityUSDPerMW+up.MileageUSDPerMW) + down.MW*(down.CapabilityUSDPerMW+down.MileageUSDPerMW)
		// They allow for the score already, so they come to the payment at the break-even price.
		near(t, "what the offers ask", askedUSD, float64(hour.PaymentUSD*hour.OfferUSDPerMW)/hour.ReserveUSDPerMW, 0.01)
	}
}
