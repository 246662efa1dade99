package prices

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// miso recognises MISO's market reports, which have a column for each hour of a day in EST.
func miso(p page) (*layout, error) {
	if l := cmp.Or(misoFiveMinute(p), misoService(p)); l != nil {
		return l, nil
	}
	kind, name := p.Find("mcptype"), "MISO clearing prices"
	products := []value{
		{series: regCapacity, applies: cellIs(kind, "DEMREGMCP")}, // a load's price
		{series: regCapacity, applies: cellIs(kind, "GENREGMCP"), standby: true},
		{series: regMileage, applies: cellIs(kind, "REGMILEAGEMCP")},
	}
	node := slices.Index(p.Keys, "") // The report of clearing prices leaves this column unnamed.
	if p.Has("node", "pnode") {
		node = p.Find("node", "pnode")
	}
	if kind == absent {
		kind, name = p.Find("value"), "MISO energy prices"
		products = []value{{series: energy, applies: cellIs(kind, "LMP")}}
	}
	if kind == absent || node == absent || !p.Has("he1", "he01") {
		return nil, nil
	}
	when := stamps(p.Find("marketday"), clock.EST())
	if when.length, when.titleDate = hour, dateAbove(p); when.column == absent && when.titleDate == "" {
		return nil, errors.New("the date that MISO puts above the header is missing: import the file as it was downloaded")
	}
	var values []value
	for ending := 1; ending <= 24; ending++ {
		for _, v := range products {
			v.column, v.shift = p.Find(fmt.Sprintf("he%d", ending), fmt.Sprintf("he%02d", ending)), int64(ending-1)*hour
			values = append(values, v)
		}
	}
	l := newLayout("miso", name, when, values...)
	l.market = cmp.Or(marketNamed(p.title()), marketNamed(p.table.File))
	l.location, l.otherRows = locationIn(node, absent), holds(kind)
	l.isFraming = cellIs(kind, p.Cell(kind)) // The nodes have a header of their own, below the system's prices.
	l.untested = when.column != absent || p.Has("mcptype") && l.market != dayAhead
	return l, nil
}

// misoFiveMinute reads the weekly file of final real-time prices, whose stamps begin their intervals.
func misoFiveMinute(p page) *layout {
	when := stamps(p.Find("mkthourest"), clock.EST())
	if when.column == absent || !p.Has("conlmp") || !p.Has("pnodename") {
		return nil
	}
	when.realTimeStep = 5 * minute
	l := newLayout("miso", "MISO five-minute energy prices", when, value{column: p.Find("lmp"), series: energy})
	if l != nil {
		l.market, l.location, l.untested = realTime, locationIn(p.Find("pnodename"), absent), true
	}
	return l
}

// misoService reads the JSON of the Data Exchange, which names its market only in the request.
func misoService(p page) *layout {
	when := stamps(p.Find("timeintervalstart", "intervalstart"), clock.EST())
	if when.column == absent || !strings.Contains(p.Cell(when.column), ".") { // The times are in an object of their own.
		return nil
	}
	when.endColumn = p.Find("timeintervalend", "intervalend")
	var l *layout
	if product := p.Find("product"); product != absent && p.Has("zone") {
		if l = newLayout("miso", "MISO Data Exchange clearing prices", when,
			value{column: p.Find("mcp"), series: regCapacity, applies: cellIs(product, "Regulation")}); l != nil {
			l.location, l.otherRows = locationIn(p.Find("zone"), absent), holds(product)
		}
	} else if p.Has("node") {
		if l = newLayout("miso", "MISO Data Exchange LMPs", when, value{column: p.Find("lmp"), series: energy}); l != nil {
			l.location = locationIn(p.Find("node"), absent)
		}
	}
	if l != nil {
		l.untested = true
	}
	return l
}

// dateAbove returns the date that stands nearest above the header.
func dateAbove(p page) string {
	for _, row := range slices.Backward(p.above) {
		if i := slices.IndexFunc(row.Cells, table.LooksLikeDate); i >= 0 {
			return row.Cells[i]
		}
	}
	return ""
}
