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
			Name: class.Name, Plugin: class.Plugin.Entry.Name, Control: "price", Units: class.units(),
			MeanLoadKW: u.MeteredKWh / hours, BaselineLoadKW: base.MeteredKWh / baseHours, WearUSD: u.WearUSD/hours - base.WearUSD/baseHours,
		}
		if class.IsDispatched() {
			c.Control = "direct"
		}
		if u.Asked > 0 {
			c.ReserveKW = u.Followed / u.Asked
		}
		if u.UnitHours > 0 && base.UnitHours > 0 {
			c.StartsPerUnitHour, c.BaselineStartsPerUnitHour = new(u.Starts/u.UnitHours), new(base.Starts/base.UnitHours)
		}
		if u.ComfortHours > 0 && base.ComfortHours > 0 {
			c.OutsideComfort, c.BaselineOutsideComfort = new(u.OutsideComfortH/u.ComfortHours), new(base.OutsideComfortH/base.ComfortHours)
		}
		all[i] = c
	}
	return all
}
