package results

import (
	"io"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/host"
)

// DayCSV writes a row for each hour, in MW as the ISOs' bid forms take it.
func DayCSV(w io.Writer, plan *host.DayPlan) error {
	zone := zoneOf(plan.Audit)
	apart := bySide(slices.ContainsFunc(plan.Bids, func(hour host.HourBid) bool {
		return sellsApart(hour.Bid) || hour.Standby != nil && hour.Standby.ReserveUpKW != hour.Standby.ReserveDownKW
	}))
	out := encode.NewCSV(w, slices.Concat([]string{"start_utc", "start_local", "hour_ending", "energy_mw", "reserve_mw", "offer_price", "net_benefit_usd", "score",
		"energy_price", "reserve_price", "price_source", "closed", "standby_energy_mw", "standby_reserve_mw", "standby_offer_price", "generated", "run",
		"offered_kw", "retail_energy_price", "outside_comfort_share"}, statementColumns, []string{"end_utc", "capability_price", "mileage_price"},
		apart.priceColumns(), apart.columns("offered_up_mw", "up_capability_price", "offered_down_mw", "down_capability_price"))...)
	for _, hour := range plan.Bids {
		standby := make([]any, 3)
		if s := hour.Standby; s != nil {
			standby = []any{megawatts(s.EnergyKW), megawatts(s.ReserveKW), s.OfferUSDPerMW}
		}
		out.Add(slices.Concat([]any{
			hour.Start, hour.Start.In(zone).Format(time.RFC3339), hourEnding(hour.Start, zone), megawatts(hour.EnergyKW), megawatts(hour.ReserveKW),
			KnownOrNil(hour.OfferUSDPerMW), KnownOrNil(hour.NetBenefitUSD), KnownOrNil(hour.Score),
			hour.EnergyUSDPerMWh, hour.ReserveUSDPerMW, hour.PriceSource, hour.Closed,
		}, standby, []any{plan.Generated, plan.Run, hour.OfferedKW, hour.RetailUSDPerMWh, hour.OutsideComfort}, statementCells(hour.Bid),
			[]any{hour.End, hour.CapabilityUSDPerMW, hour.MileageUSDPerMW},
			apart.priceCells(hour.SidePrices), apart.cells(sideOffers(plan, hour.Start)...))...)
	}
	return out.Flush()
}

// sideOffers returns the size and the price of an hour's offer up, and then down. They are empty where it has one product.
func sideOffers(plan *host.DayPlan, start time.Time) []any {
	cells := make([]any, 4)
	for _, offer := range plan.Offers {
		if side := slices.Index([]string{"up", "down"}, offer.Product); side >= 0 && offer.Start.Equal(start) {
			cells[2*side], cells[2*side+1] = offer.MW, offer.CapabilityUSDPerMW
		}
	}
	return cells
}

// megawatts keeps a power to the watt.
func megawatts(powerKW float64) float64 { return math.Round(powerKW*1000) / 1e6 }

// hourEnding numbers an hour as the ISOs' bid forms do. On the day that the clocks go back, two hours share a number.
func hourEnding(start time.Time, zone *time.Location) int { return start.In(zone).Hour() + 1 }

func zoneOf(audit host.Audit) *time.Location {
	if zone, err := time.LoadLocation(audit.TimeZone); err == nil {
		return zone
	}
	return time.UTC
}
