// Package readings reads a site's meter files and weather files.
package readings

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
	"github.com/regbid/regbid/marketdata/internal/text"
)

// The limits on one file. docs/meters.md states them.
const (
	maxReadings = 5_000_000
	maxXMLBytes = 512 << 20
	maxLength   = 25 * hour // the day on which the clocks go back
)

const hour = 3600

var errTooMany = fmt.Errorf("it has more than the limit of %d million readings: split it, or export longer intervals", maxReadings/1_000_000)

// Options supplies what a file does not say.
type Options struct {
	table.Conventions
	Weather bool
	// Zone is the user's word. UsualZone is that of the site's earlier files, and yields to what a file says.
	Zone, UsualZone *time.Location

	Unit                    string // a key of units
	Sheet                   string
	Location                string // picks one of a file's meters or stations
	TimeColumns             []string
	HourColumn, ValueColumn string
	Stamps                  string // "begin" or "end"
	Step                    time.Duration
}

// Interval is a mean kW or a temperature in °C over [Start, End), in Unix seconds.
type Interval struct {
	Start, End int64
	Value      float64

	line, part int32
}

// Series is what a file holds.
type Series struct {
	Intervals []Interval     // in order, and not overlapping
	Zone      *time.Location // the site's; nil if nothing tells it
	Typical   bool           // a typical year, laid on TypicalYear
}

// part is what one table or document within a file holds.
type part struct {
	Series
	report table.Report
	place  func(line int) string
}

// Read recognises each table or document in a file, and joins their readings.
func Read(ctx context.Context, name string, content *io.SectionReader, o Options) (Series, table.Report, error) {
	var report table.Report
	var parts []part
	total := 0
	err := table.ReadEach(ctx, name, content, &report,
		func(sheets []*table.Source) ([]*table.Source, error) { return table.ChooseSheet(sheets, o.Sheet) },
		func(source *table.Source) error {
			p, err := readSource(ctx, source, o)
			if err != nil {
				return err
			}
			if total += len(p.Intervals); total > maxReadings {
				return errTooMany
			}
			parts = append(parts, p)
			report.Add(p.report)
			return nil
		})
	if err != nil {
		return Series{}, report, err
	}
	series, err := join(parts, &report)
	if err == nil && !o.Weather {
		remarkOnMeter(series, &report)
	}
	return series, report, err
}

func readSource(ctx context.Context, source *table.Source, o Options) (p part, err error) {
	if source.Bytes != nil {
		if p, known, err := readDocument(ctx, source, o); known {
			return p, source.Wrap(err)
		}
	}
	err = source.Read(ctx, o.Conventions, func(t *table.Table) (err error) {
		p.Series, err = readTable(t, o)
		p.report, p.place = t.Report, t.Placer()
		return err
	})
	return p, err
}

// readDocument reads the files that are no tables. It leaves others, and their faults, to the table reader.
func readDocument(ctx context.Context, source *table.Source, o Options) (p part, known bool, err error) {
	file, err := source.Bytes()
	if err != nil {
		return p, false, nil
	}
	defer file.Close()
	const sampleBytes = 64 << 10
	decoded := bufio.NewReaderSize(text.NewReader(bufio.NewReader(file)), sampleBytes)
	sample, _ := decoded.Peek(sampleBytes)
	sample = bytes.TrimSpace(sample)
	p.place = func(line int) string { return placeIn(source, line) }
	switch {
	case isGreenButton(sample) && o.Weather:
		err = table.Unrecognised("it is a Green Button meter file: import it with --meter")
	case isGreenButton(sample):
		err = p.readGreenButton(ctx, decoded, o)
	case isdRecord().Match(sample) && !o.Weather:
		err = errIsWeather
	case isdRecord().Match(sample):
		err = p.readISD(ctx, decoded, o)
	default:
		return p, false, nil
	}
	return p, true, err
}

const errIsWeather = table.Unrecognised("it is a weather file: import it with --weather")

func readTable(t *table.Table, o Options) (Series, error) {
	if len(t.Head) == 0 {
		return Series{}, table.ErrNoRows
	}
	read := weatherLayout(t)
	switch {
	case read == nil:
		return readColumns(t, o)
	case !o.Weather:
		return Series{}, errIsWeather
	}
	return read(t, o)
}

func placeIn(source *table.Source, line int) string {
	if source.Name() == "" {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("%s, line %d", source.Name(), line)
}

// skip counts a line of a document as left out.
func (p *part) skip(line int, reason string) {
	p.report.Add(table.Report{Skips: []table.Skip{{Reason: reason, Rows: 1, First: p.place(line)}}})
}

var errNoValues = errors.New("it has no readings with a value: check the period and the column that were exported")
