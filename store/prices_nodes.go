package store

import (
	"context"
	"database/sql"
	"slices"
	"strings"

	"github.com/regbid/regbid/marketdata"
)

// splitNode takes apart a location such as "MILL (777)". Any other has no node.
func splitNode(location string) (name, node string) {
	bracket := strings.LastIndex(location, " (")
	if bracket < 0 || !strings.HasSuffix(location, ")") {
		return location, ""
	}
	node = location[bracket+2 : len(location)-1]
	if !strings.ContainsAny(node, "0123456789") {
		return location, ""
	}
	return location[:bracket], node
}

// numberNamesakes adds its number to the name of each node that the store knows
// to share it, although the file holds no namesake. It returns the keys of all the prices.
func (in *importer) numberNamesakes(ctx context.Context) (keys []marketdata.SeriesKey, err error) {
	in.Prices = slices.Clone(in.Prices)
	for i := range in.Prices {
		key, node := &in.Prices[i].Key, in.Prices[i].Node
		if _, numbered := splitNode(key.Location); node != "" && numbered == "" {
			if key.Location, err = storedName(ctx, in.tx, *key, node); err != nil {
				return nil, err
			}
		}
		keys = append(keys, *key)
	}
	return keys, nil
}

func storedName(ctx context.Context, q querier, key marketdata.SeriesKey, node string) (string, error) {
	// ")" follows "(", so the range holds every "NAME (...".
	stored, err := queryAll(ctx, q, func(rows *sql.Rows, location *string) error { return rows.Scan(location) },
		`SELECT location FROM series WHERE iso = ?1 AND market = ?2 AND series = ?3 AND location >= ?4 AND location < ?4 || ' )'`,
		key.ISO, key.Market, key.Series, key.Location)
	var own, bare, shared bool
	for _, location := range stored {
		if name, other := splitNode(location); strings.EqualFold(name, key.Location) {
			own, bare, shared = own || other == node, bare || other == "", shared || other != ""
		}
	}
	if own || shared && !bare {
		return key.Location + " (" + node + ")", err
	}
	return key.Location, err
}
