package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// Source is an import that changed the store.
type Source struct {
	ID         int64
	File       string
	SHA256     string // of the file, in hexadecimal
	Generated  bool   // the data are made up, not an ISO's
	ImportedAt time.Time
}

const sourceColumns = "imports.id, imports.file, imports.sha256, imports.generated, imports.imported_unix"

// scanSource scans sourceColumns into source, and any later columns into rest.
func scanSource(rows *sql.Rows, source *Source, rest ...any) error {
	var unix int64
	err := rows.Scan(append([]any{&source.ID, &source.File, &source.SHA256, &source.Generated, &unix}, rest...)...)
	source.ImportedAt = time.Unix(unix, 0).UTC()
	return err
}

// ImportRequest holds what one file, or one run of a generator, gave.
type ImportRequest struct {
	File      string
	SHA256    string
	Generated bool // the data are made up; they may not take the place of real data
	Prices    []marketdata.Series
	Signals   []marketdata.Signal
	Recording *marketdata.Recording // a further signal, as marketdata.Read gives it
	Readings  *marketdata.Readings  // of a meter or a weather; File is then not kept, as it may name a person or an account
	DryRun    bool                  // count the changes, but keep none
	// Preliminary marks prices that the ISO has yet to make final. A final price replaces one even if they are equal.
	Preliminary bool
}

// Changes counts the intervals or samples of an import by what they did.
type Changes struct {
	Added     int // where nothing was stored
	Replaced  int // in the place of another value, another length of interval, or generated or preliminary data
	Unchanged int
}

// ImportResult says what an import changed.
type ImportResult struct {
	ID       int64     // of the new Source; 0 for a dry run, or when nothing changed
	Prices   []Changes // one for each of the request's Prices
	Signals  []Changes // one for each of the request's Signals, and then one for its Recording
	Readings Changes
	// Keys are those under which the Prices are stored: a node that shares its name gains its number.
	Keys  []marketdata.SeriesKey
	Notes []string // on nodes that share a name
}

// Import stores a request whole or not at all. Its values take the place of
// those that they overlap. If it holds nothing new, the store stays as it is.
func (s *Store) Import(ctx context.Context, request ImportRequest) (ImportResult, error) {
	transact := s.write
	if request.DryRun {
		transact = s.read
	}
	var result ImportResult
	err := transact(ctx, func(tx *sql.Tx) (err error) {
		in := &importer{ImportRequest: request, tx: tx, inserts: map[int]*sql.Stmt{}, unnumbered: map[marketdata.SeriesKey]string{}}
		if result, err = in.compare(ctx); err != nil || request.DryRun || !in.changes(result) {
			return err
		}
		result.ID, err = in.store(ctx, result)
		return err
	})
	if err != nil {
		return ImportResult{}, err
	}
	return result, nil
}

func (in *importer) changes(result ImportResult) bool {
	return in.newZone || slices.ContainsFunc(slices.Concat(result.Prices, result.Signals, []Changes{result.Readings}),
		func(changes Changes) bool { return changes.Added+changes.Replaced > 0 })
}

// importer compares one request with the store, and then writes it.
type importer struct {
	ImportRequest
	tx      *sql.Tx
	id      int64
	earlier map[int64]Source
	inserts map[int]*sql.Stmt // by number of rows
	newZone bool              // the readings give their site another zone

	unsettled  map[int64]bool                  // the earlier imports that are preliminary
	unnumbered map[marketdata.SeriesKey]string // the nodes that overlap prices of no known node
	notes      []string
}

// compare checks the request, and counts what it would change.
func (in *importer) compare(ctx context.Context) (result ImportResult, err error) {
	if in.earlier, err = sourcesByID(ctx, in.tx); err != nil {
		return result, err
	}
	if in.unsettled, err = preliminaryImports(ctx, in.tx); err != nil {
		return result, err
	}
	if result.Keys, err = in.numberNamesakes(ctx); err != nil {
		return result, err
	}
	seen := map[string]bool{}
	count := func(all *[]Changes, name string, changes Changes, err error) error {
		if err == nil && seen[strings.ToUpper(name)] {
			err = errors.New("the import holds it twice")
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		seen[strings.ToUpper(name)], *all = true, append(*all, changes)
		return nil
	}
	for _, series := range in.Prices {
		changes, err := in.comparePrices(ctx, series)
		if err := count(&result.Prices, series.Key.String(), changes, err); err != nil {
			return result, err
		}
	}
	in.noteUnnumbered(result)
	result.Notes = in.notes
	for _, signal := range in.signals() {
		changes, err := in.compareSignal(ctx, signal)
		if err := count(&result.Signals, "signal "+signal.name, changes, err); err != nil {
			return result, err
		}
	}
	if r := in.Readings; r != nil {
		if result.Readings, in.newZone, err = in.compareReadings(ctx); err != nil {
			return result, fmt.Errorf("%s %s: %w", r.Kind, r.Name, err)
		}
	}
	return result, nil
}

func (in *importer) store(ctx context.Context, compared ImportResult) (id int64, err error) {
	if in.Readings != nil {
		in.File = withheldFile(in.Readings)
	}
	err = in.tx.QueryRowContext(ctx, `INSERT INTO imports (file, sha256, generated, imported_unix, preliminary) VALUES (?, ?, ?, ?, ?) RETURNING id`,
		in.File, in.SHA256, in.Generated, time.Now().Unix(), in.Preliminary).Scan(&in.id)
	if err != nil {
		return 0, err
	}
	for i, series := range in.Prices {
		if err := in.storePrices(ctx, series, compared.Prices[i]); err != nil {
			return 0, err
		}
	}
	for _, signal := range in.signals() {
		if err := in.storeSignal(ctx, signal); err != nil {
			return 0, err
		}
	}
	if in.Readings != nil {
		err = in.storeReadings(ctx)
	}
	return in.id, err
}

// sameKind reports whether an earlier import is, like this one, real or
// generated. It refuses to put generated data in the place of real data.
func (in *importer) sameKind(earlierID int64) (bool, error) {
	earlier := in.earlier[earlierID]
	if in.Generated && !earlier.Generated {
		return false, fmt.Errorf("generated data would take the place of real data from %s: use another store", earlier.File)
	}
	return in.Generated == earlier.Generated, nil
}

// ListImports returns the imports that changed the store, oldest first.
func (s *Store) ListImports(ctx context.Context) ([]Source, error) {
	sources, err := listSources(ctx, s.db)
	return sources, s.explain(err)
}

func listSources(ctx context.Context, q querier) ([]Source, error) {
	return queryAll(ctx, q, func(rows *sql.Rows, source *Source) error { return scanSource(rows, source) },
		`SELECT `+sourceColumns+` FROM imports ORDER BY id`)
}

func sourcesByID(ctx context.Context, q querier) (map[int64]Source, error) {
	sources, err := listSources(ctx, q)
	byID := make(map[int64]Source, len(sources))
	for _, source := range sources {
		byID[source.ID] = source
	}
	return byID, err
}
