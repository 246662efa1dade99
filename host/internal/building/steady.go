package building

import (
	"cmp"
	"slices"
	"sort"

	"github.com/regbid/regbid/sdk"
)

// Point is the building's long-run state at a constant price.
type Point struct {
	PriceUSDPerMWh float64
	LoadKW         float64
	UtilityUSDPerH float64
	// OutsideComfort is the part of zone-time outside the comfort band, if any class reports one.
	OutsideComfort *float64 `json:",omitempty"`
	// StartsPerH is kept only in the table of one class, if that gives it.
	StartsPerH *float64 `json:",omitempty"`
}

// towards returns the state that lies a part of the way to another.
func (p Point) towards(other Point, part float64) Point {
	p.PriceUSDPerMWh += part * (other.PriceUSDPerMWh - p.PriceUSDPerMWh)
	p.LoadKW += part * (other.LoadKW - p.LoadKW)
	p.UtilityUSDPerH += part * (other.UtilityUSDPerH - p.UtilityUSDPerH)
	if p.OutsideComfort != nil && other.OutsideComfort != nil {
		p.OutsideComfort = new(*p.OutsideComfort + part*(*other.OutsideComfort-*p.OutsideComfort))
	}
	if p.StartsPerH != nil && other.StartsPerH != nil {
		p.StartsPerH = new(*p.StartsPerH + part*(*other.StartsPerH-*p.StartsPerH))
	}
	return p
}

// CostUSD returns an hour's energy cost less utility.
func (p Point) CostUSD(energyUSDPerMWh float64) float64 {
	return p.LoadKW*energyUSDPerMWh/1000 - p.UtilityUSDPerH
}

// TangentUSD returns the steady utility of a nearby load. It rises with the load at the steady price.
func (p Point) TangentUSD(loadKW float64) float64 {
	return p.UtilityUSDPerH + p.PriceUSDPerMWh*(loadKW-p.LoadKW)/1000
}

// Steady is the states at constant prices of the classes that take one. With exact classes alone
// it is their curve. Otherwise it is the concave hull of tabulated states.
type Steady struct {
	curve      sdk.Curve
	capacityKW float64
	hull       []Point // by rising load
}

// SteadyOf returns the steady states that some points describe.
func SteadyOf(points []Point) Steady {
	points = slices.SortedStableFunc(slices.Values(points), func(a, b Point) int {
		return cmp.Or(cmp.Compare(a.LoadKW, b.LoadKW), cmp.Compare(b.UtilityUSDPerH, a.UtilityUSDPerH))
	})
	var hull []Point
	for _, point := range slices.CompactFunc(points, func(a, b Point) bool { return a.LoadKW == b.LoadKW }) {
		for n := len(hull); n > 1 && slope(hull[n-2], hull[n-1]) < slope(hull[n-1], point); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, point)
	}
	return Steady{hull: hull}
}

func slope(a, b Point) float64 { return (b.UtilityUSDPerH - a.UtilityUSDPerH) / (b.LoadKW - a.LoadKW) }

func (s Steady) atPrice(priceUSDPerMWh float64) Point {
	price := min(max(priceUSDPerMWh, 0), s.curve.MaxUSDPerMWh)
	share, value := s.curve.At(price)
	return Point{PriceUSDPerMWh: price, LoadKW: s.capacityKW * max(share, 0), UtilityUSDPerH: s.capacityKW * value / 1000}
}

// Usual returns the state at price zero, in which nobody steers.
func (s Steady) Usual() Point {
	_, highKW := s.RangeKW()
	point := s.AtLoad(highKW)
	point.PriceUSDPerMWh = 0
	return point
}

// Cheapest returns the constant price that costs least: for exact classes, the energy price itself.
func (s Steady) Cheapest(energyUSDPerMWh float64) Point {
	if s.hull == nil {
		return s.atPrice(energyUSDPerMWh)
	}
	return slices.MinFunc(s.hull, func(a, b Point) int { return cmp.Compare(a.CostUSD(energyUSDPerMWh), b.CostUSD(energyUSDPerMWh)) })
}

// RangeKW returns the lowest and highest load that a constant price can hold.
func (s Steady) RangeKW() (low, high float64) {
	if s.hull == nil {
		return 0, s.capacityKW
	}
	return s.hull[0].LoadKW, s.hull[len(s.hull)-1].LoadKW
}

// AtLoad returns the steady state with a mean load, or the nearest that there is.
func (s Steady) AtLoad(loadKW float64) Point {
	low, high := s.RangeKW()
	loadKW = min(max(loadKW, low), high)
	if s.hull == nil {
		point := s.atPrice(s.curve.PriceUSDPerMWh(loadKW / s.capacityKW))
		point.LoadKW = loadKW
		return point
	}
	above := sort.Search(len(s.hull), func(i int) bool { return s.hull[i].LoadKW >= loadKW })
	if above == 0 {
		return s.hull[0]
	}
	a, b := s.hull[above-1], s.hull[above]
	point := a.towards(b, (loadKW-a.LoadKW)/(b.LoadKW-a.LoadKW))
	point.LoadKW = loadKW
	return point
}

// Points returns states from which SteadyOf makes nearly the same curve, for a run to keep.
func (s Steady) Points() []Point {
	if s.hull != nil {
		return s.hull
	}
	const cells = 300
	points := make([]Point, cells+1)
	for i := range points {
		points[i] = s.AtLoad(s.capacityKW * float64(i) / cells)
	}
	return points
}
