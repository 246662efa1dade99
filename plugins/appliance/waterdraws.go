package appliance

import (
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk/draw"
)

const (
	// showerShare of the hot water goes in large draws, and the rest in draws of tapSize times their size.
	showerShare, tapSize = 0.65, 0.15
	// slotSeconds is the span whose draws are made together. Every clock's hours begin on such a boundary.
	slotSeconds = 900
	// ownNoiseShare is the part of the variance of a fleet's quarter-hour load that does not come from
	// the number of draws, but from their sizes, times and tanks. It was measured at the default settings.
	ownNoiseShare = 0.3
)

// drawPerMille is the assumed share of a day's hot water in each hour: a household's, with a morning and an evening peak.
var drawPerMille = [24]float64{14, 8, 6, 6, 9, 22, 58, 82, 76, 64, 54, 46, 41, 36, 33, 34, 41, 53, 64, 68, 63, 54, 42, 26}

// drawModel is one tank's random draws. Each takes from half to one and a half times its kind's mean heat.
type drawModel struct {
	meanKW float64
	kinds  [2]drawKind
}

type drawKind struct{ share, meanKWh float64 }

func newDrawModel(dailyKWh, showerKWh float64) drawModel {
	return drawModel{dailyKWh / 24, [2]drawKind{{showerShare, showerKWh}, {1 - showerShare, tapSize * showerKWh}}}
}

func (m *drawModel) hourKW(hour int) float64 { return m.meanKW * 24 * drawPerMille[hour%24] / 1000 }

func (m *drawModel) peakKW() float64 { return m.meanKW * 24 * slices.Max(drawPerMille[:]) / 1000 }

// expectedKW returns the mean rate at which heat is drawn over a span.
func (m *drawModel) expectedKW(from time.Time, hours float64) float64 {
	sumKWh := 0.0
	for leftH := hours; leftH > 0; {
		hour, minute, second := from.Clock()
		seconds := 3600 - 60*minute - second
		spanH := min(leftH, float64(seconds)/3600)
		sumKWh += spanH * m.hourKW(hour)
		from, leftH = from.Add(time.Duration(seconds)*time.Second), leftH-spanH
	}
	if hours <= 0 {
		return m.hourKW(from.Hour())
	}
	return sumKWh / hours
}

// typicalKWh is E[S²]/E[S]: the size of the draw that a typical kWh belongs to.
func (m *drawModel) typicalKWh() (kWh float64) {
	for _, kind := range m.kinds {
		kWh += kind.share * kind.meanKWh * 13 / 12
	}
	return kWh
}

// shareBeyond returns the share of all heat drawn that lies more than marginKWh into its draw: E[(S − margin)⁺]/E[S].
func (m *drawModel) shareBeyond(marginKWh float64) (share float64) {
	for _, kind := range m.kinds {
		switch x := max(0, marginKWh) / kind.meanKWh; {
		case x < 0.5:
			share += kind.share * (1 - x)
		case x < 1.5:
			share += kind.share * (1.5 - x) * (1.5 - x) / 2
		}
	}
	return share
}

type waterDraw struct {
	// second counts from the start of the slot.
	second, kWh float64
	tank        int
}

// inSlot appends the draws of one slot in order of time. They depend on the seed and the slot alone. Where a
// tank stands for several, the noise in their number is cut, so that the load is about as rough as the whole fleet's.
func (m *drawModel) inSlot(draws []waterDraw, seed uint64, slot time.Time, tanks int, weight float64) []waterDraw {
	stream := draw.New(seed, uint64(slot.Unix()))
	slotKWh := m.hourKW(slot.Hour()) * slotSeconds / 3600 * float64(tanks)
	noise := math.Sqrt(max(0, 1/weight-ownNoiseShare) / (1 - ownNoiseShare))
	var left [2]int
	for k, kind := range m.kinds {
		mean := kind.share * slotKWh / kind.meanKWh
		left[k] = int(mean + noise*(float64(stream.Poisson(mean))-mean) + stream.Float64())
	}
	// The least of n uniform numbers leaves U^(1/n) of the span, so the times come sorted.
	for rest := 1.0; left[0]+left[1] > 0; {
		n := float64(left[0] + left[1])
		rest *= math.Exp(math.Log(1-stream.Float64()) / n)
		k := 0
		if stream.Float64()*n >= float64(left[0]) {
			k = 1
		}
		left[k]--
		draws = append(draws, waterDraw{slotSeconds * (1 - rest), m.kinds[k].meanKWh * (0.5 + stream.Float64()), int(stream.Float64() * float64(tanks))})
	}
	return draws
}
