package report

import (
	"slices"
	"strings"
)

func (d Day) hourTable() section {
	hasTariff := slices.ContainsFunc(d.Hours, DayHour.hasTariff)
	t := &table{Sortable: true, Columns: slices.Concat([]column{
		numberColumn("From", "").onPageOnly(), numberColumn("Hour", "ending"), numberColumn("Energy", "MW"), numberColumn("Reserve", "MW"), numberColumn("Offer", "$/MW"),
	}, cashColumns(), []column{
		numberColumn("Below", "min., %").onPageOnly(), numberColumn("Energy", "$/MWh"), numberColumn("Retail", "$/MWh"), numberColumn("Reserve", "$/MW"), textColumn("Note"),
	})}
	note := "The offer is the break-even price, rounded up to a cent."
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
		if hour.ReserveKW > 0 {
			short = numberCell(100*Hour{Rules: d.Rules}.shortChance(hour.Result), 1)
		}
		if hasTariff {
			retail = numberCell(orUnknown(hour.RetailUSDPerMWh), 2)
		}
		t.add(classIf(hour.ReserveKW == 0, faintRow), slices.Concat([]cell{
			keyedCell(local.Format("15:04\u00a0MST"), float64(i)), countCell(local.Hour() + 1),
			numberCell(entered.EnergyKW/1000, 3), numberCell(entered.ReserveKW/1000, 3), numberCell(entered.USDPerMW, 2),
		}, accountOfBid(hour.Result).cashCells(), []cell{
			short, numberCell(hour.EnergyUSDPerMWh, 2), retail, numberCell(hour.ReserveUSDPerMW, 2), textCell(strings.Join(notes, "; ")),
		})...)
	}
	if d.standbyHours() > 0 {
		note += " A standby offer is above the price expected, so its row's money is that of not clearing."
	}
	return section{Title: "Bids to enter", Note: note, Table: t.trimmed()}
}

// repeats reports whether another hour has the same number, as on the day that the clocks go back.
func (d Day) repeats(hour DayHour) bool {
	return slices.ContainsFunc(d.Hours, func(other DayHour) bool {
		return !other.Start.Equal(hour.Start) && other.Start.In(d.Zone).Hour() == hour.Start.In(d.Zone).Hour()
	})
}
