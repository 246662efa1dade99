package building

import (
	"slices"

	"github.com/regbid/regbid/sdk"
)

// Usage is what a building did in an hour, apart from following the signal. Power is the hour's mean.
type Usage struct {
	MeteredKW float64
	// PricedKW is the part that the classes steered by price draw, and CommittedKW what their starts commit.
	PricedKW, CommittedKW float64
	// UsedKW is what the dispatched classes put to use or lost. The rest of their energy went into store.
	UsedKW float64
	// UtilityUSD is the occupants', less their discomfort.
	UtilityUSD, WearUSD float64
	// OutsideComfort is the part of zone-time outside the comfort band, if any class has one.
	OutsideComfort *float64
	// StoredKWh is as the hour ends, if any class stores energy. StartsPerUnitHour is there if any has switched units.
	StoredKWh, StartsPerUnitHour *float64
	// QuartersKW has the mean of each quarter of the hour.
	QuartersKW [4]float64
	Classes    []ClassUsage
}

// ClassUsage is one class's part of some hours. It adds up over them.
type ClassUsage struct {
	Hours, MeteredKWh float64
	// Followed is Σ(load − mean load)·y and Asked is Σ(y − mean y)², over the steps in which reserve was sold.
	// So Followed/Asked is the slope of its load on the signal: the kW of reserve that it delivers.
	Followed, Asked float64
	// UnitHours are those in which starts were counted, and ComfortHours those in which the comfort band was watched.
	UnitHours, ComfortHours float64
	sdk.Totals
}

// AddUsage returns each class's sums over the hours of both. The first may be nil, and is not changed.
func AddUsage(total, more []ClassUsage) []ClassUsage {
	sums := slices.Clone(more)
	for i, u := range total {
		sum := &sums[i]
		sum.Hours, sum.MeteredKWh, sum.Followed, sum.Asked = u.Hours+sum.Hours, u.MeteredKWh+sum.MeteredKWh, u.Followed+sum.Followed, u.Asked+sum.Asked
		sum.UsedKWh, sum.WearUSD, sum.DiscomfortUSD = u.UsedKWh+sum.UsedKWh, u.WearUSD+sum.WearUSD, u.DiscomfortUSD+sum.DiscomfortUSD
		sum.Starts, sum.OutsideComfortH = u.Starts+sum.Starts, u.OutsideComfortH+sum.OutsideComfortH
		sum.UnitHours, sum.ComfortHours = u.UnitHours+sum.UnitHours, u.ComfortHours+sum.ComfortHours
	}
	return sums
}

// Mean adds in one fixed order. A vectorised sum's order follows the slice's alignment in memory.
func Mean(values []float64) float64 {
	total := 0.0
	for _, x := range values {
		total += x
	}
	return total / float64(len(values))
}

// Usage sums up an hour.
func (b *Building) Usage(hour *Hour) Usage {
	steps := hour.Signal.Steps
	u := Usage{Classes: b.ClassUsage(hour), QuartersKW: QuarterMeans(hour.LoadKW[:steps])}
	var outside, comfortKW float64
	if trace := hour.Priced; trace != nil {
		u.PricedKW, u.CommittedKW, u.UtilityUSD = Mean(trace.LoadKW[1:]), Mean(trace.DemandKW), Mean(trace.UtilityUSDPerH)
		if len(trace.OutsideComfort) > 0 {
			outside, comfortKW = b.PeakKW*Mean(trace.OutsideComfort), b.PeakKW
		}
	}
	u.MeteredKW = u.PricedKW
	for _, i := range b.Chain {
		class, equipment := u.Classes[i], b.Classes[i].Equipment
		u.MeteredKW, u.UsedKW = u.MeteredKW+class.MeteredKWh, u.UsedKW+class.UsedKWh
		u.UtilityUSD, u.WearUSD = u.UtilityUSD-class.DiscomfortUSD, u.WearUSD+class.WearUSD
		if equipment.HasComfort {
			outside, comfortKW = outside+equipment.PeakKW*class.OutsideComfortH, comfortKW+equipment.PeakKW
		}
		if readings := hour.Classes[i].Readings; equipment.Stores {
			storedKWh := readings[len(readings)-1].StoredKWh
			if u.StoredKWh != nil {
				storedKWh += *u.StoredKWh
			}
			u.StoredKWh = &storedKWh
		}
	}
	u.StartsPerUnitHour = b.StartsPerUnitHour(u.Classes)
	if comfortKW > 0 {
		u.OutsideComfort = new(min(outside/comfortKW, 1))
	}
	return u
}

// ClassUsage returns each class's part of an hour.
func (b *Building) ClassUsage(hour *Hour) []ClassUsage {
	classes, steps := make([]ClassUsage, len(b.Classes)), hour.Signal.Steps
	for i, record := range hour.Classes {
		if record.LoadKW == nil {
			continue
		}
		classes[i] = ClassUsage{Hours: 1, MeteredKWh: Mean(record.LoadKW[:steps]), Totals: record.Totals}
		if class := &b.Classes[i]; class.IsDispatched() {
			classes[i].UnitHours = float64(class.Equipment.Units)
			if class.Equipment.HasComfort {
				classes[i].ComfortHours = 1
			}
		} else {
			// Its starts and stops fall throughout a step, and are counted with the step's price.
			classes[i].MeteredKWh = Mean(record.LoadKW[1:])
		}
		if hour.Order == nil {
			continue
		}
		var sumY, sumY2, sumLoad, sumProduct float64
		for step, y := range hour.Signal.Asked() {
			loadKW := record.LoadKW[step+1]
			sumY, sumY2, sumLoad, sumProduct = sumY+y, sumY2+y*y, sumLoad+loadKW, sumProduct+loadKW*y
		}
		classes[i].Followed, classes[i].Asked = sumProduct-sumLoad*sumY/float64(steps), sumY2-sumY*sumY/float64(steps)
	}
	if hour.Priced != nil {
		b.countPriced(classes, hour.Priced)
	}
	return classes
}

// SteadyUsage returns the hour of a building with no dispatched class that rests in a steady state.
func (b *Building) SteadyUsage(point Point) Usage {
	kW := point.LoadKW
	u := Usage{
		MeteredKW: kW, PricedKW: kW, CommittedKW: kW, UtilityUSD: point.UtilityUSDPerH, OutsideComfort: point.OutsideComfort,
		QuartersKW: [4]float64{kW, kW, kW, kW}, Classes: make([]ClassUsage, len(b.Classes)),
	}
	for i := range b.Classes {
		if class := &b.Classes[i]; !class.IsDispatched() {
			u.Classes[i] = class.steadyUsage(point.PriceUSDPerMWh)
		}
	}
	u.StartsPerUnitHour = b.StartsPerUnitHour(u.Classes)
	return u
}

// QuarterMeans returns the mean of each quarter of an hour's steps. Two quarters share a step that straddles them.
func QuarterMeans(loadKW []float64) (means [4]float64) {
	length := float64(len(loadKW)) / 4
	for quarter := range means {
		from, to := float64(quarter)*length, float64(quarter+1)*length
		first, last := int(from), min(int(to), len(loadKW)-1)
		total := -loadKW[first]*(from-float64(first)) + loadKW[last]*(to-float64(last))
		for _, kW := range loadKW[first:last] {
			total += kW
		}
		means[quarter] = total / length
	}
	return means
}
