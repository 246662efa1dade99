package download

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// keep reads a file, and stores those of its prices that are wanted. It returns their times.
func (j *job) keep(ctx context.Context, f file) ([]span, error) {
	options := marketdata.ReadOptions{ISO: j.ISO, Market: j.market, Step: f.step}
	onePlace := j.isEnergy() && len(j.places) == 1
	if onePlace {
		options.Locations = []string{cmp.Or(f.location, j.places[0])}
	}
	contents, err := marketdata.Read(ctx, f.url, bytes.NewReader(f.body), options)
	if err != nil {
		return nil, err
	}
	for _, note := range contents.Notes {
		j.note("%s", note)
	}
	if onePlace {
		if err := j.nameAsStored(ctx, contents.Prices); err != nil {
			return nil, err
		}
	}
	if j.amend != nil {
		contents.Prices = j.amend(contents.Prices)
	}
	reply := Reply{URL: f.url, SHA256: contents.SHA256, Preliminary: f.preliminary}
	var times []span
	for _, series := range contents.Prices {
		if slices.ContainsFunc(series.Intervals, func(x marketdata.Interval) bool { return x.End.Sub(x.Start) > time.Hour }) {
			return nil, fmt.Errorf("%s: it has prices that hold for more than an hour, which were not asked for", f.url)
		}
		if series.Intervals, err = j.wanted(ctx, series, f.preliminary); err != nil {
			return nil, err
		}
		if len(series.Intervals) > 0 {
			reply.Prices, times = append(reply.Prices, series), union(times, marketdata.Covered(series.Intervals))
		}
	}
	if len(reply.Prices) == 0 {
		return nil, nil
	}
	added, replaced, err := j.store.Keep(ctx, reply)
	if err != nil {
		return nil, fatal{err}
	}
	j.outcome.Added, j.outcome.Replaced = j.outcome.Added+added, j.outcome.Replaced+replaced
	return times, nil
}

// nameAsStored lets the prices of one place extend its stored series, since an ISO's feeds differ in how they name a node.
func (j *job) nameAsStored(ctx context.Context, prices []marketdata.Series) error {
	if len(prices) > 1 {
		var names []string
		for _, series := range prices[:min(len(prices), 8)] {
			names = append(names, series.Key.Location)
		}
		return fatal{fmt.Errorf("several nodes have that name: name one of %s", strings.Join(names, ", "))}
	}
	held, err := j.held(ctx, marketdata.Energy, j.places[0], between(j.now, j.now))
	prices[0].Key.Location = cmp.Or(held.Location, j.storeAs, prices[0].Key.Location)
	return err
}

// wanted leaves out the prices outside the period, and those for which a final one is stored.
// A preliminary price never replaces any part of a final one.
func (j *job) wanted(ctx context.Context, series marketdata.Series, preliminary bool) ([]marketdata.Interval, error) {
	intervals := slices.DeleteFunc(series.Intervals, func(x marketdata.Interval) bool {
		return !x.End.After(j.askable.Start) || !x.Start.Before(j.askable.End)
	})
	if len(intervals) == 0 || j.Refresh && !preliminary {
		return intervals, nil
	}
	held, err := j.held(ctx, series.Key.Series, series.Key.Location, between(intervals[0].Start, intervals[len(intervals)-1].End))
	return slices.DeleteFunc(intervals, func(x marketdata.Interval) bool {
		open := without([]span{between(x.Start, x.End)}, held.Final)
		return len(open) == 0 || preliminary && open[0].End.Sub(open[0].Start) < x.End.Sub(x.Start)
	}), err
}
