package telemetry

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
)

// settle turns the rows' times into instants, and puts the rows in order with one to each.
func (r *reader) settle() (Record, error) {
	order, falls := make([]int32, len(r.samples)), 0
	for i := range order {
		if order[i] = int32(i); i > 0 {
			falls += cmp.Compare(r.samples[i-1].UnixMS, r.samples[i].UnixMS)
		}
	}
	if falls > 0 {
		slices.Reverse(order)
	}
	zone := time.UTC
	if r.isLocal {
		var err error
		if zone, err = r.zone(); err != nil {
			return Record{}, err
		}
		if err := r.toInstants(order, zone); err != nil {
			return Record{}, err
		}
	}
	byTime := func(a, b int32) int { return cmp.Compare(r.samples[a].UnixMS, r.samples[b].UnixMS) }
	room := r.samples[:0] // Rows that are in order are merged in place.
	if isSorted := slices.IsSortedFunc(order, byTime); !isSorted || falls > 0 {
		room = make([]Sample, 0, len(order))
		if !isSorted {
			slices.SortStableFunc(order, byTime)
			r.table.Notef("The rows were not in order of time, and were sorted.")
		}
	}
	return r.merge(order, room, zone)
}

func (r *reader) zone() (*time.Location, error) {
	name := r.header.Cell(r.time)
	var named *time.Location
	if word := lastWord(name); len(word) == 3 {
		named, _ = clock.ParseZone(word) // Most words are no zone.
	}
	switch {
	case named != nil && (r.options.Zone == nil || named.String() == "UTC" || named.String() == "GMT"):
		return named, nil
	case r.options.Zone != nil:
		return r.options.Zone, nil
	case r.options.UsualZone == nil:
		return nil, errors.New("its times have no offset: add --zone, such as --zone America/Chicago")
	}
	r.table.Notef("Times were read in %s; --zone says otherwise.", r.options.UsualZone)
	return r.options.UsualZone, nil
}

// toInstants takes a time in the hour that autumn repeats for the second once the rows have gone back.
func (r *reader) toInstants(order []int32, zone *time.Location) error {
	const jitterMS = 60_000
	local, previousMS := clock.Local{Zone: zone}, int64(math.MinInt64+jitterMS)
	wentBack := map[int64]bool{}
	var days []int64
	for _, i := range order {
		wallMS := r.samples[i].UnixMS
		first, last, n := local.Instants(wallMS / 1000)
		atMS := 1000*first + wallMS%1000
		if n == 0 {
			return fmt.Errorf("its time %s lies in the hour that the clocks of %s skip: if the file keeps standard time or UTC, say so with --zone",
				time.UnixMilli(wallMS).UTC().Format(time.DateTime), zone)
		}
		if day := wallMS / clock.DayMS; n == 2 {
			if !slices.Contains(days, day) {
				days = append(days, day)
			}
			if atMS < previousMS-jitterMS {
				atMS, wentBack[day] = 1000*last+wallMS%1000, true
			}
		}
		r.samples[i].UnixMS, previousMS = atMS, atMS
	}
	for _, day := range days {
		if !wentBack[day] {
			r.table.Notef("The hour that the clocks repeat on %s appears once, and was taken as the first of the two.",
				time.Unix(day*clock.Day, 0).UTC().Format(time.DateOnly))
		}
	}
	return nil
}

// merge joins the rows of each time. A logger's rounding makes some neighbours share
// one. Where many rows do, or distant ones, the file holds two records or has lost its seconds.
func (r *reader) merge(order []int32, samples []Sample, zone *time.Location) (Record, error) {
	var bids []Bid
	var clashes int
	var firstClashMS int64
	isDistant := false
	for k, i := range order {
		sample := r.samples[i]
		if len(r.bids) > 0 {
			from := r.bids[sort.Search(len(r.bids), func(n int) bool { return r.bids[n].first > int(i) })-1]
			if n := len(bids); n == 0 || !sameBid(bids[n-1], from.Bid) {
				from.UnixMS = sample.UnixMS
				bids = append(bids, from.Bid)
			}
		}
		if k == 0 || samples[len(samples)-1].UnixMS != sample.UnixMS {
			samples = append(samples, sample)
			continue
		}
		kept := &samples[len(samples)-1]
		if signal, load := replace(&kept.Signal, sample.Signal), replace(&kept.LoadKW, sample.LoadKW); signal || load {
			const neighbourhood = 5
			distant := max(i-order[k-1], order[k-1]-i) > neighbourhood
			if clashes++; clashes == 1 || distant && !isDistant {
				firstClashMS, isDistant = sample.UnixMS, distant
			}
		}
	}
	first := time.UnixMilli(firstClashMS).In(zone).Format(time.DateTime + " MST")
	if isDistant || 3*clashes > len(order) {
		return Record{}, fmt.Errorf("it has different values for one time, as at %s (%d rows in all): keep one resource to a file, and if the "+
			"times have lost their seconds, as when a spreadsheet saves them, export them again", first, clashes)
	}
	if clashes > 0 {
		r.table.Notef("Where neighbouring rows share a time, the later was used (%d in all, first at %s).", clashes, first)
	}
	return Record{Samples: samples, Bids: bids}, nil
}

// replace takes a later value unless it is missing, and reports whether another was lost.
func replace(kept *float64, later float64) (lost bool) {
	if math.IsNaN(later) {
		return false
	}
	lost = !math.IsNaN(*kept) && *kept != later
	*kept = later
	return lost
}
