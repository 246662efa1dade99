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
	out := encode.NewCSV(w, slices.Concat([]string{"start_utc", "start_local", "hour_ending", "energy_mw", "reserve_mw", "offer_price", "net_benefit_usd", "score",
		"energy_price", "reserve_price", "price_source", "closed", "standby_energy_mw", "standby_reserve_mw", "standby_offer_price", "generated", "run",
		"offered_kw", "retail_energy_price", "outside_comfort_share"}, statementColumns)...)
	for _, hour := range plan.Bids {
		standby := make([]any, 3)
		if s := hour.Standby; s != nil {
			standby = []any{megawatts(s.EnergyKW), megawatts(s.ReserveKW), s.OfferUSDPerMW}
		}
		out.Add(slices.Concat([]any{
			hour.Start, hour.Start.In(zone).Format(time.RFC3339), hourEnding(hour.Start, zone), megawatts(hour.EnergyKW), megawatts(hour.ReserveKW),
			KnownOrNil(hour.OfferUSDPerMW), KnownOrNil(hour.NetBenefitUSD), KnownOrNil(hour.Score),
			hour.EnergyUSDPerMWh, hour.ReserveUSDPerMW, hour.PriceSource, hour.Closed,
		}, standby, []any{plan.Generated, plan.Run, hour.OfferedKW, hour.RetailUSDPerMWh, hour.OutsideComfort}, statementCells(hour.Bid))...)
	}
	return out.Flush()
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
