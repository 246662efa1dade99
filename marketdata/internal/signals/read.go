// Package signals reads recorded regulation signals.
package signals

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/clock"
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
	Stamps      string // "begin", "end", or "" to go by the name of the column
}

// Signal holds sorted runs that do not overlap. It has to be closed.
type Signal struct {
	StepMS int64
	Runs   []Run
	keeper
	samples  int
	mostRuns int
}

// Read returns the signal in a file.
func Read(ctx context.Context, name string, content *io.SectionReader, options Options) (*Signal, table.Report, error) {
	signal := &Signal{keeper: keeper{room: samplesInMemory}, mostRuns: int(min(maxRuns, freeRuns+content.Size()))}
	var report table.Report
	err := table.ReadEach(ctx, name, content, &report, func(sheets []*table.Source) ([]*table.Source, error) {
		if options.DateOrder == "" && slices.ContainsFunc(sheets, isNamedDayFirst) {
			options.DateOrder = clock.DayFirst
		}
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
	if table.IsUnrecognised(err) {
		return t.BlameFormulas(err)
	}
	if err != nil {
		return err
	}
	r := &tableReader{layout: l, table: t, options: options, keeper: &s.keeper, room: maxSamples - s.samples,
		mostRuns: s.mostRuns - len(s.Runs)}
	if err := r.prepare(); err != nil {
		if l.kind == byPosition { // The times may be what the formulas hide.
			return t.BlameFormulas(err)
		}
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
