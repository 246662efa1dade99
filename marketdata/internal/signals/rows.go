package signals

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// The limits of one file. docs/data.md states them.
const (
	maxSamples = 64_000_000
	maxRuns    = 2_000_000
	freeRuns   = 200_000 // Past these, a file may have one for each of its bytes.
	// Published signals pass ±1 by a few per cent; more shows another unit.
	largestSample = 1.1
)

const noTime = "no time, as in a total or a remark"

// tableReader reads the rows of one table.
type tableReader struct {
	*layout
	table    *table.Table
	options  Options
	keeper   *keeper
	room     int // for so many more samples
	mostRuns int

	stepMS      int64
	indexStep   int64
	newestFirst bool
	stampsEnd   bool
	tracks      []*track
	runs        []Run

	// Of times that are off their grid:
	jitters                          bool // some of the first ones are
	phaseMS, firstSpacingMS, movedMS int64

	rows        int64
	firstRaw    int64
	days        int64
	lastOfDayMS int64
	lastLine    int
	zoneNoted   bool
	closesSheet bool // the last row is a sheet's midnight, which the next sheet may hold too
}

// track follows one column of samples.
type track struct {
	column     int
	dayMS      int64 // on the wall clock, for a column a day
	local      clock.Local
	previousMS int64
	open       Run            // the run that is being read, without its count
	buffer     []float64      // its samples, in the order of the rows
	lastMS     int64          // the time of the last of them
	wentBack   map[int64]bool // by day: whether the repeated hour came twice
}

func (r *tableReader) readRows() error {
	for r.table.Next() {
		if err := r.readRow(); err != nil {
			return err
		}
	}
	for _, track := range r.tracks {
		if r.closesSheet && len(track.buffer) == 1 {
			track.open.spare = true
		}
		if err := r.close(track); err != nil {
			return err
		}
		for _, day := range slices.Sorted(maps.Keys(track.wentBack)) {
			if !track.wentBack[day] {
				r.table.Notef("The hour that the clocks repeat on %s appears once, and was taken as the first of the two.",
					time.Unix(day*clock.Day, 0).UTC().Format(time.DateOnly))
			}
		}
	}
	if r.movedMS > 0 {
		r.table.Notef("Times up to %v off the grid of %v were moved onto it.", duration(r.movedMS), duration(r.stepMS))
	}
	r.table.Formats = []string{r.name}
	return r.table.Finish(r.byDay())
}

func (r *tableReader) readRow() error {
	t := r.table
	if r.kind != byPosition && t.IsRemark(r.timeColumn) {
		t.Skip(noTime)
		return r.checkLaterHeader()
	}
	if r.kind == byPosition && r.rows > 0 && t.Line > r.lastLine+1 {
		t.Notef("Empty rows were passed over, not taken as missing samples. Write NA for a missing sample.")
	}
	if err := t.CheckWidth(r.header); err != nil {
		return err
	}
	stamp, err := r.rowTime()
	if err != nil {
		return err
	}
	if r.byDay() && r.days > 0 && stamp.WallMS > clock.DayMS {
		return t.Errorf("its time is earlier than the one above, and a column or a sheet with a date can hold only one day")
	}
	r.closesSheet = t.Sheet != "" && r.kind == byStamp && r.rows > 0 && !r.newestFirst && stamp.WallMS%clock.DayMS == 0
	r.rows, r.lastLine = r.rows+1, t.Line
	for _, track := range r.tracks {
		if err := r.readSample(track, stamp); err != nil {
			return err
		}
	}
	return nil
}

// checkLaterHeader refuses the header of a joined file that has other days, or another signal.
func (r *tableReader) checkLaterHeader() error {
	t := r.table
	if r.dayColumns && slices.ContainsFunc(r.columns, func(column int) bool {
		return table.LooksLikeDate(t.Cell(column)) && t.Cell(column) != r.header.Cell(column)
	}) {
		return t.Errorf("it is a second header, with other days than the first: keep each table in a file of its own")
	}
	return t.CheckLaterHeader(r.header, r.columns)
}

func (r *tableReader) readSample(track *track, stamp clock.Stamp) error {
	t := r.table
	value, err := t.Number(track.column)
	if err != nil {
		return err
	}
	if math.IsNaN(value) {
		t.Skip(t.WhyMissing(track.column))
		return nil
	}
	if r.options.Scale != 0 {
		value /= r.options.Scale
	}
	if math.Abs(value) > largestSample {
		return t.Errorf("%s is beyond a full request: a signal lies between -1 and 1, so give the value of a full request "+
			"with --scale, such as the MW of the fleet, or 100 for per cent", table.Brief(t.Cell(track.column)))
	}
	if r.options.Invert {
		value = 0 - value
	}
	if r.room--; r.room < 0 {
		return fmt.Errorf("it holds more than the limit of %d million samples: split it", maxSamples/1_000_000)
	}
	atMS, exists, err := r.instant(track, stamp)
	if !exists {
		return err
	}
	// PJM closes each day with the first sample of the next.
	return r.add(track, atMS, value, r.byDay() && stamp.WallMS == clock.DayMS)
}

// instant returns the Unix milliseconds at which a sample starts.
func (r *tableReader) instant(track *track, stamp clock.Stamp) (atMS int64, exists bool, err error) {
	wallMS := stamp.WallMS + track.dayMS
	if atMS = wallMS - int64(stamp.Offset)*1000; !stamp.HasOffset {
		if atMS, exists, err = r.localInstant(track, wallMS); !exists {
			return 0, false, err
		}
	}
	track.previousMS = atMS
	if r.stampsEnd {
		atMS -= r.stepMS
	}
	return r.ontoGrid(track, atMS), true, nil
}

func (r *tableReader) localInstant(track *track, wallMS int64) (atMS int64, exists bool, err error) {
	zone := track.local.Zone
	if zone == nil {
		return 0, false, r.table.Errorf("its times have no offset: add --zone or --iso, or begin the signal's name with " +
			"its ISO, as in pjm/regd")
	}
	if !r.zoneNoted && r.options.Zone == nil {
		r.zoneNoted = true
		r.table.Notef("Times were read in %s; --zone says otherwise.", zone)
	}
	first, last, n := track.local.Instants(wallMS / 1000)
	firstMS, lastMS := first*1000+wallMS%1000, last*1000+wallMS%1000
	switch {
	case n == 1:
		return firstMS, true, nil
	case n == 0 && r.byDay():
		r.table.Skip("a time in the hour that spring skips")
		return 0, false, nil
	case n == 0:
		return 0, false, r.table.Errorf("its time lies in the hour that the clocks of %s skip: "+
			"if the file keeps standard time or UTC, say so with --zone", zone)
	}
	second := firstMS <= track.previousMS
	if r.newestFirst {
		second = track.previousMS == math.MinInt64 || lastMS < track.previousMS
	}
	if track.wentBack == nil {
		track.wentBack = map[int64]bool{}
	}
	day := wallMS / clock.DayMS
	track.wentBack[day] = track.wentBack[day] || second != r.newestFirst
	if second {
		return lastMS, true, nil
	}
	return firstMS, true, nil
}

func (r *tableReader) add(track *track, atMS int64, value float64, spare bool) error {
	next := track.lastMS + r.stepMS
	if r.newestFirst {
		next = track.lastMS - r.stepMS
	}
	if atMS != next || atMS/hourMS != track.lastMS/hourMS || spare || track.open.spare {
		if err := r.close(track); err != nil {
			return err
		}
	}
	if len(track.buffer) == 0 || r.newestFirst {
		track.open = Run{StartMS: atMS, spare: spare}
	}
	track.buffer, track.lastMS = append(track.buffer, value), atMS
	return nil
}

// close ends the track's open run.
func (r *tableReader) close(track *track) error {
	if len(track.buffer) == 0 {
		return nil
	}
	if len(r.runs) >= r.mostRuns {
		return r.table.Errorf("its samples break off more than the limit of %d million times, or of once for each of its bytes: "+
			"sort the rows by time, and keep each step in a file of its own", maxRuns/1_000_000)
	}
	if r.newestFirst {
		slices.Reverse(track.buffer)
	}
	run, err := r.keeper.keep(track.open, track.buffer)
	r.runs, track.buffer = append(r.runs, run), track.buffer[:0]
	return err
}
