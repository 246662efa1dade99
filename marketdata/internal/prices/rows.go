package prices

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// The most that one file may give, and one table may name. docs/data.md states them.
const (
	maxPrices    = 10_000_000
	maxLocations = 200_000
	// A real price takes more than a byte even when packed, so a small file cannot claim the memory of a large one.
	freePrices, pricesPerByte = 500_000, 4
)

const noValue = "no value"

// reading is one price as a row gave it. A NaN holds the place of a missing one,
// since its time still shows how long its neighbours last.
type reading struct {
	moment
	value float64
	line  int32
	table int32 // which of the file's tables
}

// place is a location of a table, with its readings for each of the layout's tracks.
type place struct {
	name, id string
	wanted   bool // by the user's choice of locations
	tracks   [][]reading
}

// track is a market and series that the layout's values feed.
type track struct {
	market, series string
	standby        bool
}

// tableReader reads the rows of one table.
type tableReader struct {
	*layout
	table   *table.Table
	header  *table.Header
	options Options
	timer   timer
	room    int // for so many more prices
	index   int32
	// roundingWaits says that some stray seconds can be rounded off only once the clock changes are settled.
	roundingWaits  bool
	roundedSeconds int64 // the most that a time was moved

	tracks  []track
	trackOf []int // by value
	places  []*place
	byCells map[[2]string]*place
	byName  map[[2]string]*place
}

func newTableReader(l *layout, p page, room, index int) *tableReader {
	r := &tableReader{layout: l, table: p.table, header: p.Header, options: p.options, room: room, index: int32(index),
		timer:   timer{timing: l.when, table: p.table, local: clock.Local{Zone: l.when.zone}},
		byCells: map[[2]string]*place{}, byName: map[[2]string]*place{}}
	for _, v := range l.values {
		i := slices.Index(r.tracks, track{v.market, v.series, v.standby})
		if i < 0 {
			i, r.tracks = len(r.tracks), append(r.tracks, track{v.market, v.series, v.standby})
		}
		r.trackOf = append(r.trackOf, i)
	}
	return r
}

func (r *tableReader) readRows() error {
	for r.table.Next() {
		if err := r.readRow(); err != nil {
			return err
		}
	}
	if err := r.table.Finish(!r.loose || r.when.isosDates); err != nil || r.finish == nil {
		return err
	}
	return r.finish()
}

func (r *tableReader) readRow() error {
	t := r.table
	if r.isFraming != nil && r.isFraming(t.Row) {
		return r.checkLaterHeader()
	}
	if t.IsRemark(r.when.column) {
		t.Skip("no time, as in a total or a remark")
		return r.checkLaterHeader()
	}
	if err := t.CheckWidth(r.header); err != nil {
		return err
	}
	if superseded, err := isSuperseded(t, r.currentColumn); err != nil || superseded {
		t.Skip("a price that PJM has superseded")
		return err
	}
	if r.skip != nil {
		if reason := r.skip(t.Row); reason != "" {
			r.skipRow(reason)
			return nil
		}
	}
	var where *place
	for i, v := range r.values {
		if v.applies != nil && !v.applies(t.Row) {
			continue
		}
		if where == nil {
			var err error
			if where, err = r.placeOfRow(); err != nil {
				return err
			}
		}
		if err := r.readValue(v, where, r.trackOf[i]); err != nil {
			return err
		}
	}
	if where == nil {
		r.skipRow(r.otherRows(t.Row))
	}
	return nil
}

// checkLaterHeader refuses the header of a joined file under which the prices stand elsewhere or are others.
func (r *tableReader) checkLaterHeader() error {
	var columns []int
	for _, v := range r.values {
		if v.series != regMileage || !containsAny(table.Key(r.table.Cell(v.column)), "mileage", "performance") {
			columns = append(columns, v.column) // PJM has renamed that one.
		}
	}
	return r.table.CheckLaterHeader(r.header, columns)
}

// skipRow is Skip for reasons that quote the file, of which there could be any number.
func (r *tableReader) skipRow(reason string) {
	const mostReasons = 20
	if len(r.table.Skips) >= mostReasons && !slices.ContainsFunc(r.table.Skips, func(s table.Skip) bool { return s.Reason == reason }) {
		reason = "other products or price components"
	}
	r.table.Skip(reason)
}

func (r *tableReader) readValue(v value, where *place, track int) error {
	t := r.table
	if r.location != nil && where.name == "" && v.series == energy {
		return t.Errorf("it names no location: fill that in, or delete the row")
	}
	if !where.wanted && !isSystemWide(r.iso, v.series, where.name) {
		t.Skip(otherLocation)
		return nil
	}
	when, err := r.timer.moment(v.hour)
	if err != nil {
		return err
	}
	price, err := r.price(v)
	if err != nil {
		return err
	}
	if r.room--; r.room < 0 {
		return fmt.Errorf("it holds more than the limit of %d million prices, or of %d for each of its bytes: "+
			"choose some locations with --location, or unpack it", maxPrices/1_000_000, pricesPerByte)
	}
	when.at += v.shift
	where.tracks[track] = append(where.tracks[track], reading{when, price, int32(t.Line), r.index})
	return nil
}

const otherLocation = "a location that --location leaves out"

func (r *tableReader) price(v value) (float64, error) {
	price, err := r.table.Number(v.column)
	if err == nil && math.IsNaN(price) && v.instead != nil {
		price, err = r.table.Number(*v.instead)
	}
	if err == nil && v.per != nil {
		var divisor float64
		if divisor, err = r.table.Number(*v.per); divisor == 0 && err == nil {
			r.table.Skip("a mileage of zero, which gives no ratio")
			return math.NaN(), nil
		}
		price /= divisor
	}
	if r.loose && r.options.UnitFactor != 0 {
		price *= r.options.UnitFactor
	}
	if math.IsInf(price, 0) {
		return 0, r.table.Errorf("its value is too large to be a price")
	}
	if math.IsNaN(price) {
		r.table.Skip(cmp.Or(r.whyBlank, r.table.WhyMissing(v.column)))
	}
	return price, err
}

func (r *tableReader) placeOfRow() (*place, error) {
	name, id := r.fixedLocation, ""
	if r.location != nil {
		name, id = r.location(r.table.Row)
	}
	if known := r.byCells[[2]string{name, id}]; known != nil {
		return known, nil
	}
	if err := r.table.CheckCalculated(name); err != nil {
		return nil, err
	}
	if len(r.byCells) == maxLocations {
		return nil, r.table.Errorf("it names more than the limit of %d locations: split the file", maxLocations)
	}
	cells := [2]string{strings.Clone(name), strings.Clone(id)}
	name, id = norm.NFKC.String(r.table.Text(cells[0])), plainID(cells[1])
	where := r.byName[[2]string{strings.ToUpper(name), id}]
	if where == nil {
		where = &place{name: name, id: id, wanted: r.wants(name, id), tracks: make([][]reading, len(r.tracks))}
		r.byName[[2]string{strings.ToUpper(name), id}] = where
		r.places = append(r.places, where)
	}
	r.byCells[cells] = where
	return where, nil
}

// plainID undoes what a spreadsheet does to a node's number, such as 51,217 and 51217.0.
func plainID(id string) string {
	return table.Key(strings.TrimSuffix(strings.TrimSuffix(id, ".0"), ",0"))
}

func (r *tableReader) wants(name, id string) bool {
	return len(r.options.Locations) == 0 || slices.ContainsFunc(r.options.Locations, func(wanted string) bool {
		return names(wanted, name, id)
	})
}

// names reports whether what the user typed means the location.
func names(typed, name, id string) bool {
	return strings.EqualFold(typed, name) || id != "" && (typed == id || strings.EqualFold(typed, nameWithID(name, id)))
}

func nameWithID(name, id string) string { return name + " (" + id + ")" }
