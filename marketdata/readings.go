package marketdata

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/regbid/regbid/marketdata/internal/readings"
)

// The kinds of Readings.
const (
	Meter   = "meter"   // a site's mean load, in kW
	Weather = "weather" // the outdoor temperature, in °C
)

// Readings are those of a site's meter, or of its weather.
type Readings struct {
	Kind, Name string
	Zone       *time.Location // the site's; nil if it is not known
	// Typical marks a typical year of weather, which is laid on 2001 in Zone.
	Typical   bool
	Intervals []Interval // sorted, and not overlapping
}

// During returns the intervals that overlap [from, to), uncut. A zero time
// leaves that end open. A typical year is laid on each year of the period, or
// on the year of its only end, and 29 February repeats the day before.
func (r Readings) During(from, to time.Time) []Interval {
	intervals := r.Intervals
	if r.Typical && !(from.IsZero() && to.IsZero()) {
		intervals = nil
		first, last := from.In(r.Zone).Year(), to.Add(-1).In(r.Zone).Year()
		if from.IsZero() {
			first = last
		} else if to.IsZero() {
			last = first
		}
		for year := first; year <= last; year++ {
			intervals = append(intervals, r.laidOn(year)...)
		}
	}
	var within []Interval
	for _, x := range intervals {
		if x.End.After(from) && (to.IsZero() || x.Start.Before(to)) {
			within = append(within, x)
		}
	}
	return within
}

func (r Readings) laidOn(year int) (intervals []Interval) {
	for _, x := range r.Intervals {
		local := x.Start.In(r.Zone)
		start := local.AddDate(year-local.Year(), 0, 0)
		intervals = append(intervals, Interval{start.UTC(), start.Add(x.End.Sub(x.Start)).UTC(), x.Value})
		if next := start.AddDate(0, 0, 1); next.Month() == time.February && next.Day() == 29 {
			intervals = append(intervals, Interval{next.UTC(), next.Add(x.End.Sub(x.Start)).UTC(), x.Value})
		}
	}
	slices.SortFunc(intervals, func(a, b Interval) int { return a.Start.Compare(b.Start) })
	return intervals
}

// ReadingOptions supplies what a meter or weather file does not say.
type ReadingOptions struct {
	Kind, Name string
	// UsualZone is the zone of the site's earlier files. It serves where neither Zone nor the file gives one.
	UsualZone *time.Location
	// ReadOptions gives the columns and conventions. Its Unit is "kw", "kwh", "w", "wh", "mw", "mwh", "c" or "f",
	// and its one location picks among a file's meters or stations. What is for prices or signals alone must be empty.
	ReadOptions
}

// Validate reports options that are unknown or that contradict one another.
func (o ReadingOptions) Validate() error {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !strings.ContainsRune("/-_.", r)
	}
	units := readings.Units(o.Kind == Weather)
	switch {
	case o.Kind != Meter && o.Kind != Weather:
		return fmt.Errorf("unknown kind of readings %q", o.Kind)
	case o.Name == "" || len(o.Name) > 100 || strings.ContainsFunc(o.Name, odd):
		return fmt.Errorf("--%s takes a name of up to 100 letters, digits and / - _ . such as hq", o.Kind)
	case o.ISO+o.Market+o.Series+o.LocationColumn+o.Signal != "" || !o.Start.IsZero() || o.Scale != 0 || o.Invert:
		return fmt.Errorf("--iso, --market, --series, --location-column, --signal, --date, --scale and --invert are not for --%s: "+
			"import prices and signals apart", o.Kind)
	case o.Unit != "" && !slices.Contains(units, o.Unit):
		return fmt.Errorf("unknown --unit %q for --%s: use one of %s", o.Unit, o.Kind, strings.Join(units, ", "))
	case len(o.Locations) > 1:
		return fmt.Errorf("--%s takes one --location: import each under its own name", o.Kind)
	case len(o.TimeColumns) > 2:
		return errors.New("--time-column may be given twice at most: for a date and a time of day")
	}
	shared := o.ReadOptions
	shared.Unit = ""
	return shared.Validate()
}

// ReadReadings is Read for a meter file or a weather file. The Contents hold its checksum and what there is to say of it.
func ReadReadings(ctx context.Context, name string, r io.Reader, o ReadingOptions) (Readings, Contents, error) {
	if err := o.Validate(); err != nil {
		return Readings{}, Contents{}, err
	}
	content, release, err := seekable(ctx, r)
	if err != nil {
		return Readings{}, Contents{}, fmt.Errorf("%s: %w", name, err)
	}
	defer release()
	series, report, err := readings.Read(ctx, name, content, readings.Options{
		Conventions: o.conventions(), Weather: o.Kind == Weather, Zone: o.Zone, UsualZone: o.UsualZone, Unit: o.Unit, Sheet: o.Sheet,
		Location: strings.Join(o.Locations, ""), TimeColumns: o.TimeColumns, HourColumn: o.HourColumn, ValueColumn: o.ValueColumn,
		Stamps: o.Stamps, Step: o.Step,
	})
	sum := sha256.New()
	if err == nil {
		_, err = io.Copy(sum, io.NewSectionReader(content, 0, content.Size()))
	}
	if err != nil {
		return Readings{}, Contents{}, fmt.Errorf("%s: %w", name, err)
	}
	found := Readings{Kind: o.Kind, Name: o.Name, Zone: series.Zone, Typical: series.Typical, Intervals: make([]Interval, len(series.Intervals))}
	for i, x := range series.Intervals {
		found.Intervals[i] = Interval{time.Unix(x.Start, 0).UTC(), time.Unix(x.End, 0).UTC(), x.Value}
	}
	contents := Contents{SHA256: hex.EncodeToString(sum.Sum(nil)), Layouts: report.Formats, Notes: report.Notes}
	for _, skip := range report.Skips {
		contents.Skipped = append(contents.Skipped, Skipped{Reason: skip.Reason, Rows: skip.Rows, First: skip.First})
	}
	return found, contents, nil
}
