// Package sessions reads logs of vehicles' charging sessions.
package sessions

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
	"github.com/regbid/regbid/marketdata/internal/text"
)

// The limits on a log. docs/loads.md states them.
const (
	maxSessions     = 500_000
	maxStayDays     = 90
	maxSessionKWh   = 5000
	maxWrappedBytes = 256 << 20
)

// session has its times in seconds since 1970 on the site's clock.
type session struct {
	arrivalS, departureS int64
	kWh                  float64
	// id is the log's name for the session, if it has one. It serves only to find repeats.
	id string
}

type reader struct {
	ctx      context.Context
	zone     *time.Location
	sessions []session
	report   table.Report
	// ofAll is how many sessions a web service says that its whole answer holds.
	ofAll int
}

// Read returns the sessions of all the tables in a file, each as its arrival, departure and kWh.
func Read(ctx context.Context, name string, content *io.SectionReader, zone *time.Location) (rows [][]float64, notes []string, err error) {
	r := &reader{ctx: ctx, zone: zone}
	all := func(sheets []*table.Source) ([]*table.Source, error) { return sheets, nil }
	if err := table.ReadEach(ctx, name, content, &r.report, all, r.readSource); err != nil {
		return nil, nil, withoutFlags(err)
	}
	seen, rowsRead := map[session]bool{}, len(r.sessions)
	for _, s := range r.sessions {
		if !seen[s] {
			rows = append(rows, []float64{float64(s.arrivalS), float64(s.departureS), s.kWh})
		}
		if s.id != "" {
			seen[s] = true
		}
	}
	if len(rows) < rowsRead {
		r.report.Notef("Left out %s with the ID, times and energy of an earlier one.", counted(rowsRead-len(rows)))
	}
	for _, skip := range r.report.Skips {
		rowsRead += skip.Rows
		r.report.Notef("Left out %s with %s, first at %s.", counted(skip.Rows), skip.Reason, skip.First)
	}
	if r.ofAll > rowsRead {
		r.report.Notef("This is part of a longer answer: %d of %d sessions. Put all its pages in one zip file.", rowsRead, r.ofAll)
	}
	if len(rows) == 0 {
		return nil, nil, errors.New(strings.Join(append([]string{"it has no session with an arrival, a departure and an energy."}, r.report.Notes...), " "))
	}
	slices.SortFunc(rows, slices.Compare)
	return rows, r.report.Notes, nil
}

func counted(rows int) string {
	if rows == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", rows)
}

// withoutFlags rewords the table reader's remedies that name a flag, which a scenario cannot give.
func withoutFlags(err error) error {
	message := err.Error()
	for flag, remedy := range map[string]string{
		"--date-order": "write the dates with the year first, as 2024-07-22",
		"--decimal":    "write the energies with one kind of decimal mark, and no thousands mark",
	} {
		if before, _, found := strings.Cut(message, flag); found {
			if cause, isClause := strings.CutSuffix(before, " that "); isClause {
				before = cause + " of the other numbers"
			} else if end := max(strings.LastIndex(before, ": "), strings.LastIndex(before, ", which")); end > 0 {
				before = before[:end]
			}
			return fmt.Errorf("%s: %s", before, remedy)
		}
	}
	return err
}

func (r *reader) readSource(source *table.Source) error {
	items, err := r.unwrap(source)
	if err != nil {
		return source.Wrap(err)
	}
	if items == nil {
		return source.Read(r.ctx, table.Conventions{}, r.readTable)
	}
	return table.Walk(r.ctx, source.File, io.NewSectionReader(bytes.NewReader(items), 0, int64(len(items))), func(inner []*table.Source) error {
		inner[0].Member = source.Member
		return inner[0].Read(r.ctx, table.Conventions{}, r.readTable)
	})
}

// unwrap returns the list that ACN-Data's web service puts under "_items", or nil for any other kind of file.
func (r *reader) unwrap(source *table.Source) ([]byte, error) {
	if source.Bytes == nil {
		return nil, nil
	}
	file, err := source.Bytes()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoded := bufio.NewReader(text.NewReader(bufio.NewReader(file)))
	if head, _ := decoded.Peek(1024); !bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		return nil, nil
	}
	content, err := io.ReadAll(io.LimitReader(decoded, maxWrappedBytes+1))
	if err != nil || !bytes.Contains(content, []byte(`"_items"`)) {
		return nil, err
	}
	if len(content) > maxWrappedBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB: download a shorter period", maxWrappedBytes>>20)
	}
	var answer struct {
		Items json.RawMessage     `json:"_items"`
		Meta  struct{ Total int } `json:"_meta"`
	}
	if err := json.Unmarshal(content, &answer); err != nil {
		return nil, fmt.Errorf("its JSON is cut short or damaged (%v): download it again", err)
	}
	r.ofAll = max(r.ofAll, answer.Meta.Total)
	return answer.Items, nil
}
