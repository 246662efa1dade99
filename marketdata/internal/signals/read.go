// Package signals reads recorded regulation signals.
package signals

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// Options holds what the user says about a file. Only Name is needed.
type Options struct {
	table.Conventions
	Name        string
	Sheet       string
	Start       time.Time // of a file without dates
	Step        time.Duration
	Scale       float64 // the value of a full request; 0 for 1
	Invert      bool
	Zone        *time.Location
	TimeColumns []string
	ValueColumn string
	StampsEnd   bool
}

// Signal holds sorted runs that do not overlap. It has to be closed.
type Signal struct {
	StepMS int64
	Runs   []Run
	keeper
	samples int
}

// Read returns the signal in a file.
func Read(ctx context.Context, name string, content *io.SectionReader, options Options) (*Signal, table.Report, error) {
	signal := &Signal{keeper: keeper{room: samplesInMemory}}
	var report table.Report
	err := table.ReadEach(ctx, name, content, &report, func(sheets []*table.Source) ([]*table.Source, error) {
		return chooseSheets(ctx, sheets, options, &report)
	}, func(source *table.Source) error {
		return source.Read(ctx, options.Conventions, func(t *table.Table) error { return signal.readTable(t, options, &report) })
	})
	if err == nil && len(signal.Runs) == 0 {
		err = errors.New("it holds no samples")
	}
	if err == nil {
		err = signal.tidy(&report)
	}
	if err != nil {
		_ = signal.Close() // The first error is the one that explains.
		return nil, report, err
	}
	return signal, report, nil
}

func duration(ms int64) time.Duration { return time.Duration(ms) * time.Millisecond }

func (s *Signal) readTable(t *table.Table, options Options, report *table.Report) error {
	l, err := findLayout(t, options)
	if err != nil {
		return err
	}
	r := &tableReader{layout: l, table: t, options: options, keeper: &s.keeper, room: maxSamples - s.samples}
	if err := r.prepare(); err != nil {
		return err
	}
	if s.StepMS != 0 && s.StepMS != r.stepMS {
		return fmt.Errorf("its step is %v, but that of the table before it is %v: import them under two names",
			duration(r.stepMS), duration(s.StepMS))
	}
	if err := r.readRows(); err != nil {
		return err
	}
	s.StepMS, s.Runs, s.samples = r.stepMS, append(s.Runs, r.runs...), maxSamples-r.room
	report.Add(t.Report)
	return nil
}

// chooseSheets keeps the sheets of a workbook that hold the wanted signal.
func chooseSheets(ctx context.Context, sheets []*table.Source, options Options, report *table.Report) ([]*table.Source, error) {
	if options.Sheet != "" || len(sheets) == 1 {
		return table.ChooseSheet(sheets, options.Sheet)
	}
	if name := pjmSheets[table.Key(path.Base(options.Name))]; name != "" {
		if chosen, err := table.ChooseSheet(sheets, name); err == nil {
			report.Notef("The sheet %q was read, as the signal's name suggests; --sheet says otherwise.", chosen[0].Sheet)
			return chosen, nil
		}
	}
	var withSignal []*table.Source
	var firstRows []string
	for _, sheet := range sheets {
		// Whatever is wrong with a sheet shows when it is read in full.
		_ = sheet.Read(ctx, options.Conventions, func(t *table.Table) error {
			if l, err := findLayout(t, options); err == nil {
				withSignal, firstRows = append(withSignal, sheet), append(firstRows, l.firstDate(t))
			}
			return nil
		})
	}
	// Sheets that begin on different dates are parts of one signal.
	if slices.Sort(firstRows); len(withSignal) > 1 && (firstRows[0] == "" || len(slices.Compact(firstRows)) < len(withSignal)) {
		return nil, fmt.Errorf("it holds several signals: choose with --sheet one of %s", table.SheetNames(withSignal))
	}
	return sheets, nil
}

// pjmSheets names the sheet of each signal in PJM's monthly workbook.
var pjmSheets = map[string]string{"regd": "Dynamic", "rega": "Traditional"}
