package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
)

// Day is a day of bids.
type Day struct {
	Run
	Rules string
	// Hours has at least one, in order of time.
	Hours []DayHour
	// Provided is nil in a run that an early release stored.
	Provided []Provided
}

// Provided is one product for one hour, as a provider enters it.
type Provided struct {
	Start, End                              time.Time
	Product                                 string
	MW, CapabilityUSDPerMW, MileageUSDPerMW float64
}

// DayHour is an hour's best bid.
type DayHour struct {
	Start time.Time
	// Prices has the market's price of energy.
	market.Prices
	// RetailUSDPerMWh is nil in a run that an early release stored.
	RetailUSDPerMWh *float64
	PriceSource     string
	Closed          bool
	bidding.Result
	// Standby is there when no reserve pays at these prices, but some would at a higher one.
	Standby *Offer
}

// Offer is a bid as it is entered. With no reserve, its price is NaN.
type Offer struct {
	EnergyKW float64
	Sides
	USDPerMW float64
}

func (h DayHour) entered() Offer {
	switch {
	case h.Standby != nil:
		return *h.Standby
	case h.ReserveKW == 0:
		return Offer{h.EnergyKW, Sides{}, math.NaN()}
	}
	return Offer{h.EnergyKW, sidesOf(h.Result), centUp(h.BreakevenUSDPerMW)}
}

func (h DayHour) hasTariff() bool {
	return shows(float64(orUnknown(h.RetailUSDPerMWh)) - h.EnergyUSDPerMWh)
}

func (d Day) apart() bool {
	return slices.ContainsFunc(d.Hours, func(h DayHour) bool { return h.entered().differ() })
}

func (d Day) opening() *Page {
	var most Sides
	for _, hour := range d.Hours {
		most = Sides{max(most.UpKW, hour.entered().UpKW), max(most.DownKW, hour.entered().DownKW)}
	}
	largest := either(d.apart(), tile{"Largest up / down", short(most.UpKW) + " / " + short(most.DownKW), "kW"}, tile{"Largest offer", short(most.UpKW), "kW"})
	page := &Page{Kind: "A day's bids", Run: d.Run, Context: []string{capitalised(d.basis()), "rules " + d.Rules, "hours in " + d.Zone.String()}, Tiles: append(d.account().tiles("in the day"),
		tile{"Hours with reserve", fmt.Sprint(d.sellingHours()), fmt.Sprintf("of %d", len(d.Hours))}, largest)}
	return page.open(d.answer())
}

// DayPlan returns the page of a day's bids.
func DayPlan(d Day) *Page {
	page := d.opening()
	page.add(d.bidChart(), d.priceChart(), d.hourTable(), d.providerTable(), d.statement())
	return page
}

// DayBrief returns a day's bids in plain text.
func DayBrief(d Day) Brief { return d.opening().brief(d.hourTable(), d.statement()) }

func (d Day) count(holds func(DayHour) bool) (hours int) {
	for _, hour := range d.Hours {
		if holds(hour) {
			hours++
		}
	}
	return hours
}

func (d Day) sellingHours() int { return d.count(func(h DayHour) bool { return h.ReserveKW > 0 }) }
func (d Day) standbyHours() int { return d.count(func(h DayHour) bool { return h.Standby != nil }) }

func (d Day) basis() string {
	var sources []string
	for _, hour := range d.Hours {
		sources = append(sources, hour.PriceSource)
	}
	return strings.Join(slices.Compact(sources), ", then ") + " prices"
}

func (d Day) account() (total account) {
	for _, hour := range d.Hours {
		total.add(accountOfBid(hour.Result))
	}
	return total
}

func (d Day) statement() section {
	a := d.account()
	if d.sellingHours() == 0 && !a.follows() {
		return section{}
	}
	return section{Title: "The day's statement", Note: "Against " + a.baseline() + ".", Half: true,
		Table: statementTable([]column{numberColumn("$ for the day", "")}, a)}
}

func (d Day) answer() answer {
	date, a := d.Hours[0].Start.In(d.Zone).Format("Monday 2 January 2006"), d.account()
	standby := ""
	if hours := d.standbyHours(); hours > 0 {
		standby = fmt.Sprintf("Enter a standby offer in %s: it sells only if the reserve price rises to it.", counted(hours, "hour"))
	}
	if d.sellingHours() > 0 {
		return answer{
			fmt.Sprintf("Sell reserve in %d of %s on %s, %s.", d.sellingHours(), counted(len(d.Hours), "hour"), date, a.outcome("to make", "at a cost of")),
			sentences(a.afterCash(), a.split(), d.describeRisk(), standby), true}
	}
	lead := "At " + d.basis() + ", no eligible bid would gain by selling in any hour."
	if a.follows() {
		lead = sentences("Following the energy price "+a.outcome("brings", "costs")+".", a.afterCash(), lead)
	}
	return answer{"Expect to sell no reserve on " + date + ".", sentences(lead, standby), false}
}

func (d Day) describeRisk() string {
	var total bidding.Figure
	for _, hour := range d.Hours {
		if hour.ReserveKW > 0 {
			total += Hour{Rules: d.Rules}.shortChance(hour.Result)
		}
	}
	return describeShortChance(d.Rules, total/bidding.Figure(d.sellingHours()))
}
