package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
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
	DryRun    bool // count the changes, but keep none
}

// Changes counts the intervals or samples of an import by what they did.
type Changes struct {
	Added     int // where nothing was stored
	Replaced  int // in the place of another value, another length of interval or generated data
	Unchanged int
}

// ImportResult says what an import changed.
type ImportResult struct {
	ID      int64     // of the new Source; 0 for a dry run, or when nothing changed
	Prices  []Changes // one for each of the request's Prices
	Signals []Changes // one for each of the request's Signals
}

// errRollBack ends a transaction that went well but is not to be kept.
var errRollBack = errors.New("roll back")

// Import stores a request whole or not at all. Its values take the place of
// those that they overlap. If it holds nothing new, the store stays as it is.
func (s *Store) Import(ctx context.Context, request ImportRequest) (ImportResult, error) {
	var result ImportResult
	err := s.write(ctx, func(tx *sql.Tx) error {
		in, err := beginImport(ctx, tx, request)
		if err != nil {
			return err
		}
		if result, err = in.storeAll(ctx, request); err != nil {
			return err
		}
		if request.DryRun || !anyChange(result.Prices) && !anyChange(result.Signals) {
			return errRollBack
		}
		result.ID = in.id
		return nil
	})
	if err != nil && !errors.Is(err, errRollBack) {
		return ImportResult{}, err
	}
	return result, nil
}

func anyChange(all []Changes) bool {
	for _, changes := range all {
		if changes.Added+changes.Replaced > 0 {
			return true
		}
	}
	return false
}

// importer writes one import.
type importer struct {
	tx      *sql.Tx
	id      int64
	sources map[int64]Source // every import, this one included
	inserts map[int]*sql.Stmt
}

func beginImport(ctx context.Context, tx *sql.Tx, request ImportRequest) (*importer, error) {
	in := &importer{tx: tx, inserts: map[int]*sql.Stmt{}}
	err := tx.QueryRowContext(ctx, `INSERT INTO imports (file, sha256, generated, imported_unix) VALUES (?, ?, ?, ?) RETURNING id`,
		request.File, request.SHA256, request.Generated, time.Now().Unix()).Scan(&in.id)
	if err != nil {
		return nil, err
	}
	in.sources, err = sourcesByID(ctx, tx)
	return in, err
}

func (in *importer) storeAll(ctx context.Context, request ImportRequest) (ImportResult, error) {
	var result ImportResult
	for _, series := range request.Prices {
		changes, err := in.storePrices(ctx, series)
		if err != nil {
			return result, fmt.Errorf("%s: %w", series.Key, err)
		}
		result.Prices = append(result.Prices, changes)
	}
	for _, signal := range request.Signals {
		changes, err := in.storeSignal(ctx, signal)
		if err != nil {
			return result, fmt.Errorf("signal %s: %w", signal.Name, err)
		}
		result.Signals = append(result.Signals, changes)
	}
	return result, nil
}

// sameKind reports whether an earlier import is, like this one, real or
// generated. It refuses to put generated data in the place of real data.
func (in *importer) sameKind(earlierID int64) (bool, error) {
	this, earlier := in.sources[in.id], in.sources[earlierID]
	if this.Generated && !earlier.Generated {
		return false, fmt.Errorf("generated data would take the place of real data from %s: use another store", earlier.File)
	}
	return this.Generated == earlier.Generated, nil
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
