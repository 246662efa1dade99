package readings

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

var greenButtonMark = pattern(`naesb\.org/espi|[<:](IntervalBlock|UsagePoint|ReadingType)[\s>]`)

func isGreenButton(sample []byte) bool {
	return bytes.HasPrefix(sample, []byte("<")) && greenButtonMark().Match(sample)
}

// The codes of NAESB's ESPI that matter here.
const (
	uomWatts, uomWattHours      = 38, 72
	flowNet, flowReverse        = 4, 19
	runningTotal, runningSummed = 3, 9 // values of accumulationBehaviour
	commodityGas                = 7
)

// channel is the readings of one reading type at one usage point.
type channel struct {
	point    string
	fields   map[string]int64
	readings []Interval
}

func (c *channel) isElectric() bool {
	accumulation := c.fields["accumulationBehaviour"]
	return (c.fields["uom"] == uomWattHours || c.fields["uom"] == uomWatts) && c.fields["commodity"] != commodityGas &&
		accumulation != runningTotal && accumulation != runningSummed
}

func (p *part) readGreenButton(ctx context.Context, r io.Reader, o Options) error {
	f, err := parseFeed(ctx, r)
	if err != nil {
		return err
	}
	p.report.Formats = []string{"Green Button XML"}
	channels, err := f.channels()
	if err != nil {
		return err
	}
	all := len(channels)
	if channels = slices.DeleteFunc(channels, func(c *channel) bool { return !c.isElectric() }); len(channels) == 0 {
		return table.Unrecognised("it is a Green Button file without interval readings of electricity in Wh or W: download the electric usage")
	}
	if len(channels) < all {
		p.report.Notef("Readings of gas, water, reactive power or a running total were passed over.")
	}
	if channels, err = onePoint(channels, o.Location); err != nil {
		return err
	}
	var byFlow [3][]*channel // drawn, sent and net
	for _, c := range channels {
		flow := count(c.fields["flowDirection"] == flowReverse) + 2*count(c.fields["flowDirection"] == flowNet)
		byFlow[flow] = append(byFlow[flow], c)
	}
	if len(byFlow[2]) > 0 {
		byFlow[0], byFlow[1] = byFlow[2], nil
		p.report.Notef(netNote)
	}
	if len(byFlow[0]) == 0 {
		return table.Unrecognised("it holds only energy sent to the grid: download the energy delivered too")
	}
	drawn, drawnErr := p.finest(byFlow[0], o)
	sent, sentErr := p.finest(byFlow[1], o)
	if err := cmp.Or(drawnErr, sentErr); err != nil {
		return err
	}
	if p.Intervals, err = lessExports(drawn, sent, &p.report, p.place); err != nil {
		return err
	}
	return p.setZone(f, o)
}

// onePoint keeps the channels of the only usage point, or of the one that the user picks by its position.
func onePoint(channels []*channel, wanted string) ([]*channel, error) {
	var points []string
	for _, c := range channels {
		if !slices.Contains(points, c.point) {
			points = append(points, c.point)
		}
	}
	position, err := strconv.Atoi(wanted)
	if wanted == "" && len(points) == 1 {
		return channels, nil
	}
	if err != nil || position < 1 || position > len(points) {
		return nil, fmt.Errorf("its electric meters number %d: choose one by its position, with --location 1 to %d", len(points), len(points))
	}
	return slices.DeleteFunc(channels, func(c *channel) bool { return c.point != points[position-1] }), nil
}

// finest returns, in kW, the channels of energy, or else of power. Daily totals and
// the like are passed over where there are shorter readings of the same time.
func (p *part) finest(channels []*channel, o Options) (all []Interval, err error) {
	length := func(c *channel) int64 { return c.readings[0].End - c.readings[0].Start }
	rank := func(a, b *channel) int {
		return cmp.Or(cmp.Compare(b.fields["uom"], a.fields["uom"]), cmp.Compare(length(a), length(b)))
	}
	slices.SortStableFunc(channels, rank)
	from, to := int64(math.MaxInt64), int64(math.MinInt64) // the period of the best channels
	for _, c := range channels {
		u := units[[2]string{"w", "wh"}[count(c.fields["uom"] == uomWattHours)]]
		if given := units[o.Unit]; o.Unit != "" && given.energy != u.energy {
			noteFixedUnit(&p.report, o, u)
		}
		best, scale := rank(c, channels[0]) == 0, math.Pow10(int(c.fields["powerOfTenMultiplier"]))
		for _, x := range c.readings {
			switch {
			case math.IsNaN(x.Value):
				p.skip(int(x.line), "no value")
			case x.End == x.Start:
				p.skip(int(x.line), "no duration")
			case !best && x.Start < to && x.End > from:
				p.skip(int(x.line), "a second, coarser measure of the same time")
			default:
				if x.Value, err = u.convert(x.Value*scale, x.End-x.Start); err != nil {
					return nil, fmt.Errorf("line %d: %w", x.line, err)
				}
				if all = append(all, x); best {
					from, to = min(from, x.Start), max(to, x.End)
				}
			}
		}
	}
	return all, nil
}

// setZone finds the site's zone. The format's times are UTC, but some utilities write the local clock as if it were.
func (p *part) setZone(f *feed, o Options) error {
	offset, stated := f.localTime["tzOffset"]
	saves := f.localTime["dstOffset"] != 0
	p.Zone = cmp.Or(o.Zone, o.UsualZone)
	switch {
	case len(p.Intervals) == 0:
	case stated && offset == 0 && f.startsAtUTCMidnight():
		if p.Zone == nil {
			p.report.Notef("Its days start at midnight UTC and it gives no offset, so its times look like local time stamped as UTC. " +
				"They were read as UTC. If the site is elsewhere, remove this import and give its --zone.")
		} else if standardOffset(p.Zone, p.Intervals[0].Start) != 0 {
			p.report.Notef("Its days start at midnight UTC and it gives no offset, so its times were read as local time in %s; "+
				"--zone UTC reads them as stamped.", p.Zone)
			return p.readAsLocal()
		}
	case p.Zone == nil && offset != 0 && max(offset, -offset) <= 14*hour:
		p.Zone = fixedZone(offset)
		for _, zone := range usZones() {
			if saves && standardOffset(zone, p.Intervals[0].Start) == offset {
				p.Zone = zone
			}
		}
		p.report.Notef("The site's zone was taken to be %s, from the file's offset; --zone says otherwise.", p.Zone)
	}
	return nil
}

func (p *part) readAsLocal() error {
	kept, seen := p.Intervals[:0], map[int64]bool{}
	for _, x := range p.Intervals {
		start, second, n := clock.Instants(x.Start, p.Zone)
		switch {
		case n == 0 && x.Value == 0:
			p.skip(int(x.line), "a zero for the hour that spring skips")
			continue
		case n == 0:
			return fmt.Errorf("line %d: it has a reading in the hour that the clocks skip on %s: "+
				"give the site's standard time as --zone, such as PST, or --zone UTC", x.line, dayText(x.Start))
		case n == 2 && seen[x.Start]:
			start = second
		case n == 2:
			seen[x.Start] = true
		}
		x.Start, x.End = start, start+x.End-x.Start
		kept = append(kept, x)
	}
	p.Intervals = kept
	return nil
}

// channels ties each block of readings to its reading type: by the feed's links, or else by its order.
func (f *feed) channels() ([]*channel, error) {
	types, typeOfReading := map[string]*entry{}, map[string]*entry{}
	var latest *entry
	for _, e := range f.entries {
		if e.readingType != nil {
			types[e.self], latest = e, cmp.Or(latest, e)
		}
	}
	for _, e := range f.entries {
		for _, link := range e.related {
			if types[link] != nil && link != "" {
				typeOfReading[e.self] = types[link]
			}
		}
	}
	type key struct {
		point string
		kind  *entry
	}
	var all []*channel
	byKey := map[key]*channel{}
	for _, e := range f.entries {
		if e.readingType != nil {
			latest = e
		}
		if len(e.readings) == 0 {
			continue
		}
		reading, _, _ := strings.Cut(cmp.Or(e.self, e.up), "/IntervalBlock")
		point, _, nested := strings.Cut(reading, "/MeterReading")
		k := key{strings.Repeat(point, count(nested)), cmp.Or(typeOfReading[reading], latest)}
		if k.kind == nil {
			return nil, errors.New("it has readings but no ReadingType to give their unit: download it again")
		}
		if byKey[k] == nil {
			byKey[k] = &channel{point: k.point, fields: k.kind.readingType}
			all = append(all, byKey[k])
		}
		for _, x := range e.readings {
			if x.End < x.Start { // It gives no duration of its own.
				x.End = x.Start + k.kind.readingType["intervalLength"]
			}
			byKey[k].readings = append(byKey[k].readings, x)
		}
	}
	return all, nil
}

func (f *feed) startsAtUTCMidnight() bool {
	blocks, atMidnight := 0, 0
	for _, e := range f.entries {
		if len(e.readings) > 0 {
			blocks, atMidnight = blocks+1, atMidnight+count(e.readings[0].Start%clock.Day == 0)
		}
	}
	return 2*atMidnight > blocks
}
