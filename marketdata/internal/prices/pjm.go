package prices

import (
	"cmp"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// pjm recognises the feeds of PJM's Data Miner.
func pjm(p page) (*layout, error) {
	when := stamps(p.Find("datetimebeginningutc"), time.UTC)
	when.endColumn = p.Find("datetimeendingutc")
	if when.column == absent {
		when = stamps(p.Find("datetimebeginningept"), clock.Eastern())
	}
	if when.column == absent {
		return nil, nil
	}
	for _, feed := range []func(page, timing) *layout{pjmEnergy, pjmRegulation, pjmReserves, pjmAncillary} {
		if l := feed(p, when); l != nil {
			l.market, l.currentColumn = realTime, p.Find("rowiscurrent")
			return l, nil
		}
	}
	return nil, nil
}

// isSuperseded reads the current row's row_is_current, also as a spreadsheet translates it.
func isSuperseded(t *table.Table, column int) (bool, error) {
	switch flag := t.Cell(column); strings.ToLower(flag) {
	case "", "true", "1", "1.0", "y", "yes", "t", "wahr", "vrai", "verdadero":
		return false, nil
	case "false", "0", "0.0", "n", "no", "f", "falsch", "faux", "falso":
		return true, nil
	default:
		return false, cmp.Or(t.CheckCalculated(flag), t.Errorf("row_is_current is %q: write TRUE or FALSE", table.Brief(flag)))
	}
}

// pjmEnergy reads rt_hrl_lmps, da_hrl_lmps and rt_fivemin_hrl_lmps.
func pjmEnergy(p page, when timing) *layout {
	l := newLayout("pjm", "PJM energy prices", when,
		value{column: p.Find("totallmprt"), series: energy, market: realTime},
		value{column: p.Find("totallmpda"), series: energy, market: dayAhead})
	if l != nil {
		l.location = locationIn(p.Find("pnodename"), p.Find("pnodeid"))
		l.needsLocation = l.location == nil
	}
	return l
}

// pjmRegulation reads reg_zone_prelim_bill, reg_prices and reg_market_results.
func pjmRegulation(p page, when timing) *layout {
	ratio, slow := value{column: p.Find("regdhourly"), series: mileageRatio}, p.Find("regahourly")
	if ratio.per = &slow; slow == absent {
		ratio.column = absent
	}
	mileage := value{column: p.Find("rmpcp", "performanceclearingprice", "mileageclearingprice"), series: regMileage}
	mileage.instead = renamedMileage(p)
	l := newLayout("pjm", "PJM regulation prices", when, ratio, mileage,
		value{column: p.Find("rmccp", "capabilityclearingprice"), series: regCapacity})
	if l == nil {
		return nil
	}
	if len(l.values) == 1 && ratio.column != absent {
		l.name = "PJM regulation mileage"
		l.whyBlank = noValue + " (PJM leaves RegA and RegD mileage empty from October 2025, when no ratio is needed)"
	}
	l.untested = p.Has("capabilityclearingprice")
	return l
}

// renamedMileage finds the later name of the performance price. Downloads from
// before and after the renaming, when joined, have both columns.
func renamedMileage(p page) *int {
	if renamed := p.Find("mileageclearingprice"); renamed != absent {
		return &renamed
	}
	return nil
}

// pjmReserves reads reserve_market_results.
func pjmReserves(p page, when timing) *layout {
	service := p.Find("service")
	var isRegulation func(table.Row) bool
	if service != absent {
		isRegulation = cellIs(service, "REG", "Regulation")
	}
	l := newLayout("pjm", "PJM reserve market results", when,
		value{column: p.Find("regccp"), series: regCapacity, applies: isRegulation},
		value{column: p.Find("regpcp"), series: regMileage, applies: isRegulation})
	if l != nil {
		l.location, l.otherRows = locationIn(p.Find("locale"), absent), holds(service)
	}
	return l
}

// pjmAncillary reads ancillary_services, which has a row for each product.
func pjmAncillary(p page, when timing) *layout {
	product, price := p.Find("ancillaryservice"), p.Find("value")
	if product == absent {
		return nil
	}
	named := func(endings ...string) func(table.Row) bool { return keyEndsIn(product, endings...) }
	isPrice := func(row table.Row) bool { return !p.Has("unit") || cellIs(p.Find("unit"), "Price")(row) }
	l := newLayout("pjm", "PJM ancillary services", when,
		value{column: price, series: regCapacity, applies: both(named("regulationcapability"), isPrice)},
		value{column: price, series: regMileage, applies: both(named("regulationperformance", "regulationmileage"), isPrice)},
		value{column: price, series: mileageRatio, applies: named("mileageratio")})
	if l != nil {
		l.untested, l.otherRows = true, holds(product)
	}
	return l
}
