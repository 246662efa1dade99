package download

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const misoAPI = "https://apim.misoenergy.org/pricing/v1/"

// miso is its Data Exchange. The terms of its web site forbid scripts, so the report files are left to import.
func miso(r *run) ([]product, error) {
	c := r.client
	c.name, c.signUpAt, c.perWindow, c.window = "MISO", "data-exchange.misoenergy.org", 100, time.Minute
	c.emptyIs404, c.inspect = true, inspectJSON
	c.forbidden = "the day's quota of requests is used up, or REGBID_MISO_KEY is not for the pricing API: run this again tomorrow"
	c.useSubscriptionKey("REGBID_MISO_KEY")
	place := strings.ToUpper(r.locationOr("INDIANA.HUB"))
	// All zones are asked for, since they come in one reply.
	energy, capacity := "lmp-expost?node="+url.QueryEscape(place), "asm-expost?product=Regulation"
	realTime := func(query string) []route {
		query += "&timeResolution=hourly&preliminaryFinal="
		past := until(r.daysAgo(0)) // A day's prices come the morning after.
		return []route{
			{serves: past, usualDelay: 5 * day, cut: byDays(1), get: r.misoDay("real-time", query+"Final")},
			{serves: past, preliminary: true, cut: byDays(1), get: r.misoDay("real-time", query+"Preliminary")},
		}
	}
	products := []product{
		energyAt(marketdata.DayAhead, place, 0, route{cut: byDays(1), get: r.misoDay("day-ahead", energy)}),
		energyAt(marketdata.RealTime, place, 3*day, realTime(energy)...),
		capacityAt(marketdata.DayAhead, r.ReserveLocation, 0, route{cut: byDays(1), get: r.misoDay("day-ahead", capacity)}),
		capacityAt(marketdata.RealTime, r.ReserveLocation, 3*day, realTime(capacity)...),
	}
	products[2].amend, products[3].amend = r.misoWide, r.misoWide
	return products, nil
}

func (r *run) misoDay(market, query string) func(context.Context, span, func(file) error) error {
	return func(ctx context.Context, chunk span, keep func(file) error) error {
		f, rows, err := r.client.pages(ctx, pager{
			list: "data",
			address: func(page, _ int) string {
				return fmt.Sprint(misoAPI, market, "/", chunk.Start.Format(time.DateOnly), "/", query, "&pageNumber=", page)
			},
			extent: func(members map[string]json.RawMessage) (int, bool) {
				page := struct {
					TotalElements int
					LastPage      bool
				}{-1, true}
				_ = json.Unmarshal(members["page"], &page) // Without it, the check of the times covered remains.
				return page.TotalElements, !page.LastPage
			},
		})
		if err != nil {
			return err
		}
		f.step, f.preliminary = time.Hour, slices.ContainsFunc(rows, func(row json.RawMessage) bool {
			var state struct{ PreliminaryFinal string }
			return json.Unmarshal(row, &state) == nil && strings.EqualFold(state.PreliminaryFinal, "Preliminary")
		})
		return keep(f)
	}
}

// misoWide adds the system-wide price, which the API lacks, for the hours in which all its zones have one price.
func (r *run) misoWide(zones []marketdata.Series) []marketdata.Series {
	if slices.ContainsFunc(zones, func(zone marketdata.Series) bool { return zone.Key.Location == "" }) {
		return zones
	}
	wide := marketdata.Series{Key: zones[0].Key}
	wide.Key.Location = ""
	for _, price := range zones[0].Intervals {
		if !slices.ContainsFunc(zones, func(zone marketdata.Series) bool { return !slices.Contains(zone.Intervals, price) }) {
			wide.Intervals = append(wide.Intervals, price)
		}
	}
	if r.ReserveLocation == "" {
		r.note("MISO's API gives regulation prices by zone. Where all zones agree, theirs is also stored as the system-wide price.")
		if len(wide.Intervals) < len(zones[0].Intervals) {
			r.note(`In some hours MISO's zones differ, which leaves no system-wide price: set [market] reserve_location, such as "Zone 1".`)
		}
	}
	return append(zones, wide)
}
