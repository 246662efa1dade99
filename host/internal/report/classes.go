package report

import (
	"slices"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/building"
)

// pairCell gives a figure beside the one that it is to be compared with.
func pairCell[T ~float64](first, second T, decimals int) cell {
	if !bidding.Figure(first).Known() {
		return numberCell(first, decimals)
	}
	return keyedCell(number(first, decimals)+" / "+number(second, decimals), first)
}

func isDirect(class building.Contribution) bool { return class.Control == "direct" }

// allDirect reports whether a building has no internal price.
func allDirect(classes []building.Contribution) bool {
	return len(classes) > 0 && !slices.ContainsFunc(classes, func(c building.Contribution) bool { return !isDirect(c) })
}

func classTable(title, note string, classes []building.Contribution) section {
	if len(classes) == 0 {
		return section{}
	}
	t := &table{Columns: []column{
		textColumn("Class"), textColumn("Control"), numberColumn("Reserve", "kW"), numberColumn("Mean load", "kW"),
		numberColumn("Wear", "$ an hour").unlessZero(), numberColumn("Starts", "per unit-hour"), numberColumn("Outside comfort", "% of time"),
	}}
	for _, c := range classes {
		t.add("", textCell(c.Name), textCell(c.Control), numberCell(c.ReserveKW, 1), pairCell(c.MeanLoadKW, c.BaselineLoadKW, 1), numberCell(c.WearUSD, 2),
			pairCell(orUnknown(c.StartsPerUnitHour), orUnknown(c.BaselineStartsPerUnitHour), 2),
			pairCell(100*orUnknown(c.OutsideComfort), 100*orUnknown(c.BaselineOutsideComfort), 1))
	}
	return section{Title: title, Table: t.trimmed(),
		Note: sentences("Reserve is how far a class's load moves with the signal; imperfect following leaves the sum below the bid. After each / is the baseline's figure.", note)}
}
