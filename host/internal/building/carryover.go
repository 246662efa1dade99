package building

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// The streams of a building's random numbers.
const (
	pricedStream = 101 + iota
	restStream
	plantStream
)

// State is one building's saved state, with an entry for each class.
type State [][]float64

// Carryover is a building between two hours. It is never changed in place.
type Carryover struct {
	State State
	// Gates has the building as it stood at the gates of the coming hours, the nearest first.
	Gates []Gate `json:",omitempty"`
}

// Gate is what is known of the dispatched classes when a bid is due.
type Gate struct {
	State State
	// ExtraKW has each link's, in the hour of the gate, and is empty if the chain was left alone in it.
	ExtraKW []float64 `json:",omitempty"`
}

// Equal reports whether two buildings would go on alike.
func (s Carryover) Equal(other Carryover) bool {
	alike := func(a, b State) bool { return slices.EqualFunc(a, b, slices.Equal) }
	return alike(s.State, other.State) && slices.EqualFunc(s.Gates, other.Gates, func(a, b Gate) bool {
		return alike(a.State, b.State) && slices.Equal(a.ExtraKW, b.ExtraKW)
	})
}

// Place is a building and a time: its seed is the same in every hour, and the time is on the site's clock.
type Place struct {
	Seed uint64
	Time time.Time
}

func (p Place) origin(class int, state State) sdk.Origin {
	origin := sdk.Origin{Seed: draw.Seed(p.Seed, plantStream, uint64(class)), Time: p.Time}
	if state != nil {
		origin.State = state[class]
	}
	return origin
}

func (p Place) hourSeed(stream uint64) uint64 {
	return draw.Seed(p.Seed, stream, uint64(p.Time.Unix()))
}

// gatesAhead returns how many hours' gates have passed when an hour ends, and the step of an hour at which one falls.
func (t Timing) gatesAhead() (hours, step int) {
	hours = max(1, int(math.Ceil(t.GateHours)))
	return hours, int((float64(hours)-t.GateHours)*float64(t.stepsPerHour()) + 1e-6)
}

// Begin returns buildings that have long seen one price, with their dispatched classes steered or left alone.
func (b *Building) Begin(ctx context.Context, places []Place, priceUSDPerMWh float64, steered bool) ([]Carryover, error) {
	carryovers, seeds := make([]Carryover, len(places)), make([]uint64, len(places))
	for i, place := range places {
		carryovers[i].State, seeds[i] = make(State, len(b.Classes)), place.hourSeed(restStream)
	}
	if b.HasPriced() {
		fleet, err := b.Start(ctx, seeds, priceUSDPerMWh, nil)
		if err != nil {
			return nil, err
		}
		states, err := fleet.Save(ctx)
		if err = errors.Join(err, fleet.Close()); err != nil {
			return nil, err
		}
		for i, state := range states {
			carryovers[i].State = state
		}
	}
	for _, class := range b.Chain {
		runs := make([]sdk.Run, len(places))
		for i, place := range places {
			runs[i].Origin = place.origin(class, nil)
			runs[i].Origin.Steered = steered
		}
		records, err := sdk.Drive(ctx, b.Classes[class].dispatched, runs)
		if err != nil {
			return nil, b.Classes[class].Plugin.Blame(err)
		}
		for i := range records {
			carryovers[i].State[class] = records[i].State
		}
	}
	return carryovers, nil
}

// Foresee returns each building's outlook for the hour from its place's time, from what was known at that hour's gate.
// A building that has not yet run so long is taken as it stands.
func (b *Building) Foresee(ctx context.Context, places []Place, carryovers []Carryover) ([]Outlooks, error) {
	hours, _ := b.timing.gatesAhead()
	return b.foresee(ctx, len(places), func(i, link int) sdk.Query {
		place, gates := places[i], carryovers[i].Gates
		if len(gates) < hours {
			return sdk.Query{Origin: place.origin(b.Chain[link], carryovers[i].State)}
		}
		wait := sdk.Wait{Hours: b.timing.GateHours}
		for _, gate := range gates {
			if len(gate.ExtraKW) > 0 {
				wait.Steered, wait.ExtraKW = true, wait.ExtraKW+gate.ExtraKW[link]/float64(len(gates))
			}
		}
		return sdk.Query{Origin: b.atGate(place).origin(b.Chain[link], gates[0].State), Wait: wait}
	})
}

func (b *Building) atGate(place Place) Place {
	return Place{place.Seed, place.Time.Add(-time.Duration(math.Round(b.timing.GateHours*3600)) * time.Second)}
}

// Typical returns the mean outlook at the places, for buildings that have long been selling reserve.
// Its UsualKW is that of buildings that have long been left alone.
func (b *Building) Typical(ctx context.Context, places []Place) (Outlooks, error) {
	count := len(places)
	all, err := b.foresee(ctx, 2*count, func(i, link int) sdk.Query {
		if i >= count {
			return sdk.Query{Origin: places[i-count].origin(b.Chain[link], nil)}
		}
		origin := b.atGate(places[i]).origin(b.Chain[link], nil)
		origin.Steered = true
		return sdk.Query{Origin: origin, Wait: sdk.Wait{Hours: b.timing.GateHours, Steered: true}}
	})
	if err != nil {
		return nil, err
	}
	mean := make(Outlooks, len(b.Chain))
	for link := range mean {
		var sum sdk.Outlook
		for i := range count {
			one := all[i][link]
			sum = Outlooks{sum, {UsualKW: all[count+i][link].UsualKW, BaseKW: one.BaseKW, LowKW: one.LowKW, HighKW: one.HighKW}}.Total()
		}
		n := float64(count)
		mean[link] = sdk.Outlook{UsualKW: sum.UsualKW / n, BaseKW: sum.BaseKW / n, LowKW: sum.LowKW / n, HighKW: sum.HighKW / n}
	}
	return mean, nil
}

func (b *Building) foresee(ctx context.Context, buildings int, query func(building, link int) sdk.Query) ([]Outlooks, error) {
	all, queries := make([]Outlooks, buildings), make([]sdk.Query, buildings)
	for link, class := range b.Chain {
		for i := range queries {
			queries[i] = query(i, link)
		}
		outlooks, err := sdk.Foresee(ctx, b.Classes[class].dispatched, queries)
		if err != nil {
			return nil, b.Classes[class].Plugin.Blame(err)
		}
		for i := range all {
			all[i] = append(all[i], outlooks[i])
		}
	}
	return all, nil
}
