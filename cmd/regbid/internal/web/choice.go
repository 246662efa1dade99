package web

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

// firstExample ranks in a moment, which the commands' default does not.
const firstExample = "office"

// choice is the building that the pages work on, among those that they could.
type choice struct {
	Building
	Files, Examples []string
}

// choose takes the building that the address names, and remembers it for the browser. Otherwise it takes the
// one remembered, the server's, the latest file or an example, whichever is first to exist.
func (a *App) choose(w http.ResponseWriter, r *http.Request) (choice, error) {
	files, err := a.scenarios.list()
	c := choice{Examples: host.ExampleNames()}
	for _, file := range files {
		c.Files = append(c.Files, file.Name)
	}
	memory := &http.Cookie{Name: "regbid-building-" + (&url.URL{Host: r.Host}).Port(), Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode}
	named, remembered := r.URL.Query().Get("building"), ""
	if cookie, err := r.Cookie(memory.Name); err == nil {
		remembered, _ = url.QueryUnescape(cookie.Value)
	}
	all := slices.Concat(c.Files, c.Examples)
	if named != "" && !slices.Contains(all, named) {
		return c, refuse(http.StatusNotFound, "there is no scenario or example %q", named)
	} else if named != "" {
		memory.Value = url.QueryEscape(named)
		http.SetCookie(w, memory)
	}
	wanted := slices.Concat([]string{named, remembered, a.config.Building.File, a.config.Building.Example}, c.Files, []string{firstExample})
	if name := wanted[slices.IndexFunc(wanted, func(name string) bool { return slices.Contains(all, name) })]; strings.HasSuffix(name, ".toml") {
		c.File = name
	} else {
		c.Example = name
	}
	slices.Sort(c.Files)
	return c, err
}

// pricedPeriod returns where a scenario's stored energy and regulation prices overlap, in its zone, to suggest dates by.
func (a *App) pricedPeriod(ctx context.Context, sc host.Scenario) (from, to time.Time, found bool) {
	db, wanted := a.config.Host.Store, sc.Download()
	spanOf := func(location string, names ...string) (span marketdata.Span) {
		for _, market := range []string{cmp.Or(wanted.Market, marketdata.RealTime), marketdata.DayAhead} {
			for _, name := range names {
				info, err := db.ResolveSeries(ctx, marketdata.SeriesKey{ISO: wanted.ISO, Market: market, Series: name, Location: location})
				if err != nil {
					continue // A ranking says what is wrong.
				}
				if all, _ := db.Intervals(ctx, info.Key, time.Time{}, time.Time{}); len(all) > 0 {
					return marketdata.Span{Start: all[0].Start, End: all[len(all)-1].End}
				}
			}
		}
		return span
	}
	energy, reserve := spanOf(wanted.Location, marketdata.Energy), spanOf(wanted.ReserveLocation, marketdata.RegCapacity, marketdata.RegUp)
	from = slices.MaxFunc([]time.Time{energy.Start, reserve.Start}, time.Time.Compare)
	to = slices.MinFunc([]time.Time{energy.End, reserve.End}, time.Time.Compare)
	return from.In(sc.Zone()), to.In(sc.Zone()), to.After(from)
}
