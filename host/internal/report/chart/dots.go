package chart

// Dots are separate points.
type Dots struct {
	Name   string
	Colour Colour
	Style  DotStyle
	Dots   []Dot
}

// Dot is one point, and its tip.
type Dot struct {
	X, Y float64
	Tip  string
}

// DotStyle tells dots apart where colour cannot.
type DotStyle int

// The styles of dot.
const (
	Filled DotStyle = iota
	Hollow
	// Faint is for clouds of points that overlap.
	Faint
	Large
)

func (d Dots) reach(x, y *extent) {
	for _, dot := range d.Dots {
		if finite(dot.X, dot.Y) {
			x.add(dot.X)
			y.add(dot.Y)
		}
	}
}

func (d Dots) draw(f *frame) {
	for _, dot := range d.Dots {
		if finite(dot.X, dot.Y) {
			d.drawOne(f.svg, f.x.at(dot.X), f.y.at(dot.Y), dot.Tip)
		}
	}
}

func (d Dots) drawOne(s *svg, x, y float64, tip string) {
	s.printf(`<circle cx="%s" cy="%s" `, x, y)
	s.printf([]string{
		Filled: `r="4" fill="%s"`,
		Hollow: `r="3.5" fill="#fff" stroke="%s" stroke-width="1.5"`,
		Faint:  `r="3" fill="%s" fill-opacity=".5"`,
		Large:  `r="7" fill="%s" stroke="#fff" stroke-width="2"`,
	}[d.Style], d.Colour)
	s.closeWithTip("circle", tip)
}

func (d Dots) key() key {
	if len(d.Dots) == 0 {
		return key{}
	}
	return key{d.Name, func(s *svg, x, y float64) { d.drawOne(s, x+swatchWidth-7, y, "") }}
}
