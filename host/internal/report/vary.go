package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/regbid/regbid/host/internal/report/chart"
	"github.com/regbid/regbid/host/internal/vary"
)

// Varied returns the page of a scenario that was run over some values.
func Varied(run Run, r *vary.Result) *Page {
	page := &Page{
		Kind: "Varied settings", Run: run, Context: []string{r.When, counted(len(r.Rows), "run")},
	}
	page.Headline, page.Lead = r.Verdict(dollars)
	sold := vary.HoursSold
	if vary.IsHour(r) {
		sold = vary.Reserve
	}
	along := slices.MaxFunc(r.Keys, func(a, b vary.Key) int { return len(a.Values) - len(b.Values) })
	const money = "Against the baseline. Net benefit is the cash less the occupants' cost."
	if len(along.Values) == len(r.Rows) {
		page.add(figure("Cash, and what occupants give up", money, variedChart(r, along, "$", vary.Cash, vary.Occupants, vary.NetBenefit)))
	} else {
		page.add(figure("Cash", "Against the baseline.", variedChart(r, along, "Cash ($)", vary.Cash)))
		if slices.ContainsFunc(r.Rows, func(row vary.Row) bool { return row.OccupantCostUSD != 0 }) {
			page.add(figure("Net benefit", money, variedChart(r, along, "Net benefit ($)", vary.NetBenefit)))
		}
	}
	page.add(variedTable(r), figure("Reserve sold", "", variedChart(r, along, sold.Title+" "+sold.Unit, sold)))
	return page
}

// variedChart draws figures along one key, with a line for each figure and each combination of the other keys.
func variedChart(r *vary.Result, along vary.Key, quantity string, columns ...vary.Column) *chart.Chart {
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
		for k, column := range columns {
			colour, dash := seriesStyle(i*len(columns) + k)
			line, dots := chart.Line{Name: label, Colour: colour, Dash: dash}, chart.Dots{Colour: colour}
			if len(columns) > 1 {
				line.Name = column.Title
			}
			for _, row := range groups[label] {
				line.Points = append(line.Points, chart.Point{X: x(row), Y: column.Of(row)})
				dots.Dots = append(dots.Dots, chart.Dot{X: x(row), Y: column.Of(row), Tip: lines(vary.Label(r.Keys, row.Values),
					fmt.Sprintf("%s (%s): %s", column.Title, column.Unit, number(column.Of(row), column.Decimals)), fmt.Sprint("Run ", row.Run))})
			}
			c.Add(line, dots)
		}
	}
	return c
}

func variedTable(r *vary.Result) section {
	t, mixed := &table{Sortable: true}, len(r.Strategies()) > 1
	for _, key := range r.Keys {
		t.Columns = append(t.Columns, numberColumn(r.ShortName(key), key.Unit))
	}
	for _, column := range r.Columns() {
		t.Columns = append(t.Columns, numberColumn(column.Title, column.Unit))
	}
	if t.Columns = append(t.Columns, numberColumn("Run", "")); mixed {
		t.Columns = append(t.Columns, textColumn("Strategy"))
	}
	for _, row := range r.Rows {
		var cells []cell
		for _, key := range r.Keys {
			cells = append(cells, keyedCell(row.Values[key.Path].String(), vary.Float(row.Values[key.Path])))
		}
		for _, column := range r.Columns() {
			cells = append(cells, numberCell(column.Of(row), column.Decimals))
		}
		if cells = append(cells, keyedCell(fmt.Sprint(row.Run), float64(row.Run))); mixed {
			cells = append(cells, textCell(row.Strategy))
		}
		t.add("", cells...)
	}
	return section{Title: "Each value", Note: "Each row is a stored run, and `regbid report RUN` gives its own page.", Table: t}
}
