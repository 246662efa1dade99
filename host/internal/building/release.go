package building

import (
	"context"
	"slices"
)

// notableMakeUp is the part of its peak by which a class must lag its twin to be released slowly.
const notableMakeUp = 0.02

// Hold keeps a dispatched class at one load through an hour with no sale. The zero value leaves it alone.
type Hold struct {
	Held bool
	// KW is ExtraKW above the class's base point.
	KW, ExtraKW float64
}

// Release returns how the chain comes back from a sale, or nil if it can be let go at once. A class that has energy to make
// up would draw it in one surge. It is held instead to an even load, and makes it up as fast as a ceiling for the chain allows.
// twin is the same building, never steered. Both are read as the hour begins, since no bid depends on this.
func (b *Building) Release(ctx context.Context, place Place, own, twin Carryover, ceilingKW float64) ([]Hold, error) {
	if len(own.Gates) == 0 || len(own.Gates[len(own.Gates)-1].ExtraKW) == 0 {
		return nil, nil // The last hour was not steered.
	}
	both, err := b.Foresee(ctx, []Place{place, place}, []Carryover{{State: own.State}, {State: twin.State}})
	if err != nil {
		return nil, err
	}
	outlooks, holds := both[0], make([]Hold, len(b.Chain))
	var leastKW, wantedKW, surgeKW float64
	for link, class := range outlooks {
		hold, peakKW := &holds[link], b.Classes[b.Chain[link]].Equipment.PeakKW
		twinKW := both[1][link].UsualKW
		if hold.KW, hold.Held = class.UsualKW, class.UsualKW-twinKW > notableMakeUp*peakKW; hold.Held {
			// What the twin draws adds nothing to the peak. Less than the base point would only put the surge off.
			hold.KW, surgeKW = min(max(twinKW, class.BaseKW), class.UsualKW), surgeKW+peakKW-class.UsualKW
		}
		leastKW, wantedKW = leastKW+hold.KW, wantedKW+class.UsualKW
	}
	if wantedKW+surgeKW <= ceilingKW || !slices.ContainsFunc(holds, func(h Hold) bool { return h.Held }) {
		return nil, nil
	}
	part := min(max((ceilingKW-leastKW)/max(wantedKW-leastKW, 1e-9), 0), 1)
	for link, class := range outlooks {
		if hold := &holds[link]; hold.Held {
			hold.KW += part * (class.UsualKW - hold.KW)
			hold.ExtraKW = hold.KW - class.BaseKW
		}
	}
	return holds, nil
}
