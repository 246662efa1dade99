package chart

// Point is a place in the units of the axes.
type Point struct{ X, Y float64 }

// Dash tells lines apart where colour cannot, as in print.
type Dash string

// The kinds of line.
const (
	Solid    Dash = ""
	Dashed   Dash = "7 4"
	Dotted   Dash = "2 3"
	DashDot  Dash = "9 3 2 3"
	LongDash Dash = "14 4"
)

func (d Dash) String() string {
	if d == Solid {
		return "none"
	}
	return string(d)
}

// Line joins points in their order, and breaks at one that is not finite.
type Line struct {
	Name   string
	Colour Colour
	Dash   Dash
	Thin   bool
	// Steps holds each Y until the next X.
	Steps  bool
	Points []Point
}

func (l Line) reach(x, y *extent) {
	for _, p := range l.Points {
		if finite(p.X, p.Y) {
			x.add(p.X)
			y.add(p.Y)
		}
	}
}

func (l Line) draw(f *frame) {
	f.printf(`<path d="`)
	joined := false
	for _, p := range l.Points {
		x, y := f.x.at(p.X), f.y.at(p.Y)
		switch {
		case !finite(x, y):
		case !joined:
			f.printf("M%s %s", x, y)
		case l.Steps:
			f.printf("H%sV%s", x, y)
		default:
			f.printf("L%s %s", x, y)
		}
		joined = finite(x, y)
	}
	l.closePath(f.svg)
}

func (l Line) closePath(s *svg) {
	width := 2.0
	if l.Thin {
		width = 1.1
	}
	s.printf(`" fill="none" stroke="%s" stroke-width="%s" stroke-dasharray="%s" stroke-linejoin="round" pointer-events="none"/>`,
		l.Colour, width, l.Dash)
}

func (l Line) key() key {
	return key{l.Name, func(s *svg, x, y float64) {
		s.printf(`<path d="M%s %sH%s`, x, y, x+swatchWidth)
		l.closePath(s)
	}}
}

// Rule is a thin line right across the chart, at a Y or, if it is Upright, at an X.
type Rule struct {
	Name    string
	At      float64
	Upright bool
	Dash    Dash
}

func (r Rule) reach(x, y *extent) {
	if r.Upright {
		x.add(r.At)
	} else {
		y.add(r.At)
	}
}

func (r Rule) line(points ...Point) Line {
	return Line{Name: r.Name, Colour: Ink, Dash: r.Dash, Thin: true, Points: points}
}

func (r Rule) draw(f *frame) {
	if r.Upright {
		r.line(Point{r.At, f.y.low}, Point{r.At, f.y.high}).draw(f)
	} else {
		r.line(Point{f.x.low, r.At}, Point{f.x.high, r.At}).draw(f)
	}
}

func (r Rule) key() key { return r.line().key() }

// Readout gives lines their values on hover: an upright strip around each X shows that X's tip.
type Readout struct {
	// X rises.
	X []float64
	// Tip is asked for no more strips than can be pointed at, evenly chosen, with the first and last among them.
	Tip func(i int) string
}

func (Readout) reach(_, _ *extent) {}
func (Readout) key() key           { return key{} }

func (r Readout) draw(f *frame) {
	const narrowest = 3
	strips := min(len(r.X), int((f.x.to-f.x.from)/narrowest))
	index := func(strip int) int { return strip * (len(r.X) - 1) / max(1, strips-1) }
	f.printf(`<g class="readout" fill-opacity="0">`)
	left := f.x.from
	for strip := range strips {
		right := f.x.to
		if strip < strips-1 {
			right = f.x.at((r.X[index(strip)] + r.X[index(strip+1)]) / 2)
		}
		if right = min(right, f.x.to); right > left {
			f.openRect(left, f.y.to, right, f.y.from)
			f.closeWithTip("rect", r.Tip(index(strip)))
			left = right
		}
	}
	f.printf(`</g>`)
}
