package chart

import (
	"encoding/xml"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

type element struct {
	name, text string
	attributes map[string]string
}

func (e element) number(name string) float64 {
	x, _ := strconv.ParseFloat(e.attributes[name], 64)
	return x
}

// parse reads a chart as strict XML, and returns its elements of one name.
func parse(t rapid.TB, c *Chart, name string) []element {
	var all []element
	decoder := xml.NewDecoder(strings.NewReader(string(c.SVG())))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return slices.DeleteFunc(all, func(e element) bool { return e.name != name })
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			e := element{name: token.Name.Local, attributes: map[string]string{}}
			for _, attribute := range token.Attr {
				e.attributes[attribute.Name.Local] = attribute.Value
			}
			all = append(all, e)
		case xml.CharData:
			all[len(all)-1].text += string(token)
		}
	}
}

// A reader takes a dot's value from the labels beside it, so that is how it is checked.
func TestDotsCanBeReadFromTheAxis(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := math.Pow10(rapid.IntRange(-4, 8).Draw(t, "size"))
		dots := Dots{}
		for _, y := range rapid.SliceOfN(rapid.IntRange(-1000, 1000), 1, 6).Draw(t, "values") {
			dots.Dots = append(dots.Dots, Dot{Y: float64(y) * size})
		}
		c := &Chart{Width: 400, Height: 300, Marks: []Mark{dots}}
		var ticks []Point
		for _, text := range parse(t, c, "text") {
			if text.attributes["text-anchor"] == "end" {
				value, err := strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-").Replace(text.text), 64)
				if err != nil {
					t.Fatal(err)
				}
				ticks = append(ticks, Point{text.number("y") - 4, value})
			}
		}
		low, high := ticks[0], ticks[len(ticks)-1]
		perPixel := (high.Y - low.Y) / (high.X - low.X)
		for i, circle := range parse(t, c, "circle") {
			at := circle.number("cy")
			if read := low.Y + (at-low.X)*perPixel; !(math.Abs(read-dots.Dots[i].Y) <= 0.2*math.Abs(perPixel)) || at > low.X+6 || at < high.X {
				t.Fatalf("%g reads as %g on an axis from %g to %g", dots.Dots[i].Y, read, low.Y, high.Y)
			}
		}
	})
}

func TestTextStaysText(t *testing.T) {
	const text = `</title><script>"%s'&`
	c := &Chart{Label: text, Width: 900, Height: 300, X: Categories(text, []string{text}), Y: Axis{Title: text}, Scale: NewScale(text, 0, 1), Marks: []Mark{
		Boxes{Name: text, Boxes: []Box{{X1: 0.5, Y1: 1, Label: text, Tip: text}}}, Dots{Dots: []Dot{{Tip: text}}},
		Readout{X: []float64{0}, Tip: func(int) string { return text }},
	}}
	count := func(name string) int {
		return len(slices.DeleteFunc(parse(t, c, name), func(e element) bool { return e.text != text }))
	}
	if count("title") != 3 || count("text") != 6 || len(parse(t, c, "script")) > 0 || parse(t, c, "svg")[0].attributes["aria-label"] != text {
		t.Errorf("got %s", c.SVG())
	}
}

func TestWhatIsNotFiniteIsLeftOut(t *testing.T) {
	nan := math.NaN()
	c := &Chart{Width: 400, Height: 300, Marks: []Mark{
		Line{Colour: Purple, Points: []Point{{0, 0}, {1, 1}, {2, nan}, {3, 1}, {4, 0}}}, Rule{At: nan},
		Dots{Dots: []Dot{{Y: math.Inf(1)}}}, Boxes{Boxes: []Box{{Y1: nan}}},
	}}
	if svg := string(c.SVG()); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Contains(svg, "<circle") {
		t.Errorf("got %s", svg)
	}
	paths := parse(t, c, "path")
	line := paths[slices.IndexFunc(paths, func(e element) bool { return e.attributes["stroke"] == Purple.String() })]
	if pieces := strings.Count(line.attributes["d"], "M"); pieces != 2 {
		t.Errorf("the line has %d pieces, want 2", pieces)
	}
}

func TestAReadoutIsThinnedButKeepsItsEnds(t *testing.T) {
	readout := Readout{X: make([]float64, 5000), Tip: strconv.Itoa}
	for i := range readout.X {
		readout.X[i] = float64(i)
	}
	tips := parse(t, &Chart{Width: 400, Height: 300, X: Axis{Include: []float64{0, 4999}, Tight: true}, Marks: []Mark{readout}}, "title")
	if len(tips) < 50 || len(tips) > 200 || tips[0].text != "0" || tips[len(tips)-1].text != "4999" {
		t.Errorf("got %d tips from %s to %s", len(tips), tips[0].text, tips[len(tips)-1].text)
	}
}

func TestTimeTicksFollowTheLocalClock(t *testing.T) {
	from := time.Date(2024, 1, 1, 0, 0, 0, 0, time.FixedZone("EST", -5*3600))
	ticks := Time("", from, from.AddDate(1, 0, 0)).Ticks
	if want := (Tick{float64(time.Date(2024, 2, 1, 5, 0, 0, 0, time.UTC).Unix()), "Feb 2024"}); len(ticks) != 13 || ticks[1] != want {
		t.Errorf("got %v", ticks)
	}
	if ticks := Time("", from, from.Add(time.Hour)).Ticks; len(ticks) != 2 || ticks[1].Label != "01:00" {
		t.Errorf("got %v", ticks)
	}
}

func TestAScaleDarkensAwayFromZeroAndKeepsSignsApart(t *testing.T) {
	scale := NewScale("", -4, 6)
	for value := 0.5; value < 5; value++ {
		if scale.Colour(value+1).luminance() >= scale.Colour(value).luminance() {
			t.Errorf("%g is no darker than %g", value+1, value)
		}
	}
	bluish := func(c Colour) bool { return c.channel(0) > c.channel(16) }
	if !bluish(scale.Colour(0.001)) || bluish(scale.Colour(-0.001)) || scale.openAbove || scale.openBelow {
		t.Errorf("got %v and %v around zero, on %+v", scale.Colour(0.001), scale.Colour(-0.001), scale)
	}
	if scale.Colour(100) != scale.Colour(5.5) || !strings.Contains(string((&Chart{Width: 900, Height: 99, Scale: scale}).SVG()), ">more<") {
		t.Error("a value beyond the scale must get its last colour, and the legend must say so")
	}
}

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{1234567.891: "1,234,567.89", -999.999: "−1,000.00", -0.001: "0.00", 12: "12.00", math.Inf(1): "–"} {
		if got := Number(x, 2); got != want {
			t.Errorf("%v is written %s, want %s", x, got, want)
		}
	}
}
