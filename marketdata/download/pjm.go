package download

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const (
	pjmAPI         = "https://api.pjm.com/api/v1/"
	pjmPageRows    = 50_000
	pjmArchiveDays = 731
)

// pjmNode is a place. Its kind is what an archived query filters by, in the place of its number.
type pjmNode struct{ name, number, kind string }

// pjm is Data Miner 2.
func pjm(r *run) ([]product, error) {
	c := r.client
	c.name, c.signUpAt, c.perWindow, c.window, c.inspect = "PJM", "apiportal.pjm.com", 6, time.Minute, inspectJSON
	if r.Getenv("REGBID_PJM_MEMBER") == "1" {
		c.perWindow = 600
	}
	c.useSubscriptionKey("REGBID_PJM_KEY")
	place := r.locationOr("PJM-RTO")
	node := pjmNodeOf(place)
	if node.kind != "" {
		place = node.name
	}
	const settled = 6 * day // a long weekend, and the business day after it
	recent := since(r.daysAgo(30))
	realTime := append(r.pjmLMPs("rt_hrl_lmps", &node, 2*day),
		route{serves: recent, preliminary: true, cut: byDays(31), get: r.pjmFeed("rt_unverified_fivemin_lmps", 5*time.Minute, r.pjmFilter(&node, ""))})
	if node.kind != "" { // This feed has names, but no numbers.
		realTime = append(realTime, route{serves: recent, preliminary: true, cut: byDays(31),
			get: r.pjmFeed("rt_unverified_hrl_lmps", time.Hour, fixedFilter("&type="+node.kind))})
	}
	return []product{
		energyAt(marketdata.DayAhead, place, 0, r.pjmLMPs("da_hrl_lmps", &node, 0)...),
		energyAt(marketdata.RealTime, place, settled, realTime...),
		capacityAt(marketdata.RealTime, "", settled,
			route{usualDelay: 2 * day, cut: byDays(365), get: r.pjmFeed("reg_zone_prelim_bill", time.Hour, fixedFilter(""))},
			route{serves: recent, preliminary: true, cut: byDays(31), get: r.pjmFeed("reserve_market_results", 0, fixedFilter(""))}),
		// With one signal, from October 2025, there is no ratio.
		{market: marketdata.RealTime, name: marketdata.MileageRatio, series: []string{marketdata.MileageRatio}, places: []string{""},
			exists: between(time.Date(2012, 10, 1, 0, 0, 0, 0, r.zone), time.Date(2025, 10, 1, 0, 0, 0, 0, r.zone)), delay: 45 * day, optional: true,
			routes: []route{{cut: byDays(365), get: r.pjmFeed("reg_market_results", time.Hour, fixedFilter(""))}}},
	}, nil
}

func pjmNodeOf(location string) pjmNode {
	name, number := splitNumber(strings.ToUpper(location))
	for zone, id := range map[string]string{
		"PJM-RTO": "1", "MID-ATL/APS": "3", "AECO": "51291", "AEP": "8445784", "APS": "8394954", "ATSI": "116013753", "BGE": "51292",
		"COMED": "33092371", "DAY": "34508503", "DEOK": "124076095", "DOM": "34964545", "DPL": "51293", "DUQ": "37737283",
		"EKPC": "970242670", "JCPL": "51295", "METED": "51296", "OVEC": "1709725933", "PECO": "51297", "PENELEC": "51300",
		"PEPCO": "51298", "PPL": "51299", "PSEG": "51301", "RECO": "7633629",
	} {
		if id == number || zone == name && number == "" {
			return pjmNode{zone, id, "ZONE"}
		}
	}
	switch {
	case number == "51288" || name == "WESTERN HUB":
		return pjmNode{"WESTERN HUB", "51288", "HUB"}
	case strings.HasSuffix(name, " HUB"):
		return pjmNode{name, number, "HUB"}
	}
	return pjmNode{name: name, number: number}
}

// pjmLMPs keeps each query on one side of the archive's edge. The days around that are asked for
// one by one, in the form that both sides take, since PJM may count the edge a day apart, or in UTC.
func (r *run) pjmLMPs(feed string, node *pjmNode, usualDelay time.Duration) []route {
	const current = "&row_is_current=true"
	byNumber := r.pjmFeed(feed, time.Hour, r.pjmFilter(node, current))
	byKind := r.pjmFeed(feed, time.Hour, fixedFilter("&type="+node.kind+current))
	edge, atEdge := between(r.daysAgo(pjmArchiveDays+1), r.daysAgo(pjmArchiveDays-2)), byKind
	if node.kind == "" {
		atEdge, byKind = byNumber, func(context.Context, span, func(file) error) error {
			return fmt.Errorf("PJM has archived its prices from before %s, and gives those only for all nodes of a type: "+
				"name a zone or a hub, or start later", r.daysAgo(pjmArchiveDays).Format(time.DateOnly))
		}
	}
	return []route{
		{serves: until(edge.Start), cut: alsoAt(nextYear, byDays(90)), get: byKind}, // The archive takes one year at a time, and 90 days of all zones fit a page.
		{serves: edge, cut: alsoAt(nextDay, byDays(1)), get: atEdge},
		{serves: since(edge.End), usualDelay: usualDelay, cut: byDays(365), get: byNumber},
	}
}

// alsoAt cuts also where a day or a year begins, both on PJM's clock and in UTC.
func alsoAt(next func(time.Time) time.Time, cut cutter) cutter {
	again := byUnits(func(t time.Time) time.Time { return earlier(next(t), next(t.UTC()).In(t.Location())) })
	return func(lacking []span) []span { return again(cut(lacking)) }
}

// A filter gives the further parameters of a query.
type filter func(context.Context) (string, error)

func fixedFilter(parameters string) filter {
	return func(context.Context) (string, error) { return parameters, nil }
}

// pjmFilter picks a node by its number, which it looks up once if only the name is known.
func (r *run) pjmFilter(node *pjmNode, further string) filter {
	return func(ctx context.Context) (_ string, err error) {
		if node.number == "" {
			if node.number, err = r.pjmNumberOf(ctx, node.name); err != nil {
				return "", fatal{err}
			}
		}
		return "&pnode_id=" + node.number + further, nil
	}
}

func (r *run) pjmNumberOf(ctx context.Context, name string) (string, error) {
	_, rows, err := r.client.pages(ctx, pjmPager("pnode", "&pnode_name="+url.QueryEscape(name)))
	if err != nil || r.DryRun {
		return "NUMBER", err
	}
	var numbers []string
	for _, row := range rows {
		var node struct {
			Name   string      `json:"pnode_name"`
			Number json.Number `json:"pnode_id"`
		}
		if json.Unmarshal(row, &node) == nil && strings.EqualFold(strings.TrimSpace(node.Name), name) && !slices.Contains(numbers, node.Number.String()) {
			numbers = append(numbers, node.Number.String())
		}
	}
	switch len(numbers) {
	case 0:
		return "", errors.New("PJM lists no node of that name: give a zone such as DOM, a hub such as \"WESTERN HUB\", or the node's pnode_id")
	case 1:
		return numbers[0], nil
	}
	return "", fmt.Errorf("PJM has %d nodes of that name: give the number of one, such as %s", len(numbers), listed(numbers[:min(len(numbers), 8)]))
}

func (r *run) pjmFeed(feed string, step time.Duration, filter filter) func(context.Context, span, func(file) error) error {
	const minutes = "2006-01-02T15:04"
	return func(ctx context.Context, chunk span, keep func(file) error) error {
		further, err := filter(ctx)
		if err != nil {
			return err
		}
		// Both ends of a range count.
		period := "&datetime_beginning_ept=" + chunk.Start.Format(minutes) + "to" + chunk.End.Add(-time.Minute).Format(minutes)
		f, _, err := r.client.pages(ctx, pjmPager(feed, period+further))
		if f.step = step; err != nil {
			return err
		}
		// A node that was asked for by number may bear another name in this feed.
		if query, _ := url.ParseQuery(further); !strings.HasSuffix(r.Location, ")") {
			f.location = query.Get("pnode_id")
		}
		return keep(f)
	}
}

func pjmPager(feed, parameters string) pager {
	return pager{
		list: "items",
		address: func(_, rowsBefore int) string {
			return fmt.Sprintf("%s%s?startRow=%d&rowCount=%d%s", pjmAPI, feed, rowsBefore+1, pjmPageRows, parameters)
		},
		extent: func(members map[string]json.RawMessage) (int, bool) {
			total := -1
			_ = json.Unmarshal(members["totalRows"], &total) // Without it, the check of the times covered remains.
			return total, false
		},
	}
}
