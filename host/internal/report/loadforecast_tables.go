package report

import (
	"fmt"
	"math"
)

// loadCell holds a figure that may be missing, with fewer decimals as it grows.
func loadCell(x *float64) cell {
	if math.Abs(orNaN(x)) < 10 {
		return numberCell(*x, 2)
	}
	return numberCell(orNaN(x), 1)
}

func (t loadTrial) hourTable() section {
	hours := &table{Columns: []column{textColumn("From"), numberColumn("Forecast", "kW"), numberColumn("Std. error", "kW"),
		numberColumn("Metered", "kW"), numberColumn("Outdoors", "°C"), textColumn("")}}
	for _, h := range t.Hours {
		note := h.Holiday
		if h.Fault != "" {
			note = "dead meter"
		}
		hours.add("", textCell(t.hour(h.Start)), loadCell(h.PredictedKW), loadCell(h.StdErrKW), loadCell(h.ActualKW), loadCell(h.TemperatureC), textCell(note))
	}
	return section{Title: "Forecast and meter", Table: hours}
}

func (t loadTrial) monthTable() section {
	months := &table{Columns: []column{textColumn("Month"), numberColumn("Hours scored", ""), numberColumn("Mean load", "kW"),
		numberColumn("Error", "kW RMS"), numberColumn("CV(RMSE)", "%"), numberColumn("Bias", "%")}}
	for _, m := range t.Months {
		months.add("", textCell(monthName(m.Month)), countCell(m.ScoredHours), loadCell(m.MeanKW), loadCell(m.RMSEKW),
			numberCell(orNaN(m.CVRMSEPercent), 1), numberCell(orNaN(m.BiasPercent), 1))
	}
	months.add(chosenRow, textCell("All"), countCell(t.ScoredHours), loadCell(t.MeanKW), loadCell(t.RMSEKW),
		numberCell(orNaN(t.CVRMSEPercent), 1), numberCell(orNaN(t.BiasPercent), 1))
	return section{Title: "Error by month", Note: "The run's CSV lists every hour.", Table: months}
}

func (t loadTrial) noticeTable(most int) section {
	if len(t.Notices) == 0 {
		return section{}
	}
	notices := &table{Columns: []column{textColumn("What"), textColumn("From"), numberColumn("Length", "hours")}}
	for _, n := range t.Notices[:min(len(t.Notices), most)] {
		notices.add("", textCell(capitalised(n.Text())), textCell(t.hour(n.From)), numberCell(n.To.Sub(n.From).Hours(), 0))
	}
	note := "Days off are kept out of the profile of workdays. Hours of a dead meter are left out of the fit and of the error."
	if len(t.Notices) > most {
		note += fmt.Sprintf(" These are the first %d of %d; the run's JSON has them all.", most, len(t.Notices))
	}
	return section{Title: "What was noticed", Note: note, Table: notices}
}
