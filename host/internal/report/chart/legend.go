package chart

// key is an entry of the legend. One without a name is left out.
type key struct {
	name string
	// swatch draws a sample, swatchWidth wide, from x and centred on y.
	swatch func(s *svg, x, y float64)
}

const swatchWidth = 24

// drawLegend fills rows from the top of the chart, and returns their height.
func (c *Chart) drawLegend(s *svg) float64 {
	const rowHeight, gap, margin = 20, 14, 2
	x, y, height := float64(margin), 10.0, 0.0
	if c.Scale != nil {
		x, height = c.Scale.draw(s, x, y)+2*gap, 34
	}
	for _, mark := range c.Marks {
		k := mark.key()
		if k.name == "" {
			continue
		}
		width := swatchWidth + 6 + textWidth(k.name)
		if x > margin && x+width > c.Width {
			x, y = margin, height+rowHeight/2
		}
		k.swatch(s, x, y)
		s.text(x+swatchWidth+6, y+4, "start", Ink, k.name)
		x, height = x+width+gap, max(height, y+rowHeight/2)
	}
	return height
}

// draw returns the x at which the scale ends.
func (sc *Scale) draw(s *svg, x, y float64) float64 {
	labels, width := make([]string, sc.last-sc.first+2), 28.0
	for i := range labels {
		labels[i] = Number(float64(sc.first+i)*sc.step, Decimals(sc.step))
		width = max(width, textWidth(labels[i])+8)
	}
	if sc.openBelow {
		labels[0] = "less"
	}
	if sc.openAbove {
		labels[len(labels)-1] = "more"
	}
	s.text(x, y+4, "start", Ink, sc.title)
	x += textWidth(sc.title) + 14
	for i, label := range labels {
		s.text(x, y+20, "middle", Muted, label)
		if class := sc.first + i; class <= sc.last {
			s.openRect(x, y-6, x+width, y+6)
			s.printf(` fill="%s"/>`, sc.classColour(class))
			x += width
		}
	}
	return x
}
