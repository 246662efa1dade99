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
	when.quarterColumn, when.repeatedColumn = p.Find("deliveryinterval"), p.Find("repeatedhourflag", "repeathourflag", "dstflag")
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

func ercotEnergy(p page, when timing) *layout {
	l := newLayout("ercot", "ERCOT settlement point prices", when, value{column: p.Find("settlementpointprice"), series: energy})
	point, kind := p.Find("settlementpoint", "settlementpointname"), p.Find("settlementpointtype")
	if l == nil {
		return nil
	}
	if l.needsLocation = point == absent; l.needsLocation {
		return l
	}
	l.location = func(row table.Row) (string, string) {
		// A load zone has a second, energy-weighted price under the same name.
		if strings.HasSuffix(strings.ToUpper(row.Cell(kind)), "EW") {
			return row.Cell(point) + "_EW", ""
		}
		return row.Cell(point), ""
	}
	return l
}

func ercotRegulation(p page, when timing) *layout {
	const name = "ERCOT clearing prices for capacity"
	product, price := p.Find("ancillarytype", "astype"), p.Find("mcpc")
	if product == absent || price == absent {
		return newLayout("ercot", name, when,
			value{column: p.Find("regup"), series: regUp}, value{column: p.Find("regdn", "regdown"), series: regDown})
	}
	l := newLayout("ercot", name+", a row a product", when,
		value{column: price, series: regUp, applies: cellIs(product, "REGUP")},
		value{column: price, series: regDown, applies: cellIs(product, "REGDN")})
	l.untested, l.otherRows = true, holds(product)
	return l
}
