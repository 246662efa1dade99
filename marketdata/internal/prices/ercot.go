package prices

import (
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// ercot recognises ERCOT's settlement point prices and its clearing prices for capacity.
func ercot(p page) (*layout, error) {
	when := hourEndings(p.Find("deliverydate"), p.Find("hourending", "deliveryhour"), clock.Central())
	if when.column == absent || when.hourColumn == absent {
		return nil, nil
	}
	when.quarterColumn, when.repeatedColumn = ercotQuarter(p), p.Find("repeatedhourflag", "repeathourflag", "dstflag")
	l := ercotEnergy(p, when)
	if l == nil {
		l = ercotRegulation(p, when)
	}
	switch {
	case l == nil:
	case when.quarterColumn != absent:
		l.market = realTime
	case p.Has("hourending"):
		l.market = dayAhead
	}
	return l, nil
}

// ercotQuarter finds the column that numbers the quarters of an hour.
func ercotQuarter(p page) int { return p.Find("deliveryinterval", "deliveryint") }

func ercotEnergy(p page, when timing) *layout {
	l := newLayout("ercot", "ERCOT settlement point prices", when, value{column: p.Find("settlementpointprice"), series: energy})
	point, kind := p.Find("settlementpoint", "settlementpointname"), p.Find("settlementpointtype")
	if l == nil {
		return nil
	}
	if l.needsLocation = point == absent; l.needsLocation {
		return l
	}
	l.location = markEnergyWeighted(locationIn(point, absent), kind)
	return l
}

// markEnergyWeighted sets apart the second price that a load zone has under the same name.
func markEnergyWeighted(location func(table.Row) (string, string), kindColumn int) func(table.Row) (string, string) {
	return func(row table.Row) (string, string) {
		name, id := location(row)
		kind := strings.ToUpper(row.Cell(kindColumn))
		if (strings.HasSuffix(kind, "EW") || strings.HasSuffix(kind, "WEIGHTED")) && !strings.HasSuffix(strings.ToUpper(name), "_EW") {
			name += "_EW"
		}
		return name, id
	}
}

func ercotRegulation(p page, when timing) *layout {
	const name = "ERCOT clearing prices for capacity"
	if l := productRows("ercot", name+", a row a product", p, when); l != nil {
		return l
	}
	return newLayout("ercot", name, when,
		value{column: p.Find("regup"), series: regUp}, value{column: p.Find("regdn", "regdown"), series: regDown})
}

// productRows reads ERCOT's clearing prices where each product has a row of its own.
func productRows(iso, name string, p page, when timing) *layout {
	product, price := p.Find("ancillarytype", "astype"), p.Find("mcpc")
	if product == absent || price == absent {
		return nil
	}
	l := newLayout(iso, name, when,
		value{column: price, series: regUp, applies: cellIs(product, "REGUP")},
		value{column: price, series: regDown, applies: cellIs(product, "REGDN")})
	l.otherRows = holds(product)
	return l
}
