package scenario

import (
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/sdk"
)

// ClockTime is a local time of day, in minutes from midnight.
type ClockTime int

// AtBidGate is the offer time of a market in which the price can change as late as the quantity.
const AtBidGate ClockTime = -1

func (c ClockTime) String() string { return fmt.Sprintf("%02d:%02d", int(c)/60, int(c)%60) }

// DayBefore returns that time on the day before the hour's.
func (c ClockTime) DayBefore(hour time.Time, zone *time.Location) time.Time {
	year, month, day := hour.In(zone).Date()
	return time.Date(year, month, day-1, 0, int(c), 0, 0, zone).UTC()
}

// Gates is the [gates] table: when bids are due, and when prices become known.
type Gates struct {
	// Bid is how long before its hour a real-time bid is due.
	Bid time.Duration
	// RealTimeDelay is how long after its hour a real-time price is known.
	RealTimeDelay time.Duration
	// These are on the day before.
	Offer, DayAheadClose, DayAheadPublished ClockTime
}

// defaultGates has PJM's 35 minutes from its rules. The other figures are unconfirmed.
func defaultGates(iso string) Gates {
	g := Gates{Bid: 30 * time.Minute, RealTimeDelay: 5 * time.Minute, Offer: AtBidGate, DayAheadClose: 10 * 60, DayAheadPublished: 13*60 + 30}
	switch iso {
	case "pjm":
		g.Bid, g.Offer = 35*time.Minute, 14*60+15
	case "nyiso":
		g.Bid, g.DayAheadClose = 75*time.Minute, 5*60
	case "caiso":
		g.Bid = 75 * time.Minute
	case "ercot":
		g.Bid = 60 * time.Minute
	case "spp":
		g.DayAheadClose = 9*60 + 30
	}
	return g
}

func (s *Scenario) readGates(top Table) error {
	table, err := top.Child("gates")
	if err != nil {
		return err
	}
	g := defaultGates(s.Market.ISO)
	settings, err := table.Resolve([]sdk.Setting{
		{Name: "bid_minutes_before", Type: sdk.Integer, Unit: "min", Default: int(g.Bid.Minutes()), Min: 0, Max: 2880},
		{Name: "real_time_delay_minutes", Type: sdk.Integer, Unit: "min", Default: int(g.RealTimeDelay.Minutes()), Min: 0, Max: 2880},
	}, "offer_time", "day_ahead_close", "day_ahead_published")
	if err != nil {
		return err
	}
	g.Bid = time.Duration(settings.Integer("bid_minutes_before")) * time.Minute
	g.RealTimeDelay = time.Duration(settings.Integer("real_time_delay_minutes")) * time.Minute
	if offer, _ := table.Values["offer_time"].(string); strings.EqualFold(offer, "gate") {
		g.Offer = AtBidGate
	} else if err := table.takeClockTime("offer_time", &g.Offer); err != nil {
		return err
	}
	if err := table.takeClockTime("day_ahead_close", &g.DayAheadClose); err != nil {
		return err
	}
	if err := table.takeClockTime("day_ahead_published", &g.DayAheadPublished); err != nil {
		return err
	}
	if g.DayAheadPublished <= g.DayAheadClose {
		return table.Errorf("day_ahead_published", "is %s, but must be later than day_ahead_close, which is %s", g.DayAheadPublished, g.DayAheadClose)
	}
	s.Gates = g
	return nil
}

func (t Table) takeClockTime(key string, clock *ClockTime) error {
	value, given := t.Values[key]
	if !given {
		return nil
	}
	text, _ := value.(string)
	parsed, err := time.Parse("15:04", text)
	if err != nil {
		return t.Errorf(key, `must be a local time of day in quotes, such as "14:15"`)
	}
	*clock = ClockTime(60*parsed.Hour() + parsed.Minute())
	return nil
}
