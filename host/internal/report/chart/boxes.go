package chart

// Boxes are rectangles: bars, or the cells of a heat map.
type Boxes struct {
	Name string
	// Colour fills the boxes that have none of their own.
	Colour Colour
	Style  BoxStyle
	Boxes  []Box
}

// Box spans X0 to X1 and Y0 to Y1. Its label is shown if it fits.
type Box struct {
	X0, X1, Y0, Y1 float64
	Colour         Colour
	Label, Tip     string
}

// Cell returns the box at a column and row of two axes of categories.
func Cell(column, row int) Box {
	x, y := float64(column), float64(row)
	return Box{X0: x - 0.5, X1: x + 0.5, Y0: y - 0.5, Y1: y + 0.5}
}

// BoxStyle says how boxes are drawn.
type BoxStyle int

// The styles of box.
const (
	// Bars have their labels above them.
	Bars BoxStyle = iota
	// Cells have their labels inside, and a gap between them where there is room.
	Cells
	// Crossed cells have a cross in place of a label.
	Crossed
	// Outlined cells are only a frame, to pick out what lies beneath.
	Outlined
)

func (b Boxes) reach(x, y *extent) {
	for _, box := range b.Boxes {
		if finite(box.X0, box.X1, box.Y0, box.Y1) {
			x.add(box.X0, box.X1)
			y.add(box.Y0, box.Y1)
		}
	}
}

func (b Boxes) draw(f *frame) {
	f.printf(`<g shape-rendering="crispEdges">`)
	labelled := b.Style != Cells || b.mostLabelsFit(f)
	for _, box := range b.Boxes {
		if !labelled {
			box.Label = ""
		}
		x0, x1, y0, y1 := f.x.at(box.X0), f.x.at(box.X1), f.y.at(box.Y0), f.y.at(box.Y1)
		if finite(x0, x1, y0, y1) {
			b.drawOne(f.svg, box, min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
		}
	}
	f.printf(`</g>`)
}

// mostLabelsFit keeps a heat map from being labelled in patches.
func (b Boxes) mostLabelsFit(f *frame) bool {
	fitting := 0
	for _, box := range b.Boxes {
		if textWidth(box.Label) <= f.x.at(box.X1)-f.x.at(box.X0)-1 {
			fitting++
		}
	}
	return 4*fitting >= 3*len(b.Boxes)
}

func (b Boxes) drawOne(s *svg, box Box, left, top, right, bottom float64) {
	if box.Colour == 0 {
		box.Colour = b.Colour
	}
	if b.Style == Bars {
		top = min(top, bottom-1) // A bar of nothing still shows where it is.
	} else if min(right-left, bottom-top) > 14 {
		left, top, right, bottom = left+0.5, top+0.5, right-0.5, bottom-0.5
	}
	s.openRect(left, top, right, bottom)
	if b.Style == Outlined {
		s.printf(` fill="none" stroke="%s" stroke-width="3"/>`, box.Colour)
		return
	}
	s.printf(` fill="%s"`, box.Colour)
	s.closeWithTip("rect", box.Tip)
	x, y, width, height := (left+right)/2, (top+bottom)/2, right-left, bottom-top
	switch {
	case b.Style == Crossed:
		arm := min(4, 0.3*width, 0.3*height)
		s.printf(`<path d="M%s %sL%s %sM%s %sL%s %s" stroke="%s" stroke-width="1.3" shape-rendering="auto" pointer-events="none"/>`,
			x-arm, y-arm, x+arm, y+arm, x-arm, y+arm, x+arm, y-arm, Muted)
	case b.Style == Bars && textWidth(box.Label) <= 1.25*width:
		s.text(x, top-5, "middle", Ink, box.Label)
	case b.Style == Cells && textWidth(box.Label) <= width && height >= fontSize:
		s.text(x, y+4, "middle", box.Colour.textOn(), box.Label)
	}
}

func (b Boxes) key() key {
	if len(b.Boxes) == 0 {
		return key{}
	}
	return key{b.Name, func(s *svg, x, y float64) { b.drawOne(s, Box{}, x+swatchWidth-14, y-6, x+swatchWidth, y+6) }}
}
