package report

import (
	"strings"
	"time"
)

func (h History) totalsTable(best Strategy) section {
	t := &table{Sortable: true, Columns: []column{
		textColumn("Strategy"), numberColumn("Net benefit", "$"), numberColumn("Spread over seeds", "st. dev., $"), numberColumn("Of hindsight", "%"),
		numberColumn("Hours sold", ""), numberColumn("Reserve sold", "MW·h"), numberColumn("Mean score", ""),
		numberColumn("Unpaid", "intervals"), numberColumn("Worst day", "$"),
	}}
	var notes []string
	for _, s := range h.Strategies {
		t.add(classIf(s.Name == best.Name, chosenRow), textCell(s.Name), numberCell(s.NetBenefitUSD, 2), numberCell(s.Seeds.StandardDeviationUSD, 2),
			numberCell(100*s.ShareOfHindsight, 1), countCell(s.HoursSold), numberCell(s.ReserveMWh, 1), numberCell(s.MeanScore, 3),
			countCell(s.ForfeitedIntervals), numberCell(s.WorstDay.NetBenefitUSD, 2))
		note := capitalised(s.Name) + " is " + h.meaning(s)
		if !s.DisqualifiedAt.IsZero() {
			note += "; it would have been disqualified on " + h.hour(s.DisqualifiedAt)
		}
		notes = append(notes, note+".")
	}
	return section{Title: "Strategies", Note: strings.Join(notes, " "), Table: t}
}

func (h History) partsTable(best Strategy) section {
	t := &table{Columns: []column{
		textColumn("Strategy"), numberColumn("Reserve credit", "$"), numberColumn("Tracking cost", "$"), numberColumn("Energy", "$"),
		numberColumn("Occupants' utility", "$"), numberColumn("Less the baseline", "$"), numberColumn("Net benefit", "$"),
	}}
	for _, s := range h.Strategies {
		t.add(classIf(s.Name == best.Name, chosenRow), textCell(s.Name), numberCell(s.ReserveCreditUSD, 2), numberCell(-s.TrackingCostUSD, 2),
			numberCell(-s.EnergyCostUSD, 2), numberCell(s.UtilityUSD, 2), numberCell(s.BaselineCostUSD, 2), numberCell(s.NetBenefitUSD, 2))
	}
	return section{Title: "Where the money went", Table: t,
		Note: "Each row adds up to its net benefit. The baseline is what selling no reserve would have been worth: its utility less its energy."}
}

func (h History) monthTable(best Strategy) section {
	t := &table{Sortable: true, Columns: []column{textColumn("Month"), numberColumn("Hours", "")}}
	for _, s := range h.Strategies {
		t.Columns = append(t.Columns, numberColumn(capitalised(s.Name), "net benefit, $"))
	}
	t.Columns = append(t.Columns, numberColumn("Hours sold", best.Name), numberColumn("Mean score", best.Name))
	for i, month := range best.Months {
		cells := []cell{keyedCell(monthName(month.Month), float64(i)), countCell(month.Hours)}
		for _, s := range h.Strategies {
			cells = append(cells, numberCell(s.netBenefitIn(month.Month), 2))
		}
		t.add("", append(cells, countCell(month.HoursSold), numberCell(month.MeanScore, 3))...)
	}
	return section{Title: "Months in figures", Table: t}
}

func monthName(month string) string {
	if first, err := time.Parse("2006-01", month); err == nil {
		return first.Format("Jan 2006")
	}
	return month
}

func (h History) gapTable() section {
	const most = 100
	t := &table{Columns: []column{textColumn("From"), textColumn("Up to"), numberColumn("Hours", ""), textColumn("Missing price")}}
	for _, gap := range h.Missing[:min(len(h.Missing), most)] {
		t.add("", textCell(h.hour(gap.From)), textCell(h.hour(gap.To)), countCell(gap.Hours), textCell(gap.Series))
	}
	note := "They lack a price, and count in no total."
	if len(h.Missing) > most {
		note += " These are the first " + counted(most, "gap") + " of " + number(float64(len(h.Missing)), 0) + "; the run's JSON has them all."
	}
	return section{Title: "Hours left out", Note: note, Table: t}
}
