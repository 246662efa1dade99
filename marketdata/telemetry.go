package marketdata

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/regbid/regbid/marketdata/internal/telemetry"
)

// TelemetryOptions supplies what a record of a response does not say. Errors name an option by its flag in `regbid score`.
type TelemetryOptions struct {
	// Zone is that of times without an offset. UsualZone stands in, with a note, where nothing tells it.
	Zone, UsualZone *time.Location
	Sheet           string
	DateOrder       string // "mdy" or "dmy"
	Decimal         string // "point" or "comma"

	// Columns go by name, or by number from 1.
	TimeColumns              []string // a date and time, or a date and then a time of day
	SignalColumn, LoadColumn string

	Scale  float64 // the value of a full request, by which the signal is divided
	Invert bool    // a positive signal asks for more load
}

// Validate reports options that are unknown or out of range.
func (o TelemetryOptions) Validate() error {
	switch {
	case !(o.Scale >= 0) || math.IsInf(o.Scale, 0):
		return errors.New("--scale must be a positive number; --invert changes the sign")
	case len(o.TimeColumns) > 2:
		return errors.New("--time-column may be given twice at most, for a date and a time of day")
	}
	return ReadOptions{DateOrder: o.DateOrder, Decimal: o.Decimal}.Validate()
}

// Telemetry is a record of a signal and of the load that answered it.
type Telemetry struct {
	SHA256 string
	// Samples are in order of time, and no two share one.
	Samples []TelemetrySample
	// SignalInKW says that the signal is a power, and not a share of the reserve.
	SignalInKW bool
	// Bids has an entry for each change in the columns energy_kw, reserve_kw, reserve_up_kw and reserve_down_kw, if there are such.
	Bids    []TelemetryBid
	Skipped []Skipped
	Notes   []string
}

// TelemetrySample is one row. A value that it lacks is NaN.
type TelemetrySample = struct {
	UnixMS int64
	// Signal is as published: positive asks for less load.
	Signal, LoadKW float64
}

// TelemetryBid holds from its time until the next one's. A value that has no column is NaN.
type TelemetryBid = struct {
	UnixMS              int64
	EnergyKW, ReserveKW float64
	// LeanKW is zero unless the sides differ: ReserveKW plus it is sold up, and ReserveKW less it down.
	LeanKW float64
}

// ReadTelemetry reads a table of time, signal and load, in any of the forms that [Read] takes.
func ReadTelemetry(ctx context.Context, name string, r io.Reader, options TelemetryOptions) (Telemetry, error) {
	if err := options.Validate(); err != nil {
		return Telemetry{}, err
	}
	recorded, err := readTelemetry(ctx, name, r, options)
	if err != nil {
		return Telemetry{}, fmt.Errorf("%s: %w", name, err)
	}
	return recorded, nil
}

func readTelemetry(ctx context.Context, name string, r io.Reader, o TelemetryOptions) (Telemetry, error) {
	content, release, err := seekable(ctx, r)
	if err != nil {
		return Telemetry{}, err
	}
	defer release()
	record, err := telemetry.Read(ctx, name, content, telemetry.Options{
		Conventions: ReadOptions{DateOrder: o.DateOrder, Decimal: o.Decimal}.conventions(), Zone: o.Zone, UsualZone: o.UsualZone,
		Sheet: o.Sheet, TimeColumns: o.TimeColumns, SignalColumn: o.SignalColumn, LoadColumn: o.LoadColumn, Scale: o.Scale, Invert: o.Invert,
	})
	if err != nil {
		return Telemetry{}, err
	}
	recorded := Telemetry{Samples: record.Samples, SignalInKW: record.SignalInKW, Bids: record.Bids, Notes: record.Notes}
	for _, skip := range record.Skips {
		recorded.Skipped = append(recorded.Skipped, Skipped{Reason: skip.Reason, Rows: skip.Rows, First: skip.First})
	}
	sum := sha256.New()
	_, err = io.Copy(sum, io.NewSectionReader(content, 0, content.Size()))
	recorded.SHA256 = hex.EncodeToString(sum.Sum(nil))
	return recorded, err
}
