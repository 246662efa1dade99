// Package telemetry reads records of a regulation signal and the load that answered it.
package telemetry

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	// maxRows is a year at 2 s. docs/score.md states it.
	maxRows = 16_000_000
	// Published signals pass ±1 by a few per cent; more shows another unit.
	largestSignal = 1.1
	// largestKW is 10 GW, as in a scenario.
	largestKW = 1e7
)

// Options is marketdata.TelemetryOptions.
type Options struct {
	table.Conventions
	Zone, UsualZone          *time.Location
	Sheet                    string
	TimeColumns              []string
	SignalColumn, LoadColumn string
	Scale                    float64
	Invert                   bool
}

// Sample is marketdata.TelemetrySample.
type Sample = struct {
	UnixMS         int64
	Signal, LoadKW float64
}

// Bid is marketdata.TelemetryBid.
type Bid = struct {
	UnixMS              int64
	EnergyKW, ReserveKW float64
	LeanKW              float64
}

// Record is what a file holds.
type Record struct {
	Samples    []Sample
	Bids       []Bid
	SignalInKW bool
	table.Report
}

// Read returns the record in a file, which must hold one table of that kind.
func Read(ctx context.Context, name string, content *io.SectionReader, options Options) (Record, error) {
	var record Record
	var report table.Report
	var found *table.Source
	err := table.ReadEach(ctx, name, content, &report, func(sheets []*table.Source) ([]*table.Source, error) {
		return table.ChooseSheet(sheets, options.Sheet)
	}, func(source *table.Source) error {
		return source.Read(ctx, options.Conventions, func(t *table.Table) error {
			l, err := findLayout(t, options)
			if err != nil {
				return err
			}
			if found != nil {
				return fmt.Errorf("it is a second record, after %s: choose a sheet with --sheet, or unpack the file and score one", found.Name())
			}
			r := &reader{layout: l, table: t, options: options}
			if record, err = r.read(); err == nil {
				found = source
			}
			return err
		})
	})
	record.Add(report)
	return record, err
}

// reader reads the rows of one table. Until they are settled, its samples are in the
// file's order, and their times are those of the wall clock if the file gives no offset.
type reader struct {
	*layout
	table   *table.Table
	options Options

	samples []Sample
	// bids has, for each change, the index of the first sample that it holds for.
	bids    []bidFrom
	isLocal bool
}

type bidFrom struct {
	first int
	Bid
}

func (r *reader) read() (Record, error) {
	t := r.table
	for t.StartAt(r.firstRow); t.Next(); {
		if err := r.readRow(); err != nil {
			return Record{}, err
		}
	}
	if err := t.Finish(false); err != nil {
		return Record{}, err
	}
	if len(r.samples) < 2 {
		return Record{}, errors.New("it has fewer than two rows with a time and a value")
	}
	record, err := r.settle()
	record.SignalInKW, record.Report = r.signalKW != 0, t.Report
	return record, err
}

func (r *reader) readRow() error {
	t := r.table
	if t.IsRemark(r.time) {
		t.Skip("no time, as in a total or a remark")
		return t.CheckLaterHeader(r.header, []int{r.signal, r.load})
	}
	if err := t.CheckWidth(r.header); err != nil {
		return err
	}
	atMS, err := r.rowTime()
	if err != nil {
		return err
	}
	sample := Sample{UnixMS: atMS}
	if sample.Signal, err = r.readSignal(); err != nil {
		return err
	}
	if sample.LoadKW, err = r.readKW(r.load, r.loadKW); err != nil {
		return err
	}
	if hasBid, err := r.readBid(); err != nil || !hasBid {
		return err
	}
	if len(r.samples) == maxRows {
		return fmt.Errorf("it has more than the limit of %d million rows: split it", maxRows/1_000_000)
	}
	r.samples = append(r.samples, sample)
	return nil
}

func (r *reader) rowTime() (atMS int64, err error) {
	t := r.table
	stamp, err := t.Stamp(t.Cell(r.time))
	if err == nil && !stamp.HasDate && r.date != absent {
		var day clock.Stamp
		day, err = t.Stamp(t.Cell(r.date))
		stamp.WallMS, stamp.HasDate = stamp.WallMS+day.WallMS-day.WallMS%clock.DayMS, day.HasDate
	}
	if len(r.samples) == 0 {
		r.isLocal = !stamp.HasOffset
	}
	switch {
	case err != nil:
	case !stamp.HasDate:
		err = t.Errorf("%q has no date: write times such as 2025-11-03 14:00:02, or add a column named date", table.Brief(t.Cell(r.time)))
	case stamp.HasOffset == r.isLocal:
		err = t.Errorf("%q is not written like the times above it: give all of them an offset, or none", table.Brief(t.Cell(r.time)))
	}
	return stamp.WallMS - 1000*int64(stamp.Offset), err
}

func (r *reader) readSignal() (signal float64, err error) {
	t := r.table
	if r.signalKW != 0 {
		signal, err = r.readKW(r.signal, r.signalKW)
	} else if signal, err = t.Number(r.signal); r.options.Scale != 0 {
		signal /= r.options.Scale
	}
	if err == nil && r.signalKW == 0 && math.Abs(signal) > largestSignal {
		err = t.Errorf("the signal %s is beyond a full request: a signal lies between -1 and 1, so give the value of a full request "+
			"with --scale, such as the reserve in MW or kW, or 100 for per cent", table.Brief(t.Cell(r.signal)))
	}
	if r.options.Invert {
		signal = -signal
	}
	return signal, err
}

func (r *reader) readKW(column int, unitKW float64) (float64, error) {
	if column == absent {
		return math.NaN(), nil
	}
	value, err := r.table.Number(column)
	if err == nil && math.Abs(value*unitKW) > largestKW {
		err = r.table.Errorf("%s in column %d is past the limit of 10 GW: check its unit, or empty the cell if it marks a missing value",
			table.Brief(r.table.Cell(column)), column+1)
	}
	return value * unitKW, err
}

func (r *reader) readBid() (complete bool, err error) {
	if r.energy == absent && r.reserve == absent && r.up == absent {
		return true, nil
	}
	bid := bidFrom{first: len(r.samples)}
	if bid.EnergyKW, err = r.readKW(r.energy, 1); err != nil {
		return false, err
	}
	if bid.ReserveKW, err = r.readKW(r.reserve, 1); err != nil {
		return false, err
	}
	if err := r.readSides(&bid.Bid); err != nil {
		return false, err
	}
	switch {
	case bid.ReserveKW != 0 && bid.ReserveKW < 0.001:
		return false, r.table.Errorf("its reserve is negative, or under a watt: write the size that was sold, or 0 for none")
	case r.energy != absent && math.IsNaN(bid.EnergyKW) && bid.ReserveKW != 0, (r.reserve != absent || r.up != absent) && math.IsNaN(bid.ReserveKW):
		r.table.Skip("no energy_kw or no reserve_kw")
		return false, nil
	}
	if n := len(r.bids); n == 0 || !sameBid(r.bids[n-1].Bid, bid.Bid) {
		r.bids = append(r.bids, bid)
	}
	return true, nil
}

// readSides sets the lean, and the reserve where only the sides give it. A row that sells and lacks a side has no reserve.
func (r *reader) readSides(bid *Bid) (err error) {
	if r.up == absent {
		return nil
	}
	upKW, err := r.readKW(r.up, 1)
	if err != nil {
		return err
	}
	downKW, err := r.readKW(r.down, 1)
	const roundingKW = 0.051 // Of figures with one decimal.
	switch meanKW := (upKW + downKW) / 2; {
	case err != nil:
		return err
	case upKW < 0 || downKW < 0:
		return r.table.Errorf("its reserve up or down is negative: write the size that was sold, or 0 for none")
	case math.Abs(meanKW-bid.ReserveKW) > roundingKW:
		return r.table.Errorf("its reserve_kw is %.10g, but must be the mean of reserve_up_kw and reserve_down_kw, %.10g: mend it, or remove that column",
			bid.ReserveKW, meanKW)
	case bid.ReserveKW != 0:
		bid.ReserveKW, bid.LeanKW = meanKW, upKW-meanKW
	}
	return nil
}

func sameBid(a, b Bid) bool {
	return same(a.EnergyKW, b.EnergyKW) && same(a.ReserveKW, b.ReserveKW) && same(a.LeanKW, b.LeanKW)
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
