package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/store"
)

// Sides is a bid's reserve. Up asks for less load.
type Sides struct{ UpKW, DownKW float64 }

// SidesOr returns two amounts if they differ, and otherwise the reserve each way.
func SidesOr(reserveKW, upKW, downKW float64) Sides {
	if upKW == downKW {
		return Sides{reserveKW, reserveKW}
	}
	return Sides{upKW, downKW}
}

func sidesOf(bid bidding.Result) Sides {
	if bid.Statement == nil {
		return Sides{bid.ReserveKW, bid.ReserveKW}
	}
	return SidesOr(bid.ReserveKW, bid.ReserveUpKW, bid.ReserveDownKW)
}

func sidesSold(hour store.LedgerHour) Sides {
	if hour.LedgerCash == nil {
		return Sides{hour.ReserveKW, hour.ReserveKW}
	}
	return SidesOr(hour.ReserveKW, hour.ReserveUpKW, hour.ReserveDownKW)
}

// MeanSold returns the mean of each side over a ledger's hours with reserve, or zero if it has none.
func MeanSold(ledger []store.LedgerHour) (mean Sides) {
	hours := 0.0
	for _, hour := range ledger {
		if sold := sidesSold(hour); isSold(hour) {
			mean.UpKW, mean.DownKW, hours = mean.UpKW+sold.UpKW, mean.DownKW+sold.DownKW, hours+1
		}
	}
	return Sides{mean.UpKW / max(hours, 1), mean.DownKW / max(hours, 1)}
}

func (s Sides) differ() bool    { return s.UpKW != s.DownKW }
func (s Sides) meanKW() float64 { return (s.UpKW + s.DownKW) / 2 }

func (s Sides) name(write func(float64) string) string {
	switch {
	case !s.differ():
		return write(s.UpKW) + " kW of reserve"
	case s.DownKW == 0:
		return write(s.UpKW) + " kW of reserve up only"
	case s.UpKW == 0:
		return write(s.DownKW) + " kW of reserve down only"
	}
	return fmt.Sprintf("%s kW of reserve up and %s kW down", write(s.UpKW), write(s.DownKW))
}

func bidName(energyKW float64, reserve Sides) string {
	if reserve.meanKW() == 0 {
		return short(energyKW) + " kW of energy and no reserve"
	}
	return short(energyKW) + either(reserve.differ() && min(reserve.UpKW, reserve.DownKW) > 0, " kW of energy with ", " kW of energy and ") + reserve.name(short)
}

func nameOf(bid bidding.Result) string { return bidName(bid.EnergyKW, sidesOf(bid)) }

// offers splits a break-even price as some prices are split. A side that is not sold has NaN.
func (s Sides) offers(prices market.Prices, usdPerMW float64) (upUSDPerMW, downUSDPerMW float64) {
	at := prices.WithReserveAt(usdPerMW)
	of := func(sideKW, capacityUSDPerMW float64) float64 {
		if sideKW == 0 {
			return math.NaN()
		}
		return bidding.OfferUSDPerMW(capacityUSDPerMW + at.MileageUSDPerMW/2)
	}
	up, down := at.Sides()
	return of(s.UpKW, up), of(s.DownKW, down)
}

func (s Sides) describeOffers(prices market.Prices, usdPerMW float64) string {
	up, down := s.offers(prices, usdPerMW)
	upText, downText := number(up, 2)+"\u00a0$/MW up", number(down, 2)+"\u00a0$/MW down"
	switch {
	case s.DownKW == 0:
		return upText
	case s.UpKW == 0:
		return downText
	}
	return upText + " and " + downText
}

const sidesNote = "Up asks for less load, and down for more. Each side's offer is its part of the break-even price, which is split as the hour's prices are."

// apart reports whether any bid sells up and down in different amounts. Then all are shown by side.
func (h Hour) apart() bool {
	return slices.ContainsFunc(h.Bids, func(bid bidding.Result) bool { return sidesOf(bid).differ() })
}

// offerOf words the price at which a bid breaks even.
func (h Hour) offerOf(bid bidding.Result) string {
	if h.apart() && bid.BreakevenUSDPerMW.Known() {
		return sidesOf(bid).describeOffers(h.Prices, centUp(bid.BreakevenUSDPerMW))
	}
	return number(centUp(bid.BreakevenUSDPerMW), 2) + "\u00a0$/MW"
}

// meanReserve names the axis of a chart that has one figure for both sides.
func (h Hour) meanReserve() string {
	return either(h.apart(), "Reserve sold, mean of up and down (kW)", "Reserve sold (kW)")
}

// either chooses between what is shown by side and what is shown whole, or between any two wordings.
func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func reserveColumns(apart bool, unit string) []column {
	return either(apart, []column{numberColumn("Up", unit), numberColumn("Down", unit)}, []column{numberColumn("Reserve", unit)})
}

func (s Sides) cells(apart bool, write func(powerKW float64) cell) []cell {
	return either(apart, []cell{write(s.UpKW), write(s.DownKW)}, []cell{write(s.meanKW())})
}

func offerColumns(apart bool) []column {
	return either(apart, []column{numberColumn("Offer up", "$/MW"), numberColumn("down", "$/MW")}, []column{numberColumn("Offer", "$/MW")})
}

func (s Sides) offerCells(apart bool, prices market.Prices, usdPerMW float64) []cell {
	up, down := s.offers(prices, usdPerMW)
	return either(apart, []cell{numberCell(up, 2), numberCell(down, 2)}, []cell{numberCell(usdPerMW, 2)})
}

func describeSidePrices(prices market.Prices) string {
	up, down := prices.Sides()
	text := fmt.Sprintf("up %s, down %s", number(up, 2), number(down, 2))
	if shows(prices.MileageUSDPerMW) {
		text += ", mileage " + number(prices.MileageUSDPerMW, 2)
	}
	return text + " $/MW"
}
