package building

// units returns how many switched units the class has, or zero if it does not say.
func (c *Class) units() int { return max(c.Equipment.Units, c.plan.Units) }

// exactStartsPerH returns the rate of starts that commits a load in an exact class: each start commits r/μ.
func (c *Class) exactStartsPerH(demandKW float64) float64 {
	return 60 * demandKW / (c.plan.PowerKW * c.plan.MeanRunMin)
}

// setStarts notes an hour's starts, if the class says how many units it has.
func (u *ClassUsage) setStarts(class *Class, starts float64) {
	if units := class.units(); units > 0 {
		u.Starts, u.UnitHours = starts, float64(units)
	}
}

// countPriced notes the starts, and the time outside comfort, of each class that is steered by price in an hour's trace.
func (b *Building) countPriced(classes []ClassUsage, trace *Trace) {
	for k, g := range b.groups {
		flows := &trace.Flows
		if trace.groupsFlows != nil {
			flows = &trace.groupsFlows[k]
		}
		for _, member := range g.members {
			class, u := &b.Classes[member], &classes[member]
			switch {
			case class.units() == 0:
			case len(flows.StartsPerH) > 0:
				u.setStarts(class, Mean(flows.StartsPerH))
			case g.exact && len(g.members) == 1 && len(flows.DemandKW) > 0:
				u.setStarts(class, class.exactStartsPerH(Mean(flows.DemandKW)))
			case g.exact:
				u.setStarts(class, 60*class.plan.MaxStartsPerMin*class.meanShare(trace.PricesUSDPerMWh))
			}
			if !g.exact && len(flows.OutsideComfort) > 0 {
				u.OutsideComfortH, u.ComfortHours = Mean(flows.OutsideComfort), 1
			}
		}
	}
}

// meanShare returns the mean share of the class's occupants who would pay the prices.
func (c *Class) meanShare(pricesUSDPerMWh []float64) float64 {
	total := 0.0
	for _, price := range pricesUSDPerMWh {
		if share, _ := c.curve.At(price); share > 0 {
			total += share
		}
	}
	return total / float64(len(pricesUSDPerMWh))
}

// StartsPerUnitHour returns the mean over all units whose starts were counted, or nil if there are none.
func (b *Building) StartsPerUnitHour(classes []ClassUsage) *float64 {
	var starts, unitHours float64
	for _, u := range classes {
		if u.UnitHours > 0 {
			starts, unitHours = starts+u.Starts, unitHours+u.UnitHours
		}
	}
	if unitHours == 0 {
		return nil
	}
	return new(starts / unitHours)
}

// ExactStartsPerUnitHour returns how often the units of a lone exact class start at a mean load, whatever
// the policy. It is nil for any other building, or if the units are not counted.
func (b *Building) ExactStartsPerUnitHour(loadKW float64) *float64 {
	if class := &b.Classes[0]; len(b.Classes) == 1 && class.plan.Exact && class.units() > 0 {
		return new(class.exactStartsPerH(loadKW) / float64(class.units()))
	}
	return nil
}
