package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// StoredReadings are a meter's or a weather's readings that are in force.
type StoredReadings struct {
	marketdata.Readings
	Sources   []Source // the imports that they came from, oldest first
	Generated bool     // some of them are made up
}

// ReadingsNotFoundError says that no meter, or no weather, is stored under a name.
type ReadingsNotFoundError struct {
	Kind, Name string
	Stored     []string // the names of that kind that are stored, nearest first
}

func (e *ReadingsNotFoundError) Error() string {
	if len(e.Stored) == 0 {
		return fmt.Sprintf("no %s %q is stored: add it with `regbid import --%s %s FILE`", e.Kind, e.Name, e.Kind, e.Name)
	}
	return fmt.Sprintf("no %s %q is stored: did you mean %q? (stored: %s)", e.Kind, e.Name, e.Stored[0], someOf(e.Stored))
}

// ReadingNames returns, in order, the names that are stored for marketdata.Meter or marketdata.Weather.
func (s *Store) ReadingNames(ctx context.Context, kind string) ([]string, error) {
	names, err := readingNames(ctx, s.db, kind)
	return names, s.explain(err)
}

func readingNames(ctx context.Context, q querier, kind string) ([]string, error) {
	return queryAll(ctx, q, scanOne[string], `SELECT DISTINCT name FROM reading_sources WHERE kind = ? ORDER BY name`, kind)
}

// Readings returns all of a meter or a weather. Letter case in the name does
// not matter. If there is none, the error is a *ReadingsNotFoundError.
func (s *Store) Readings(ctx context.Context, kind, name string) (StoredReadings, error) {
	var stored StoredReadings
	err := s.read(ctx, func(tx *sql.Tx) (err error) {
		if stored.Readings, err = describeReadings(ctx, tx, kind, name); err != nil {
			return err
		}
		if stored.Name == "" {
			names, err := readingNames(ctx, tx, kind)
			if err != nil {
				return err
			}
			return &ReadingsNotFoundError{Kind: kind, Name: name, Stored: nearestFirst(names, name)}
		}
		rows, err := readingsInForce(ctx, tx, kind, name, time.Time{}, time.Time{})
		if err != nil {
			return err
		}
		used := map[int64]bool{}
		stored.Intervals = make([]marketdata.Interval, len(rows))
		for i, r := range rows {
			stored.Intervals[i] = marketdata.Interval{Start: time.Unix(r.start, 0).UTC(), End: time.Unix(r.end, 0).UTC(), Value: r.value}
			used[r.importID] = true
		}
		stored.Sources, err = listSources(ctx, tx)
		stored.Sources = slices.DeleteFunc(stored.Sources, func(source Source) bool { return !used[source.ID] })
		stored.Generated = slices.ContainsFunc(stored.Sources, func(source Source) bool { return source.Generated })
		return err
	})
	return stored, err
}

// ReadingsZone returns the zone that is stored for a meter or a weather, or nil if there is none.
func (s *Store) ReadingsZone(ctx context.Context, kind, name string) (*time.Location, error) {
	described, err := describeReadings(ctx, s.db, kind, name)
	return described.Zone, s.explain(err)
}

// describeReadings returns all but the intervals. The name is empty if nothing is stored.
func describeReadings(ctx context.Context, q querier, kind, name string) (marketdata.Readings, error) {
	described, zone := marketdata.Readings{Kind: kind}, ""
	_, err := queryAll(ctx, q, func(rows *sql.Rows, _ *struct{}) error { return rows.Scan(&described.Name, &zone, &described.Typical) },
		`SELECT name, zone, typical FROM reading_sources WHERE kind = ? AND name = ? ORDER BY zone != '' DESC, import_id DESC LIMIT 1`, kind, name)
	if err == nil && zone != "" {
		described.Zone, err = marketdata.ParseZone(zone)
	}
	return described, err
}

// longestReading bounds how far before a period a reading that overlaps it can start.
const longestReading = 25 * time.Hour

// overlappingReadings picks the readings of kind ?1 and name ?2 that overlap [?3, ?4).
var overlappingReadings = fmt.Sprintf(`import_id IN (SELECT import_id FROM reading_sources WHERE kind = ?1 AND name = ?2)
	AND start_unix > ?3 - %.0f AND start_unix < ?4 AND end_unix > ?3`, longestReading.Seconds())

func readingsInForce(ctx context.Context, q querier, kind, name string, from, to time.Time) ([]price, error) {
	fromMS, toMS := boundsMS(from, to)
	return queryAll(ctx, q, scanPrice, `SELECT start_unix, end_unix, value, import_id FROM readings
		WHERE `+overlappingReadings+` AND NOT superseded ORDER BY start_unix`, kind, name, fromMS/1000, toMS/1000)
}

// withheldFile stands for the name of a site's file, which often holds an account number or an address.
func withheldFile(r *marketdata.Readings) string {
	return strings.Join([]string{r.Kind, r.Name, "(file name not kept)"}, " ")
}
