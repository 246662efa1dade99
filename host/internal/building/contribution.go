package building

// Contribution is what one class does under a bid, beside what it does in the baseline. Figures are means for an hour.
type Contribution struct {
	Name   string `json:"name"`
	Plugin string `json:"plugin"`
	// Control is "direct" or "price".
	Control string `json:"control"`
	// ReserveKW is the slope of its load on the signal: the reserve that it delivers.
	ReserveKW      float64 `json:"reserve_kw"`
	MeanLoadKW     float64 `json:"mean_load_kw"`
	BaselineLoadKW float64 `json:"baseline_load_kw"`
	// WearUSD is over the baseline's.
	WearUSD float64 `json:"wear_usd"`
	// These are nil for a class that has no switched units, or no comfort band, or does not say.
	StartsPerUnitHour         *float64 `json:"starts_per_unit_hour,omitempty"`
	BaselineStartsPerUnitHour *float64 `json:"baseline_starts_per_unit_hour,omitempty"`
	OutsideComfort            *float64 `json:"outside_comfort_share,omitempty"`
	BaselineOutsideComfort    *float64 `json:"baseline_outside_comfort_share,omitempty"`
	// Units counts those that are switched.
	Units int `json:"units,omitempty"`
}

// Contributions compares each class's hours with the baseline's.
func (b *Building) Contributions(own, baseline []ClassUsage) []Contribution {
	all := make([]Contribution, len(own))
	for i := range all {
		class, u, base := &b.Classes[i], own[i], baseline[i]
		hours, baseHours := max(u.Hours, 1), max(base.Hours, 1)
		c := Contribution{
			Name: class.Name, Plugin: class.Plugin.Entry.Name, Control: "price", Units: class.Equipment.Units,
			MeanLoadKW: u.MeteredKWh / hours, BaselineLoadKW: base.MeteredKWh / baseHours, WearUSD: u.WearUSD/hours - base.WearUSD/baseHours,
		}
		if class.IsDispatched() {
			c.Control = "direct"
		}
		if u.Asked > 0 {
			c.ReserveKW = u.Followed / u.Asked
		}
		if units := float64(c.Units); units > 0 {
			c.StartsPerUnitHour, c.BaselineStartsPerUnitHour = new(u.Starts/units/hours), new(base.Starts/units/baseHours)
		}
		if class.Equipment.HasComfort {
			c.OutsideComfort, c.BaselineOutsideComfort = new(u.OutsideComfortH/hours), new(base.OutsideComfortH/baseHours)
		}
		all[i] = c
	}
	return all
}

// StartsPerUnitHour returns the mean over all switched units, or nil if there are none.
func (b *Building) StartsPerUnitHour(classes []ClassUsage) *float64 {
	var starts, unitHours float64
	for i, u := range classes {
		if units := float64(b.Classes[i].Equipment.Units); units > 0 {
			starts, unitHours = starts+u.Starts, unitHours+units*u.Hours
		}
	}
	if unitHours == 0 {
		return nil
	}
	return new(starts / unitHours)
}
