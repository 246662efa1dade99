package report

import (
	"slices"
	"strings"
)

func (d Day) hourTable() section {
	apart := d.apart()
	hasTariff := slices.ContainsFunc(d.Hours, DayHour.hasTariff)
	t := &table{Sortable: true, Columns: slices.Concat([]column{
		numberColumn("From", "").onPageOnly(), numberColumn("Hour", "ending"), numberColumn("Energy", "MW"),
	}, reserveColumns(apart, "MW"), offerColumns(apart), cashColumns(), []column{
		shortColumn(d.Rules).onPageOnly(), numberColumn("Energy", "$/MWh"), numberColumn("Retail", "$/MWh"),
	}, reserveColumns(apart, "$/MW"), []column{textColumn("Note")})}
	note := either(apart, sidesNote+" The prices on the right are the market's.", "The offer is the break-even price, rounded up to a cent.")
	decimals := either(apart, d.decimalsOfMW(), 3)
	megawatts := func(powerKW float64) cell { return numberCell(powerKW/1000, decimals) }
	for i, hour := range d.Hours {
		local, entered := hour.Start.In(d.Zone), hour.entered()
		var notes []string
		if hour.PriceSource != d.Hours[0].PriceSource {
			notes = append(notes, hour.PriceSource)
		}
		if hour.Closed {
			notes = append(notes, "closed")
		} else if hour.Standby != nil {
			notes = append(notes, "standby")
		}
		if d.repeats(hour) {
			notes = append(notes, local.Format("MST"))
		}
		var short, retail cell
		if hour.ReserveKW > 0 && !apart { // The sides take its room.
			short = numberCell(100*Hour{Rules: d.Rules}.shortChance(hour.Result), 1)
		}
		if hasTariff {
			retail = numberCell(orUnknown(hour.RetailUSDPerMWh), 2)
		}
		up, down := hour.Sides()
		prices := either(apart, []cell{numberCell(up+hour.MileageUSDPerMW/2, 2), numberCell(down+hour.MileageUSDPerMW/2, 2)}, []cell{numberCell(hour.ReserveUSDPerMW(), 2)})
		t.add(classIf(hour.ReserveKW == 0, faintRow), slices.Concat([]cell{
			keyedCell(local.Format("15:04\u00a0MST"), float64(i)), countCell(local.Hour() + 1), numberCell(entered.EnergyKW/1000, 3),
		}, entered.cells(apart, megawatts), entered.offerCells(apart, hour.Prices, entered.USDPerMW), accountOfBid(hour.Result).cashCells(), []cell{
			short, numberCell(hour.EnergyUSDPerMWh, 2), retail,
		}, prices, []cell{textCell(strings.Join(notes, "; "))})...)
	}
	if d.standbyHours() > 0 {
		note += " A standby offer is above the price expected, so its row's money is that of not clearing."
	}
	if len(d.Provided) > 0 {
		note += " Add `--provider` for just the table that a provider takes."
	}
	return section{Title: "Bids to enter", Note: note, Table: t.trimmed()}
}

// decimalsOfMW has room for half a kW, if some offer needs it.
func (d Day) decimalsOfMW() int {
	return either(slices.ContainsFunc(d.Provided, func(p Provided) bool { return !strings.HasSuffix(number(p.MW, 4), "0") }), 4, 3)
}

// ProviderTable returns a day's offers as a provider takes them.
func ProviderTable(d Day) BriefTable { return d.providerTable().plain() }

func (d Day) providerTable() section {
	if len(d.Provided) == 0 {
		return section{}
	}
	t := &table{Columns: []column{
		textColumn("Start"), textColumn("End"), textColumn("Product"), numberColumn("MW", ""), numberColumn("Capability", "$/MW"), numberColumn("Mileage", "$/MW"),
	}}
	const layout = "2006-01-02\u00a015:04\u00a0MST"
	decimals := d.decimalsOfMW()
	for _, p := range d.Provided {
		t.add(classIf(p.MW == 0, faintRow), textCell(p.Start.In(d.Zone).Format(layout)), textCell(p.End.In(d.Zone).Format(layout)), textCell(p.Product),
			numberCell(p.MW, decimals), numberCell(p.CapabilityUSDPerMW, 2), numberCell(p.MileageUSDPerMW, 2))
	}
	oneProduct := len(d.Provided) == len(d.Hours)
	return section{Title: "For the provider", Table: t.without(func(c column, _ []cell) bool { return oneProduct && c.Title == "Product" }),
		Note: sentences("The capability price is for the hour, and the mileage price for each unit of mileage.",
			either(strings.HasPrefix(d.Rules, "pjm"), "Both are multiplied by the expected score, so they are below the break-even price.", ""))}
}

// repeats reports whether another hour has the same number, as on the day that the clocks go back.
func (d Day) repeats(hour DayHour) bool {
	return slices.ContainsFunc(d.Hours, func(other DayHour) bool {
		return !other.Start.Equal(hour.Start) && other.Start.In(d.Zone).Hour() == hour.Start.In(d.Zone).Hour()
	})
}
