package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// lockPatience is how long a writer waits for other processes' writes.
const lockPatience = 10 * time.Minute

// querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// write runs work in an immediate transaction, and commits it if work returns nil.
func (s *Store) write(ctx context.Context, work func(tx *sql.Tx) error) error {
	var tx *sql.Tx
	err := retryWhileBusy(ctx, func() (err error) {
		tx, err = s.db.BeginTx(ctx, nil)
		return err
	})
	if err != nil {
		return s.explain(err)
	}
	return s.finish(ctx, tx, work)
}

// read runs work on one snapshot of the store.
func (s *Store) read(ctx context.Context, work func(tx *sql.Tx) error) error {
	tx, err := s.db.BeginTx(ctx, &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return s.explain(err)
	}
	return s.finish(ctx, tx, work)
}

func (s *Store) finish(ctx context.Context, tx *sql.Tx, work func(tx *sql.Tx) error) error {
	defer tx.Rollback()
	err := work(tx)
	if err == nil {
		err = tx.Commit()
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return s.explain(err)
}

func retryWhileBusy(ctx context.Context, attempt func() error) error {
	deadline := time.Now().Add(lockPatience)
	for {
		err := attempt()
		if resultCode(err) != sqlite3.SQLITE_BUSY || time.Now().After(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// queryAll runs a query and returns what scan makes of each row.
func queryAll[T any](ctx context.Context, q querier, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var zero T
		all = append(all, zero)
		if err := scan(rows, &all[len(all)-1]); err != nil {
			return nil, err
		}
	}
	return all, rows.Err()
}

func scanOne[T any](rows *sql.Rows, value *T) error { return rows.Scan(value) }

// resultCode returns SQLite's primary result code for err, or 0.
func resultCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code() & 0xff
	}
	return 0
}

// explain adds the store's name and a remedy to an error from SQLite.
func (s *Store) explain(err error) error {
	var advice string
	switch resultCode(err) {
	case 0:
		return err
	case sqlite3.SQLITE_NOTADB:
		return notAStore(s.path)
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR:
		advice = "the disk is full or failing, and the store is as it was: free some space and try again"
	case sqlite3.SQLITE_BUSY:
		advice = "another program has locked it: close that program and try again"
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM:
		advice = "check that you may write to the file and to its folder"
	case sqlite3.SQLITE_CORRUPT:
		advice = "the file is damaged: restore a copy, or import into a new store"
	default:
		return fmt.Errorf("store %s: %w", s.path, err)
	}
	// The cause is not wrapped, so that explaining twice adds nothing.
	return fmt.Errorf("store %s: %s (%v)", s.path, advice, err)
}
