package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/vary"
)

// Varied is a scenario that was run over some values.
type Varied struct {
	Run
	// Compared has at least one key and one row.
	Compared vary.Result
}

// rowFigure is a figure of a row.
type rowFigure struct {
	name string
	of   func(vary.Row) float64
}

var (
	variedCash      = rowFigure{"Cash", func(r vary.Row) float64 { return float64(r.CashUSD) }}
	variedOccupants = rowFigure{"Occupants' cost", func(r vary.Row) float64 { return float64(r.OccupantCostUSD) }}
	variedBenefit   = rowFigure{"Net benefit", func(r vary.Row) float64 { return float64(r.NetBenefitUSD) }}
)

func (v Varied) opening() *Page {
	return (&Page{Kind: "Varied settings", Run: v.Run, Context: []string{counted(len(v.Compared.Rows), "run")}}).open(v.answer())
}

// Page returns the comparison's page.
func (v Varied) Page() *Page {
	page := v.opening()
	page.add(v.moneyCharts()...)
	page.add(v.table(numberColumn))
	page.add(v.soldCharts()...)
	return page
}

// Brief returns the comparison in words.
func (v Varied) Brief() Brief {
	// A long key breaks near its middle, so that the table fits a terminal.
	return v.opening().brief(v.table(func(key, _ string) column {
		const longest = 12
		if at := strings.LastIndexAny(key[:min(len(key), len(key)/2+3)], "._"); len(key) > longest && at > 0 {
			return numberColumn(key[:at+1], key[at+1:])
		}
		return numberColumn(key, "")
	}))
}

// Summary is the run's line in a list of runs.
func (v Varied) Summary() string {
	r := v.Compared
	var names []string
	for _, key := range r.Keys {
		names = append(names, vary.ShortName(r.Keys, key))
	}
	if v.Generated {
		r.When += " (generated data)"
	}
	least, greatest := v.extremes(variedCash)
	return fmt.Sprintf("%s: %s over %s, cash %.2f to %.2f $", r.When, r.Of, strings.Join(names, " and "), least.CashUSD+0, greatest.CashUSD+0)
}

// Caveat says why the headline's figures could not have been had, or is "".
func (h History) Caveat() string {
	best := h.Headlined()
	if unfit := h.unfitness(best); unfit != "" || !best.isUpperBound() {
		return unfit
	}
	return "upper bound"
}

func (v Varied) isHour() bool { return v.Compared.Of == "rank" }

func (v Varied) costsOccupants() bool {
	return slices.ContainsFunc(v.Compared.Rows, func(r vary.Row) bool { return math.Abs(float64(r.OccupantCostUSD)) >= 0.005 })
}

// mixed reports whether the rows differ in their strategy or its caveat.
func (v Varied) mixed() bool {
	rows := v.Compared.Rows
	return slices.ContainsFunc(rows, func(r vary.Row) bool { return strategyNote(r) != strategyNote(rows[0]) })
}

func strategyNote(r vary.Row) string {
	if r.Caveat == "" {
		return r.Strategy
	}
	return r.Strategy + " (" + r.Caveat + ")"
}

func (v Varied) answer() answer {
	r := v.Compared
	var paths []string
	for _, key := range r.Keys {
		paths = append(paths, key.Path)
	}
	what := map[string]string{"rank": "the best bid", "day": "the day's best bids", "backtest": "a backtest"}[r.Of]
	lead := fmt.Sprintf("Each row is %s, %s, for a value of %s.", what, r.When, strings.Join(paths, " and "))
	if v.costsOccupants() {
		lead = sentences(v.rangeOf(variedBenefit), lead)
	}
	if first := r.Rows[0]; slices.ContainsFunc(r.Rows, func(row vary.Row) bool { return row.Strategy != first.Strategy }) {
		lead += " Each has its own run's best strategy, chosen afterwards; --strategy holds them to one."
	} else if first.Strategy != "" && !v.mixed() {
		lead += " The strategy is " + strategyNote(first) + "."
	}
	return answer{headline: v.rangeOf(variedCash), lead: lead}
}

// extremes returns the first rows with the least and the greatest of a figure.
func (v Varied) extremes(m rowFigure) (least, greatest vary.Row) {
	order := func(a, b vary.Row) int { return cmp.Compare(m.of(a), m.of(b)) }
	return slices.MinFunc(v.Compared.Rows, order), slices.MaxFunc(v.Compared.Rows, order)
}

func (v Varied) rangeOf(m rowFigure) string {
	least, greatest := v.extremes(m)
	at := func(r vary.Row) string { return dollars(m.of(r)) + " (" + vary.Label(v.Compared.Keys, r.Values) + ")" }
	switch {
	case len(v.Compared.Rows) == 1:
		return fmt.Sprintf("%s is %s.", m.name, at(least))
	case dollars(m.of(least)) == dollars(m.of(greatest)):
		return fmt.Sprintf("%s is %s at every value.", m.name, dollars(m.of(least)))
	}
	return fmt.Sprintf("%s ranges from %s to %s.", m.name, at(least), at(greatest))
}

func (v Varied) table(keyColumn func(key, unit string) column) section {
	r, t := v.Compared, &table{Sortable: true}
	for _, key := range r.Keys {
		t.Columns = append(t.Columns, keyColumn(vary.ShortName(r.Keys, key), key.Unit))
	}
	size, reserveUnit, decimals := numberColumn("Hours", "sold"), "mean kW", 0
	if v.isHour() {
		size, reserveUnit = numberColumn("Energy", "kW"), "kW"
	}
	if slices.ContainsFunc(r.Rows, func(row vary.Row) bool { return row.ReserveKW > 0 && row.ReserveKW < 10 }) {
		decimals = 1
	}
	apart := vary.Apart(r.Rows)
	t.Columns = slices.Concat(t.Columns, []column{
		numberColumn("Cash", "$"), numberColumn("Occupants'", "cost, $"), numberColumn("Net benefit", "$"), numberColumn("Noise", "± $").unlessZero(), size,
	}, reserveColumns(apart, reserveUnit), []column{numberColumn("Score", ""), numberColumn("Run", ""), textColumn("Strategy")})
	mixed := v.mixed()
	for _, row := range r.Rows {
		var cells []cell
		for _, key := range r.Keys {
			cells = append(cells, keyedCell(row.Values[key.Path].String(), vary.Float(row.Values[key.Path])))
		}
		size, strategy := countCell(row.HoursSold), ""
		if v.isHour() {
			size = numberCell(row.EnergyKW, decimals)
		}
		if mixed {
			strategy = strategyNote(row)
		}
		cells = append(cells, numberCell(row.CashUSD, 2), numberCell(row.OccupantCostUSD, 2), numberCell(row.NetBenefitUSD, 2), numberCell(row.NoiseUSD, 2), size)
		sold := SidesOr(float64(row.ReserveKW), row.ReserveUpKW, row.ReserveDownKW)
		cells = append(cells, sold.cells(apart, func(kW float64) cell { return numberCell(kW, decimals) })...)
		t.add("", append(cells, numberCell(row.Score, 3), keyedCell(fmt.Sprint(row.Run), float64(row.Run)), textCell(strategy))...)
	}
	return section{Title: "Each value", Note: "Each row is a stored run, which `regbid runs show` and `regbid report` take.", Table: t.trimmed()}
}
