package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

// mostColumns is a little over a year. A longer backtest has several days to a column, and so a page no larger.
const mostColumns = 380

// dayNumber counts the days of t's own calendar since 1970.
func dayNumber(t time.Time) int {
	return int(time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() / 86400)
}

// calendar draws money by day and hour of the local clock.
func (h History) calendar(s Strategy, m moneyMeasure) section {
	from := h.From.In(h.Zone)
	days := dayNumber(h.To.Add(-time.Second).In(h.Zone)) - dayNumber(from) + 1
	perColumn := (days + mostColumns - 1) / mostColumns
	columns := make([][24][]store.LedgerHour, (days+perColumn-1)/perColumn)
	for _, hour := range s.Ledger {
		local := hour.Start.In(h.Zone)
		if column := (dayNumber(local) - dayNumber(from)) / perColumn; column >= 0 && column < len(columns) {
			columns[column][local.Hour()] = append(columns[column][local.Hour()], hour)
		}
	}
	scale := calendarScale(s.Ledger, m)
	sold, idle := chart.Boxes{Style: chart.Cells}, chart.Boxes{Name: "No reserve sold", Style: chart.Cells, Colour: chart.Pale}
	for column := range columns {
		for row, hours := range columns[column] {
			if len(hours) == 0 {
				continue
			}
			box, meanUSD := chart.Cell(column, row), mean(hours, m.hourly)
			if box.Tip = h.calendarTip(hours, m.name, meanUSD); !slices.ContainsFunc(hours, isSold) {
				idle.Boxes = append(idle.Boxes, box)
				continue
			}
			box.Colour = scale.Colour(meanUSD)
			sold.Boxes = append(sold.Boxes, box)
		}
	}
	note := "Blank hours lack a price or a reading, or lie outside the backtest."
	if perColumn > 1 {
		note += fmt.Sprintf(" Each column is the mean of %d days.", perColumn)
	}
	c := &chart.Chart{Width: wide, Height: 46 + 24*12, Scale: scale, Marks: []chart.Mark{sold, idle}, X: dayAxis(from, days, perColumn), Y: clockAxis()}
	h.markRules(c, func(t time.Time) float64 { return float64(dayNumber(t)-dayNumber(from))/float64(perColumn) - 0.5 })
	return figure("Hour of day by day: "+s.Name, sentences(note, h.demandCaveat("Each hour")), c)
}

func isSold(hour store.LedgerHour) bool { return hour.ReserveKW > 0 }

func mean(hours []store.LedgerHour, of func(store.LedgerHour) float64) (total float64) {
	for _, hour := range hours {
		total += of(hour)
	}
	return total / float64(len(hours))
}

// calendarScale leaves the rare spikes beyond its ends, so that ordinary hours can be told apart.
func calendarScale(ledger []store.LedgerHour, m moneyMeasure) *chart.Scale {
	var sold []float64
	for _, hour := range ledger {
		if isSold(hour) {
			sold = append(sold, m.hourly(hour))
		}
	}
	if len(sold) == 0 {
		return nil
	}
	slices.Sort(sold)
	last := len(sold) - 1
	low := sold[last/100]
	if sold[0] < 0 {
		low = min(low, -1e-9) // A loss must never take the colour of a gain.
	}
	return chart.NewScale(m.name+" ($)", low, max(sold[last-last/25], min(sold[last], 1e-9)))
}

func (h History) calendarTip(hours []store.LedgerHour, measure string, meanUSD float64) string {
	hour := hours[0]
	if len(hours) > 1 {
		return lines(h.hour(hour.Start), fmt.Sprintf("and %d more at that time", len(hours)-1), "Mean "+strings.ToLower(measure)+" "+dollars(meanUSD))
	}
	outcome := "No reserve: " + strings.ReplaceAll(hour.Status, "_", " ")
	if isSold(hour) {
		outcome = fmt.Sprintf("Sold %s kW, score %s", short(hour.ReserveKW), number(hour.Score, 2))
	}
	price := "Reserve price " + number(hour.ReserveUSDPerMW, 2) + " $/MW"
	if sold := sidesSold(hour); sold.differ() {
		outcome = fmt.Sprintf("Sold %s kW up and %s down, score %s", short(sold.UpKW), short(sold.DownKW), number(hour.Score, 2))
		price = fmt.Sprintf("Up %s, down %s $/MW", number(orUnknown(hour.UpUSDPerMW), 2), number(orUnknown(hour.DownUSDPerMW), 2))
	}
	return lines(h.hour(hour.Start), measure+" "+dollars(meanUSD), outcome, price)
}

func dayAxis(from time.Time, days, perColumn int) chart.Axis {
	axis := chart.Categories("Day", make([]string, (days+perColumn-1)/perColumn))
	axis.Ticks = []chart.Tick{}
	for i := range days {
		day, at := from.AddDate(0, 0, i), (float64(i)+0.5)/float64(perColumn)-0.5
		if days <= 92 {
			axis.Ticks = append(axis.Ticks, chart.Tick{At: at, Label: day.Format("2 Jan")})
		} else if day.Day() == 1 {
			axis.Ticks = append(axis.Ticks, chart.Tick{At: at, Label: day.Format("Jan 2006")})
		}
	}
	return axis
}

func clockAxis() chart.Axis {
	var labels []string
	for hour := range 24 {
		labels = append(labels, fmt.Sprintf("%02d:00", hour))
	}
	return chart.Categories("Hour beginning (local time)", labels)
}
