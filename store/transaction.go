package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// lockPatience is how long a store waits for another process's lock, and quietWait how long before it says so.
	lockPatience, quietWait = 10 * time.Minute, time.Second
	// briefWait keeps each try for a lock short, since nothing can interrupt SQLite's own wait.
	briefWait = "busy_timeout(100)"

	damagedAdvice = "the file is damaged: restore a copy, or import into a new store"
)

// querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// write runs work in an immediate transaction, and commits it to the disk if work returns nil.
func (s *Store) write(ctx context.Context, work func(tx *sql.Tx) error) error {
	return s.writeWith(ctx, "FULL", work)
}

// writeCache is write for what can be computed again. It does not wait for the disk.
func (s *Store) writeCache(ctx context.Context, work func(tx *sql.Tx) error) error {
	return s.writeWith(ctx, "NORMAL", work)
}

func (s *Store) writeWith(ctx context.Context, synchronous string, work func(tx *sql.Tx) error) error {
	if s.refusal != nil {
		return s.refusal
	}
	select {
	case s.writing <- struct{}{}:
		defer func() { <-s.writing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return s.explain(err)
	}
	defer conn.Close()
	defer conn.ExecContext(context.WithoutCancel(ctx), "PRAGMA busy_timeout(10000)")
	if _, err := conn.ExecContext(ctx, "PRAGMA "+briefWait+"; PRAGMA synchronous = "+synchronous); err != nil {
		return s.explain(cmp.Or(ctx.Err(), err))
	}
	var tx *sql.Tx
	err = s.retryWhileBusy(ctx, func() (err error) {
		tx, err = conn.BeginTx(ctx, nil)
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

func (s *Store) retryWhileBusy(ctx context.Context, attempt func() error) error {
	for start := time.Now(); ; time.Sleep(2 * time.Millisecond) {
		err := attempt()
		if err != nil && ctx.Err() != nil {
			return ctx.Err()
		}
		if resultCode(err) != sqlite3.SQLITE_BUSY || time.Since(start) > lockPatience {
			return err
		}
		if time.Since(start) > quietWait && !s.announcedWait.Swap(true) {
			s.warnf("the store %s is locked by another program, such as an import or an SQLite client with an open transaction; "+
				"waiting for up to %.0f minutes (Ctrl-C stops)", s.path, lockPatience.Minutes())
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

// explain adds the store's name and a remedy to an error from SQLite. Every
// read ends here, so it also refuses one that a writer may have disturbed.
func (s *Store) explain(err error) error {
	if s.unlocked != nil && changedSince(s.unlocked, s.file) {
		return s.changedWhileRead()
	}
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
		advice = damagedAdvice
	default:
		return fmt.Errorf("store %s: %w", s.path, err)
	}
	// The cause is not wrapped, so that explaining twice adds nothing.
	return fmt.Errorf("store %s: %s (%v)", s.path, advice, err)
}
