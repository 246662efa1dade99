package building

import (
	"math"

	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/sdk"
)

const (
	// leastRestore is the part of its room that a class may spend on restoring its store, even if the bid takes it all.
	leastRestore = 0.1
	// cheapMove is the part of tracking's worth below which a class's own cost hardly lowers its share.
	cheapMove = 0.01
)

// Outlooks has one for each class of a building's chain.
type Outlooks []sdk.Outlook

// Total returns the outlook of the whole chain.
func (o Outlooks) Total() (total sdk.Outlook) {
	for _, class := range o {
		total.UsualKW, total.BaseKW, total.RestoreKW = total.UsualKW+class.UsualKW, total.BaseKW+class.BaseKW, total.RestoreKW+class.RestoreKW
		total.LowKW, total.HighKW = total.LowKW+class.LowKW, total.HighKW+class.HighKW
	}
	return total
}

// RoomKW returns the most reserve of some shape that the chain has room for, around a mean load that is offKW above its base point.
func (o Outlooks) RoomKW(shape Shape, offKW float64) float64 {
	total := o.Total()
	return shape.roomKW(total.BaseKW+offKW-total.LowKW, total.HighKW-total.BaseKW-offKW)
}

// Shape is how a bid lies about its mean load. The zero value is symmetric.
type Shape struct {
	Lean signal.Lean
	// Shift is how far the energy bought lies above the mean load, for each kW of reserve: the lean times the signal's mean size.
	Shift float64
}

// ShiftKW returns how far the energy bought lies above the mean load, in whole kW.
func (s Shape) ShiftKW(reserveKW float64) float64 { return math.Round(s.Shift*reserveKW) + 0 }

// reach returns how far each kW of reserve takes the load below its mean, and above it.
func (s Shape) reach() (below, above float64) {
	return 1 + float64(s.Lean) - s.Shift, 1 - float64(s.Lean) + s.Shift
}

func (s Shape) roomKW(belowKW, aboveKW float64) float64 {
	below, above := s.reach()
	return min(belowKW/max(below, 1e-9), aboveKW/max(above, 1e-9))
}

// Terms is a bid as the dispatched classes meet it.
type Terms struct {
	ReserveKW float64
	Shape
	// The classes that are steered by price take this much reserve, around this mean load.
	PricedEnergyKW, PricedReserveKW float64
	// Penalty is κ, in $/(kW²·h).
	Penalty float64
	// Held says that the energy is EnergyKW whatever the state. Otherwise it is the base point, with what restores the stores.
	Held     bool
	EnergyKW float64
}

// Order is all that a controller needs for an hour in which reserve is sold.
type Order struct {
	EnergyKW, ReserveKW float64
	Shape
	// Policy steers the classes that take prices, for their part of the bid.
	PricedEnergyKW, PricedReserveKW float64
	Policy                          *sdk.Policy
	// Links has one for each class of the chain.
	Links []Link
}

// Link is one dispatched class's part of an order.
type Link struct {
	// BaseKW is the class's base point, which is ExtraKW above its outlook's.
	BaseKW, ExtraKW float64
	// Share is its part of what the earlier classes leave undone, beyond DeadbandKW.
	Share, DeadbandKW float64
	// LaterDownKW and LaterUpKW are the room of the classes after it.
	LaterDownKW, LaterUpKW float64
}

// SetpointKW returns what the class is told to draw, when undoneKW of the request is left.
// It takes its share, or more if the later classes have no room for the rest.
func (l *Link) SetpointKW(undoneKW float64) float64 {
	if wanted := undoneKW - l.DeadbandKW; wanted > 0 {
		return l.BaseKW + max(l.Share*wanted, wanted-l.LaterUpKW)
	}
	if wanted := -undoneKW - l.DeadbandKW; wanted > 0 {
		return l.BaseKW - max(l.Share*wanted, wanted-l.LaterDownKW)
	}
	return l.BaseKW
}

// EnergyKW returns the energy that terms buy with these outlooks: a whole number of kW, unless it is held.
func (o Outlooks) EnergyKW(terms Terms) float64 {
	if terms.Held {
		return terms.EnergyKW
	}
	energyKW := 0.0
	for i := range o {
		energyKW += o[i].BaseKW + o.restoreKW(i, terms)
	}
	return terms.PricedEnergyKW + math.Round(energyKW) + terms.ShiftKW(terms.ReserveKW)
}

// restoreKW returns as much of a class's restoring as the reserve leaves room for.
func (o Outlooks) restoreKW(i int, terms Terms) float64 {
	class, total := o[i], o.Total()
	below, reach := terms.reach()
	roomKW, totalKW := class.HighKW-class.BaseKW, total.HighKW-total.BaseKW
	if class.RestoreKW < 0 {
		roomKW, totalKW, reach = class.BaseKW-class.LowKW, total.BaseKW-total.LowKW, below
	}
	if terms.Held || roomKW == 0 {
		return 0
	}
	spare := max(1-reach*(terms.ReserveKW-terms.PricedReserveKW)/totalKW, leastRestore)
	return math.Copysign(min(math.Abs(class.RestoreKW), spare*roomKW), class.RestoreKW)
}

// Order shares a bid among the classes. With a cost c of moving and a penalty κ·e², a class is worth moving
// until e = c/2000κ. Classes share the rest by their room, and the more by their cheapness the lower κ is.
func (b *Building) Order(outlooks Outlooks, terms Terms, policy *sdk.Policy) *Order {
	order := &Order{
		EnergyKW: outlooks.EnergyKW(terms), ReserveKW: terms.ReserveKW, PricedEnergyKW: terms.PricedEnergyKW, PricedReserveKW: terms.PricedReserveKW,
		Shape: terms.Shape, Policy: policy, Links: make([]Link, len(outlooks)),
	}
	total, offKW := outlooks.Total(), order.EnergyKW-terms.ShiftKW(terms.ReserveKW)-terms.PricedEnergyKW
	for i := range outlooks {
		order.Links[i].ExtraKW = outlooks.restoreKW(i, terms)
		offKW -= outlooks[i].BaseKW + order.Links[i].ExtraKW
	}
	worthUSDPerMWh := 1000 * terms.Penalty * terms.ReserveKW
	var laterWeight, laterDownKW, laterUpKW float64
	for i := len(outlooks) - 1; i >= 0; i-- {
		link, class := &order.Links[i], outlooks[i]
		// What is bought beyond the classes' own base points goes to those with room for it.
		if upKW, downKW := total.HighKW-total.BaseKW, total.BaseKW-total.LowKW; offKW > 0 && upKW > 0 {
			link.ExtraKW += offKW * (class.HighKW - class.BaseKW) / upKW
		} else if offKW < 0 && downKW > 0 {
			link.ExtraKW += offKW * (class.BaseKW - class.LowKW) / downKW
		}
		costUSDPerMWh := b.Classes[b.Chain[i]].Equipment.MoveUSDPerMWh
		link.BaseKW, link.DeadbandKW = class.BaseKW+link.ExtraKW, costUSDPerMWh/(2000*terms.Penalty)
		link.LaterDownKW, link.LaterUpKW = laterDownKW, laterUpKW
		weight := (class.HighKW - class.LowKW) / (costUSDPerMWh + cheapMove*worthUSDPerMWh)
		if link.Share, laterWeight = 1, laterWeight+weight; laterWeight > 0 {
			link.Share = weight / laterWeight
		}
		laterDownKW, laterUpKW = laterDownKW+max(link.BaseKW-class.LowKW, 0), laterUpKW+max(class.HighKW-link.BaseKW, 0)
	}
	return order
}

// DearestMoveUSDPerMWh returns the highest cost of moving a dispatched class.
func (b *Building) DearestMoveUSDPerMWh() (dearest float64) {
	for _, i := range b.Chain {
		dearest = max(dearest, b.Classes[i].Equipment.MoveUSDPerMWh)
	}
	return dearest
}

// TermsOf splits a bid, and returns the most reserve that its energy leaves room for. The classes that are steered
// by price take the energy beyond the chain's base point, and reserve by their room. If they cannot, the energy is held.
func (b *Building) TermsOf(outlooks Outlooks, shape Shape, energyKW, reserveKW float64) (terms Terms, roomKW float64) {
	meanKW := energyKW - shape.ShiftKW(reserveKW)
	terms = Terms{ReserveKW: reserveKW, Shape: shape, PricedEnergyKW: meanKW, PricedReserveKW: reserveKW, Held: true, EnergyKW: energyKW}
	if !b.HasDispatched() {
		return terms, b.PricedRoomKW(terms)
	}
	baseKW := outlooks.Total().BaseKW
	lowKW, highKW := b.Steady.RangeKW()
	terms.PricedEnergyKW, terms.PricedReserveKW = min(max(meanKW-math.Round(baseKW), lowKW), highKW), 0
	terms.Held = math.Abs(terms.OffKW(outlooks)) >= 1
	pricedKW := b.PricedRoomKW(terms)
	if roomKW = pricedKW + outlooks.RoomKW(shape, terms.OffKW(outlooks)); pricedKW > 0 && roomKW > 0 {
		terms.PricedReserveKW = math.Floor(pricedKW * min(reserveKW/roomKW, 1))
	}
	return terms, roomKW
}

// OffKW returns how far a held energy takes the chain's mean load above its base point.
func (t Terms) OffKW(outlooks Outlooks) float64 {
	if !t.Held {
		return 0
	}
	return t.EnergyKW - t.ShiftKW(t.ReserveKW) - t.PricedEnergyKW - outlooks.Total().BaseKW
}

// PricedRoomKW returns the most reserve that the classes steered by price have room for.
func (b *Building) PricedRoomKW(terms Terms) float64 {
	return max(terms.roomKW(terms.PricedEnergyKW, b.PeakKW-terms.PricedEnergyKW), 0)
}
