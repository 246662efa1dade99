package store

import (
	"context"
	"fmt"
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

// nodeOf returns the number of a series' location, or "" if the file gave none.
func nodeOf(series marketdata.Series) string {
	if !strings.ContainsAny(series.Node, "0123456789") {
		return ""
	}
	return series.Node
}

// numberNamesakes settles the name under which each node is stored, so that none replaces
// another of its name. It returns the keys of all the prices.
func (in *importer) numberNamesakes(ctx context.Context) (keys []marketdata.SeriesKey, err error) {
	in.Prices = slices.Clone(in.Prices)
	for i, series := range in.Prices {
		if nodeOf(series) != "" && len(series.Intervals) > 0 {
			if in.Prices[i].Key.Location, err = in.storedName(ctx, series); err != nil {
				return nil, fmt.Errorf("%s: %w", series.Key, err)
			}
		}
		keys = append(keys, in.Prices[i].Key)
	}
	return keys, nil
}

func (in *importer) storedName(ctx context.Context, series marketdata.Series) (string, error) {
	key := series.Key
	name, numberInName := splitNode(key.Location)
	if numberInName != series.Node {
		name = key.Location // the brackets are part of the ISO's name
	}
	numbered := name + " (" + series.Node + ")"
	// ")" follows "(", so the range holds every "NAME (...".
	stored, err := queryAll(ctx, in.tx, scanOne[string],
		`SELECT location FROM series WHERE iso = ?1 AND market = ?2 AND series = ?3 AND location >= ?4 AND location < ?4 || ' )'`,
		key.ISO, key.Market, key.Series, name)
	var own, bare, shared bool
	for _, location := range stored {
		stem, other := splitNode(location)
		own, bare = own || strings.EqualFold(location, numbered), bare || strings.EqualFold(location, name)
		shared = shared || other != "" && strings.EqualFold(stem, name)
	}
	switch {
	case err != nil || own || shared && !bare:
		return numbered, err
	case !bare:
		return key.Location, nil
	}
	key.Location = name
	joins, err := in.joinsBareName(ctx, key, series, shared)
	if joins {
		return name, err
	}
	return numbered, err
}

// joinsBareName reports whether a node's prices belong to the series stored without a number in its name.
// Shared says that other nodes of the name are stored.
func (in *importer) joinsBareName(ctx context.Context, bare marketdata.SeriesKey, series marketdata.Series, shared bool) (bool, error) {
	id, err := seriesID(ctx, in.tx, bare)
	if err != nil {
		return false, err
	}
	nodes, err := queryAll(ctx, in.tx, scanOne[string],
		`SELECT node FROM series_nodes WHERE series_id = ? GROUP BY node ORDER BY min(import_id)`, id)
	if err != nil {
		return false, err
	}
	node, known := series.Node, slices.Contains(nodes, series.Node)
	if known && len(nodes) == 1 {
		return true, nil
	}
	if series.Key.Location != bare.Location { // the file or the user has set it apart
		return false, nil
	}
	overlapped, err := nodesOverlapped(ctx, in.tx, id, series.Intervals)
	others := slices.DeleteFunc(slices.Clone(overlapped), func(other string) bool { return other == node || other == "" })
	switch {
	case err != nil:
		return false, err
	case len(nodes) == 0:
		if len(overlapped) > 0 && bare.ISO == "pjm" { // only PJM's nodes are known to share names
			in.unnumbered[bare] = node
		}
		return true, nil
	case known && len(others) > 0:
		return false, fmt.Errorf("nodes %s were stored as one that changed its number, but %s and %s have prices at once: "+
			"take out the files of node %s with `regbid data remove`, and import them with --location \"%s (%[4]s)\"",
			strings.Join(nodes, " and "), node, others[0], nodes[1], bare.Location)
	case known:
		return true, nil
	case shared || len(overlapped) > 0:
		in.note("%s is node %s in this store, so node %s is stored as \"%[1]s (%[3]s)\".", bare.Location, nodes[0], node)
		return false, nil
	}
	in.note("%s was node %s and is now node %s, taken as one place with a new number. If they are two, "+
		"undo this with `regbid data remove`, and import with --location \"%[1]s (%[3]s)\".", bare.Location, nodes[len(nodes)-1], node)
	return true, nil
}

// nodesOverlapped returns the nodes whose stored prices the intervals overlap, with "" for prices of no known node.
func nodesOverlapped(ctx context.Context, q querier, seriesID int64, intervals []marketdata.Interval) (all []string, err error) {
	for _, span := range marketdata.Covered(intervals) {
		nodes, err := queryAll(ctx, q, scanOne[string], `SELECT DISTINCT coalesce(node, '')
			FROM (SELECT series_id, import_id FROM prices WHERE `+overlapsSpan+`) LEFT JOIN series_nodes USING (series_id, import_id)`,
			seriesID, span.Start.Unix(), span.End.Unix())
		if err != nil {
			return nil, err
		}
		all = append(all, nodes...)
	}
	return all, nil
}

// noteUnnumbered warns where a node replaces prices that may be those of a namesake.
func (in *importer) noteUnnumbered(result ImportResult) {
	for i, key := range result.Keys {
		if node := in.unnumbered[key]; node != "" && result.Prices[i].Replaced > 0 {
			in.note("Node %s replaces prices that were stored for %s without a number. If those are of another node of that name, "+
				"undo this with `regbid data remove`, and import with --location \"%[2]s (%[1]s)\".", node, key.Location)
			return
		}
	}
}

func (in *importer) note(format string, args ...any) {
	const most = 10
	if text := fmt.Sprintf(format, args...); len(in.notes) < most && !slices.Contains(in.notes, text) {
		in.notes = append(in.notes, text)
	}
}

func (in *importer) storeNode(ctx context.Context, seriesID int64, series marketdata.Series) (err error) {
	if node := nodeOf(series); node != "" {
		_, err = in.tx.ExecContext(ctx, `INSERT INTO series_nodes VALUES (?, ?, ?)`, seriesID, in.id, node)
	}
	return err
}
