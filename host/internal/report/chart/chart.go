// Package chart draws charts as inline SVG that needs no script, style sheet
// or font. Every mark can carry a tip, which a browser shows on hover.
package chart

import (
	"html/template"
	"math"
)

// Chart is a pair of axes and the marks between them. Later marks lie on top.
type Chart struct {
	// Label names the chart for a screen reader.
	Label string
	// Width and Height are in pixels. The legend adds to the height.
	Width, Height float64
	X, Y          Axis
	Marks         []Mark
	// Scale, if not nil, is shown in the legend.
	Scale *Scale
}

// Mark is something drawn in the units of the axes. Whatever is not finite is left out.
type Mark interface {
	reach(x, y *extent)
	draw(f *frame)
	key() key
}

// Add appends marks.
func (c *Chart) Add(marks ...Mark) { c.Marks = append(c.Marks, marks...) }

// frame is the plotting area of a chart that is being drawn.
type frame struct {
	*svg
	x, y ruler
}

// SVG returns the chart as an svg element, with all its text escaped.
func (c *Chart) SVG() template.HTML {
	const right, below = 18, 46
	xReach, yReach := emptyExtent(), emptyExtent()
	for _, mark := range c.Marks {
		mark.reach(&xReach, &yReach)
	}
	body := new(svg)
	top := c.drawLegend(body) + 14
	bottom := top + c.Height - below
	y := c.Y.fit(yReach, bottom, top, 40)
	y.thin(func(Tick) float64 { return fontSize + 3 })
	left := 32 + y.widestLabel()
	x := c.X.fit(xReach, left, c.Width-right, 70)
	x.thin(func(t Tick) float64 { return textWidth(t.Label) + 8 })

	f := &frame{body, x, y}
	f.drawAxes(c.X, c.Y)
	for _, mark := range c.Marks {
		mark.draw(f)
	}
	out := new(svg)
	out.printf(`<svg viewBox="0 0 %s %s" role="img" aria-label="%s" font-size="%s" fill="%s">`,
		c.Width, bottom+below, c.Label, fontSize, Ink)
	return template.HTML(out.String() + body.String() + "</svg>")
}

func (f *frame) drawAxes(x, y Axis) {
	left, right, bottom, top := f.x.from, f.x.to, f.y.from, f.y.to
	for _, tick := range f.y.ticks {
		at := f.y.at(tick.At)
		if colour := gridColour; y.Ticks == nil {
			if tick.At == 0 {
				colour = Grey
			}
			f.segment(left, at, right, at, colour, Solid)
		}
		f.text(left-7, at+4, "end", Muted, tick.Label)
	}
	f.segment(left, bottom, right, bottom, LightGrey, Solid)
	for _, tick := range f.x.ticks {
		at := f.x.at(tick.At)
		f.segment(at, bottom, at, bottom+4, Grey, Solid)
		f.text(min(at, right+16-textWidth(tick.Label)/2), bottom+17, "middle", Muted, tick.Label)
	}
	f.text((left+right)/2, bottom+38, "middle", Ink, x.Title)
	f.printf(`<text transform="translate(13 %s) rotate(-90)" text-anchor="middle">%s</text>`, (top+bottom)/2, y.Title)
}

func finite(values ...float64) bool {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return false
		}
	}
	return true
}
