package readings

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// feed is what matters of a Green Button document. Titles and addresses are never read.
type feed struct {
	entries   []*entry
	localTime map[string]int64

	path     []string // the open elements, without their prefixes
	text     []byte
	reading  Interval
	duration int64
	total    int
}

// entry is an Atom entry, with its links.
type entry struct {
	self, up    string
	related     []string
	readingType map[string]int64
	readings    []Interval // in the unit of their reading type
}

func parseFeed(ctx context.Context, r io.Reader) (*feed, error) {
	const maxDepth = 64
	limited := &io.LimitedReader{R: r, N: maxXMLBytes}
	// The text is decoded already, and only names could be in another code page.
	decoder := xml.NewDecoder(transform.NewReader(limited, runes.ReplaceIllFormed()))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	decoder.Entity = xml.HTMLEntity
	f := &feed{entries: []*entry{{}}, localTime: map[string]int64{}}
	for tokens := 0; ; tokens++ {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
		switch {
		case limited.N == 0:
			return nil, fmt.Errorf("it is larger than the limit of %d MiB for XML: download shorter periods", maxXMLBytes>>20)
		case err == io.EOF:
			return f, nil
		case isSyntax:
			return nil, fmt.Errorf("line %d: the XML is cut short or damaged (%s): download it again", line, syntax.Msg)
		case err != nil:
			return nil, err
		case len(f.path) > maxDepth:
			return nil, fmt.Errorf("line %d: its elements lie more than %d deep, which is the limit", line, maxDepth)
		case f.total > maxReadings || len(f.entries) > maxReadings:
			return nil, errTooMany
		case tokens%4096 == 0 && ctx.Err() != nil:
			return nil, ctx.Err()
		}
		switch token := token.(type) {
		case xml.StartElement:
			f.open(token, line)
		case xml.CharData:
			f.text = append(f.text, token...)
		case xml.EndElement:
			if err := f.close(); err != nil {
				return nil, fmt.Errorf("line %d: %w", line, err)
			}
		}
	}
}

func (f *feed) current() *entry { return f.entries[len(f.entries)-1] }

func (f *feed) open(element xml.StartElement, line int) {
	f.path, f.text = append(f.path, element.Name.Local), f.text[:0]
	switch e := f.current(); element.Name.Local {
	case "entry":
		f.entries = append(f.entries, &entry{})
	case "ReadingType":
		if e.readingType != nil { // A document without entries.
			f.entries = append(f.entries, &entry{})
		}
		f.current().readingType = map[string]int64{}
	case "IntervalReading":
		f.reading, f.duration = Interval{Value: math.NaN(), line: int32(line)}, -1
	case "link":
		attributes := map[string]string{}
		for _, a := range element.Attr {
			attributes[a.Name.Local] = a.Value
		}
		switch href := strings.TrimRight(attributes["href"], "/"); attributes["rel"] {
		case "self":
			e.self = href
		case "up":
			e.up = href
		case "related":
			e.related = append(e.related, href)
		}
	}
}

func (f *feed) close() (err error) {
	name, text := f.path[len(f.path)-1], strings.TrimSpace(string(f.text))
	f.path, f.text = f.path[:len(f.path)-1], f.text[:0]
	within := func(names ...string) bool {
		return len(f.path) >= len(names) && f.path[len(f.path)-len(names)] == names[0] && f.path[len(f.path)-1] == names[len(names)-1]
	}
	number := func() float64 {
		value, parseErr := strconv.ParseFloat(text, 64)
		if parseErr != nil || !(math.Abs(value) < 1e18) {
			err = fmt.Errorf("the %s %q is not a number: download the file again", name, table.Brief(text))
		}
		return value
	}
	switch {
	case name == "IntervalReading":
		if f.reading.Start == 0 {
			return errors.New("a reading has no start: download the file again")
		}
		f.reading.End = f.reading.Start + f.duration
		f.current().readings, f.total = append(f.current().readings, f.reading), f.total+1
	case text == "":
	case name == "value" && within("IntervalReading"):
		f.reading.Value = number()
	case name == "start" && within("IntervalReading", "timePeriod"):
		f.reading.Start = int64(number())
	case name == "duration" && within("IntervalReading", "timePeriod"):
		f.duration = int64(number())
	case within("LocalTimeParameters") && (name == "tzOffset" || name == "dstOffset"):
		f.localTime[name] = int64(number())
	case within("ReadingType") && f.current().readingType != nil:
		switch name {
		case "uom", "powerOfTenMultiplier", "flowDirection", "accumulationBehaviour", "commodity", "intervalLength":
			f.current().readingType[name] = int64(number())
		}
	}
	return err
}
