package utility

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/regbid/regbid/sdk"
)

func empirical() sdk.Component {
	return sdk.Component{
		Name: "empirical", Version: version,
		Summary: "your own table of price against the share that starts, joined by straight lines",
		Settings: []sdk.Setting{
			{Name: "table", Type: sdk.Table, Columns: []string{"price_usd_per_mwh", "share"},
				Help:      "rows of a price and the share that starts at it; the share is 1 at price zero",
				LikelyMin: 2, LikelyMax: likelyHighestPrice, Slip: perKWhSlip},
			spreadSetting("max_usd_per_mwh", "the price at which nothing starts, if the table has no row with a share of 0"),
		},
		NewUtility: func(_ context.Context, config sdk.Config) (sdk.Distribution, error) {
			knots, err := readKnots(config.Settings.Table("table"))
			if err != nil {
				return nil, err
			}
			if knots, err = closeKnots(knots, config.Settings); err != nil {
				return nil, err
			}
			return joinKnots(knots), nil
		},
	}
}

// knot is a point of the share curve.
type knot struct {
	row          int
	price, share float64
}

func tableError(format string, args ...any) error {
	return &sdk.SettingError{Name: "table", Problem: fmt.Sprintf(format, args...)}
}

// readKnots checks the rows, which may come in any order, and starts them at price zero.
func readKnots(rows [][]float64) ([]knot, error) {
	var knots []knot
	for i, row := range rows {
		k := knot{i + 1, row[0], row[1]}
		switch {
		case k.price < 0 || k.price > highestPrice:
			return nil, tableError("has the price %.10g in row %d, but prices run from 0 to %g $/MWh", k.price, k.row, highestPrice)
		case k.share < 0 || k.share > 1:
			return nil, tableError("has the share %.10g in row %d, but shares run from 0 to 1; "+
				"put the price first, and write 40 %% as 0.4", k.share, k.row)
		}
		knots = append(knots, k)
	}
	slices.SortStableFunc(knots, func(a, b knot) int { return cmp.Compare(a.price, b.price) })
	for i, k := range knots[1:] {
		switch before := knots[i]; {
		case k.price == before.price:
			return nil, tableError("has the price %.10g in rows %d and %d; give each price once, "+
				"or two close prices for a sharp drop", k.price, before.row, k.row)
		case k.share > before.share:
			return nil, tableError("has a share that rises from %.10g in row %d to %.10g in row %d, at a higher price; "+
				"give the share that would still start at each price", before.share, before.row, k.share, k.row)
		}
	}
	if first := knots[0]; first.price > 0 {
		return slices.Insert(knots, 0, knot{share: 1}), nil
	} else if first.share < 1 {
		return nil, tableError("has the share %.10g at price 0 in row %d, where it must be 1; "+
			"divide every share by it, and count only the starts at price zero in the appliance class", first.share, first.row)
	}
	return knots, nil
}

// closeKnots ends the curve at the first price at which nothing starts.
func closeKnots(knots []knot, settings sdk.Settings) ([]knot, error) {
	if zero := slices.IndexFunc(knots, func(k knot) bool { return k.share == 0 }); zero >= 0 {
		knots = knots[:zero+1]
	}
	last, highest := knots[len(knots)-1], settings.Number("max_usd_per_mwh")
	switch {
	case last.share == 0 && (highest == 0 || highest == last.price):
		return knots, nil
	case highest == 0:
		return nil, tableError("ends with the share %.10g at %.10g $/MWh, in row %d; "+
			"add a row with the price at which the share is 0, or set max_usd_per_mwh", last.share, last.price, last.row)
	case highest <= last.price:
		return nil, &sdk.SettingError{Name: "max_usd_per_mwh", Problem: fmt.Sprintf(
			"is %.10g, but row %d of the table has the share %.10g at %.10g $/MWh; raise it above that price",
			highest, last.row, last.share, last.price)}
	}
	return append(knots, knot{price: highest}), nil
}

// Between two knots the density is constant, so those who drop out there have
// the mean of its two prices as their mean value.
func joinKnots(knots []knot) sdk.Distribution {
	last := len(knots) - 1
	highest := knots[last].price
	values := make([]float64, len(knots))
	for i := last - 1; i >= 0; i-- {
		values[i] = values[i+1] + (knots[i].share-knots[i+1].share)*(knots[i].price+knots[i+1].price)/2
	}
	return scaled{highest, func(x float64) (float64, float64) {
		price := x * highest
		i := sort.Search(last, func(i int) bool { return knots[i].price > price })
		below, above := knots[i-1], knots[i]
		dropping := (below.share - above.share) * (above.price - price) / (above.price - below.price)
		return above.share + dropping, (values[i] + dropping*(price+above.price)/2) / highest
	}}
}
