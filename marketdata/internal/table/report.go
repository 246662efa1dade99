package table

import (
	"errors"
	"fmt"
	"slices"
)

// Report holds what a reader has to tell the user beside the data.
type Report struct {
	Formats []string
	Skips   []Skip
	Notes   []string
}

// Skip counts the rows that were left out for one reason.
type Skip struct {
	Reason   string
	Rows     int
	First    string // the place of the first
	lastLine int
}

func (r *Report) skipIndex(reason string) int {
	return slices.IndexFunc(r.Skips, func(s Skip) bool { return s.Reason == reason })
}

// Notef adds a note, unless it is there already.
func (r *Report) Notef(format string, args ...any) {
	const most = 50
	if note := fmt.Sprintf(format, args...); len(r.Notes) < most && !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// Add merges another report into this one.
func (r *Report) Add(other Report) {
	for _, format := range other.Formats {
		if !slices.Contains(r.Formats, format) {
			r.Formats = append(r.Formats, format)
		}
	}
	for _, skip := range other.Skips {
		if i := r.skipIndex(skip.Reason); i >= 0 {
			r.Skips[i].Rows += skip.Rows
		} else {
			r.Skips = append(r.Skips, skip)
		}
	}
	for _, note := range other.Notes {
		r.Notef("%s", note)
	}
}

// Unrecognised is the error for a table that holds nothing of the kind wanted.
// Beside other tables, such a one is passed over.
type Unrecognised string

func (u Unrecognised) Error() string { return string(u) }

// IsUnrecognised reports whether err is or wraps an Unrecognised.
func IsUnrecognised(err error) bool {
	_, ok := errors.AsType[Unrecognised](err)
	return ok
}
