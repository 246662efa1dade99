package chart

import (
	"fmt"
	"math"
)

// Colour is 0xRRGGBB.
type Colour uint32

// The hues are Okabe and Ito's, which stay apart under each kind of colour blindness.
const (
	Blue       Colour = 0x0072b2
	Orange     Colour = 0xe69f00
	Green      Colour = 0x009e73
	Vermilion  Colour = 0xd55e00
	Purple     Colour = 0xcc79a7
	Sky        Colour = 0x56b4e9
	Ink        Colour = 0x1c2733
	Muted      Colour = 0x55626f
	Grey       Colour = 0x8a949e
	LightGrey  Colour = 0xd3d8dd
	Pale       Colour = 0xeef0f2
	White      Colour = 0xffffff
	gridColour Colour = 0xe8ebee
)

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

func (c Colour) channel(shift int) float64 { return float64(c >> shift & 0xff) }

// luminance is WCAG's relative luminance.
func (c Colour) luminance() float64 {
	linear := func(shift int) float64 { return math.Pow((c.channel(shift)/255+0.055)/1.055, 2.4) }
	return 0.2126*linear(16) + 0.7152*linear(8) + 0.0722*linear(0)
}

// textOn returns the colour of text that is easiest to read on c.
func (c Colour) textOn() Colour {
	if c.luminance() < 0.22 {
		return White
	}
	return Ink
}

// blend returns the colour that lies part of the way along a ramp.
func blend(ramp []Colour, part float64) (blended Colour) {
	place := min(max(part, 0), 1) * float64(len(ramp)-1)
	i := min(int(place), len(ramp)-2)
	for _, shift := range []int{16, 8, 0} {
		from, to := ramp[i].channel(shift), ramp[i+1].channel(shift)
		blended |= Colour(math.Round(from+(place-float64(i))*(to-from))) << shift
	}
	return blended
}

// Scale colours values in classes with round bounds: blue above zero and orange below, darker further out.
type Scale struct {
	title string
	step  float64
	// Class k runs from k·step to (k + 1)·step.
	first, last int
	// The classes at the ends may stand for values beyond them too.
	openBelow, openAbove bool
}

// NewScale returns a scale that covers zero, low and high.
func NewScale(title string, low, high float64) *Scale {
	const classes = 10
	reach := extent{}
	reach.add(low, high)
	reach = reach.widened()
	step := RoundStep((reach.high - reach.low) / classes)
	return &Scale{title: title, step: step, first: int(math.Floor(reach.low / step)), last: int(math.Ceil(reach.high/step)) - 1}
}

// Colour returns that of a value's class. A value beyond the scale gets the nearest, and the legend says so.
func (s *Scale) Colour(value float64) Colour {
	const slack = 1e-6
	place := value / s.step
	s.openBelow = s.openBelow || place < float64(s.first)-slack
	s.openAbove = s.openAbove || place > float64(s.last+1)+slack
	return s.classColour(int(min(max(math.Floor(place), float64(s.first)), float64(s.last))))
}

func (s *Scale) classColour(class int) Colour {
	furthest := float64(max(s.last+1, -s.first))
	if class < 0 {
		return blend([]Colour{0xfbdfba, 0xf0a04b, 0x9c4200}, (float64(-class)-0.5)/furthest)
	}
	return blend([]Colour{0xcde4f3, 0x5ba3d0, 0x08406f}, (float64(class)+0.5)/furthest)
}
