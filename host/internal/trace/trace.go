// Package trace writes every step of a building's hours as CSV, from which a score or a bill can be worked out again.
package trace

import (
	"bufio"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/regbid/regbid/host/internal/building"
)

// Writer writes one building's hours. Call Flush after the last.
type Writer struct {
	out      *bufio.Writer
	classes  []building.Class
	step     time.Duration
	separate bool
	row      []byte
}

// New writes the header, with the extra columns last. If up and down may differ, each has a column.
func New(w io.Writer, b *building.Building, separate bool, extra ...string) *Writer {
	header := []string{"time_utc", "signal", "energy_kw", "reserve_kw", "load_kw"}
	for _, class := range b.Classes {
		header = append(header, "load_kw:"+class.Name)
	}
	for _, class := range b.Classes {
		if class.Equipment.Stores {
			header = append(header, "stored_kwh:"+class.Name)
		}
	}
	if separate {
		header = append(header, "reserve_up_kw", "reserve_down_kw")
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_ = csv.NewWriter(out).WriteAll([][]string{append(header, extra...)}) // out keeps an error for Flush.
	return &Writer{out: out, classes: b.Classes, separate: separate, step: time.Duration(math.Round(b.Timing().StepSeconds * float64(time.Second)))}
}

// Hour writes an hour that was played in detail. Each extra column has a value for each step.
func (t *Writer) Hour(hour *building.Hour, energyKW float64, extra ...[]float64) {
	reserveKW := 0.0
	if hour.Order != nil {
		reserveKW = hour.Order.ReserveKW
	}
	for step, y := range hour.Signal.Now() {
		t.row = hour.Time.UTC().Add(time.Duration(step)*t.step).AppendFormat(t.row[:0], time.RFC3339Nano)
		t.add(-y, energyKW, reserveKW, hour.LoadKW[step]) // The ISO's sign is the opposite of y's.
		for _, record := range hour.Classes {
			t.add(record.LoadKW[step])
		}
		for i, record := range hour.Classes {
			if t.classes[i].Equipment.Stores {
				t.add(record.Readings[step].StoredKWh)
			}
		}
		if t.separate {
			t.add(hour.Signal.Lean.Sides(reserveKW))
		}
		for _, column := range extra {
			t.add(column[step])
		}
		t.row = append(t.row, '\n')
		_, _ = t.out.Write(t.row)
	}
}

func (t *Writer) add(values ...float64) {
	for _, x := range values {
		t.row = strconv.AppendFloat(append(t.row, ','), math.Round(x*1e6)/1e6+0, 'f', -1, 64)
	}
}

// Flush returns the first error of any write.
func (t *Writer) Flush() error { return t.out.Flush() }
