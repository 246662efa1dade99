package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/host/internal/vary"
)

// along returns the key of the charts' axis: the first with the most values.
func (v Varied) along() vary.Key {
	return slices.MaxFunc(v.Compared.Keys, func(a, b vary.Key) int { return len(a.Values) - len(b.Values) })
}

func (v Varied) moneyCharts() []section {
	const note = "Against the baseline. Net benefit is the cash less the occupants' cost."
	switch {
	case !v.costsOccupants():
		return []section{figure("Cash", "Against the baseline.", v.chart("Cash ($)", dollars, variedCash))}
	case len(v.along().Values) == len(v.Compared.Rows):
		return []section{figure("Cash, and what occupants give up", note, v.chart("Money ($)", dollars, variedCash, variedOccupants, variedBenefit))}
	}
	return []section{
		figure("Cash", "Against the baseline.", v.chart("Cash ($)", dollars, variedCash)),
		figure("Net benefit", note, v.chart("Net benefit ($)", dollars, variedBenefit)),
	}
}

func (v Varied) soldCharts() []section {
	unit := either(v.isHour(), " (kW)", " (MW × hours)")
	sold := func(name string, kW func(vary.Row) float64) rowFigure {
		return rowFigure{name + unit, func(r vary.Row) float64 { return kW(r) * either(v.isHour(), 1, float64(r.HoursSold)/1000) }}
	}
	whole := sold("Reserve", func(r vary.Row) float64 { return float64(r.ReserveKW) })
	if !vary.Apart(v.Compared.Rows) {
		return []section{figure("Reserve sold", "", v.chart(whole.name, short, whole))}
	}
	up, down := sold("Up", func(r vary.Row) float64 { return r.ReserveUpKW }), sold("Down", func(r vary.Row) float64 { return r.ReserveDownKW })
	return []section{figure("Reserve sold up", "", v.chart(up.name, short, up)), figure("Reserve sold down", "", v.chart(down.name, short, down))}
}

// chart has a line for each figure and each combination of the keys that are not on its axis.
func (v Varied) chart(quantity string, write func(float64) string, figures ...rowFigure) *chart.Chart {
	r, along := v.Compared, v.along()
	x := func(row vary.Row) float64 { return vary.Float(row.Values[along.Path]) }
	c := &chart.Chart{Width: wide, Height: 300, X: chart.Axis{Title: along.Path}, Y: chart.Axis{Title: quantity, Include: []float64{0}}}
	if along.Unit != "" {
		c.X.Title += " (" + along.Unit + ")"
	}
	var labels []string
	groups := map[string][]vary.Row{}
	for _, row := range r.Rows {
		label := vary.LabelWithout(r.Keys, row, along)
		if groups[label] = append(groups[label], row); len(groups[label]) == 1 {
			labels = append(labels, label)
		}
	}
	for i, label := range labels {
		slices.SortFunc(groups[label], func(a, b vary.Row) int { return cmp.Compare(x(a), x(b)) })
		for k, m := range figures {
			colour, dash := seriesStyle(i*len(figures) + k)
			line, dots := chart.Line{Name: label, Colour: colour, Dash: dash}, chart.Dots{Colour: colour}
			if len(figures) > 1 {
				line.Name = m.name
			}
			for _, row := range groups[label] {
				line.Points = append(line.Points, chart.Point{X: x(row), Y: m.of(row)})
				dots.Dots = append(dots.Dots, chart.Dot{X: x(row), Y: m.of(row),
					Tip: lines(vary.Label(r.Keys, row.Values), m.name+": "+write(m.of(row)), fmt.Sprint("Run ", row.Run))})
			}
			c.Add(line, dots)
		}
	}
	return c
}
