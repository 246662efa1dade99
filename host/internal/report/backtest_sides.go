package report

import (
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/store"
)

// apart reports whether any strategy sold up and down in different amounts.
func (h History) apart() bool {
	return slices.ContainsFunc(h.Strategies, func(s Strategy) bool {
		return slices.ContainsFunc(s.Ledger, func(hour store.LedgerHour) bool { return sidesSold(hour).differ() })
	})
}

func (h History) describeSides(s Strategy) string {
	if s.HoursSold == 0 || !h.apart() {
		return ""
	}
	sold := MeanSold(s.Ledger)
	return "In an hour with a sale it sold " + number(sold.UpKW, 0) + " kW up and " + number(sold.DownKW, 0) + " kW down, on average."
}

func (h History) sidesOverTime(s Strategy) section {
	if s.HoursSold == 0 || !h.apart() {
		return section{}
	}
	groups, meaning := h.grouped(s.Ledger)
	up, down := chart.Boxes{Name: "Up: less load", Colour: chart.Blue}, chart.Boxes{Name: "Down: more load", Colour: chart.Orange}
	for _, hours := range groups {
		upKW := mean(hours, func(hour store.LedgerHour) float64 { return sidesSold(hour).UpKW })
		downKW := mean(hours, func(hour store.LedgerHour) float64 { return sidesSold(hour).DownKW })
		bar := chart.Box{X0: float64(hours[0].Start.Unix()), X1: float64(hours[len(hours)-1].Start.Add(time.Hour).Unix()),
			Tip: lines(counted(len(hours), "hour")+" from "+h.hour(hours[0].Start), "Up "+short(upKW)+" kW", "Down "+short(downKW)+" kW")}
		if bar.Y1 = upKW; upKW > 0 {
			up.Boxes = append(up.Boxes, bar)
		}
		if bar.Y0, bar.Y1 = upKW, upKW+downKW; downKW > 0 {
			down.Boxes = append(down.Boxes, bar)
		}
	}
	return figure("Reserve sold up and down: "+s.Name, meaning+" to a bar, with down stacked on up. An hour with no sale counts as zero.", &chart.Chart{
		Width: wide, Height: 260, X: chart.Time("Local time", h.From.In(h.Zone), h.To.In(h.Zone)), Y: chart.Axis{Title: "Reserve sold (kW)"},
		Marks: []chart.Mark{up, down},
	})
}
