// Package store keeps prices, signals, assessments and runs in one SQLite file.
// A Store is safe for concurrent use, also by several processes.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	sqlite3 "modernc.org/sqlite/lib"
)

// Write-ahead logging is missing here because setting it changes the file,
// which has to wait until the file is known to be a store.
const connectionOptions = "_txlock=immediate&_pragma=busy_timeout(10000)&_pragma=foreign_keys(1)" +
	"&_pragma=synchronous(NORMAL)&_pragma=fullfsync(1)&_pragma=journal_size_limit(16777216)"

// Store is an open store.
type Store struct {
	db *sql.DB
	// path is the caller's name for the store. file is where it is, or "" for a store in memory.
	path, file string
	warn       func(message string)

	// keepAlive holds a store in memory, which ends with its last connection.
	keepAlive *sql.Conn
	// refusal, if not nil, is the answer to every write.
	refusal error
	// unlocked describes a file that is read without locks, as it was when opened.
	unlocked fs.FileInfo
	// copyDir holds the private copy that stands in for the file.
	copyDir string

	// writing queues this store's own writers, which would otherwise poll for SQLite's lock.
	writing       chan struct{}
	announcedWait atomic.Bool
}

// Options says how to open a store. The zero value is that of [Open].
type Options struct {
	// CreateNothing is that of [OpenExisting].
	CreateNothing bool
	// MayForget lets writes to a store that cannot be written succeed, and last until it is closed.
	MayForget bool
	// Warn, if not nil, is told of a wait for a lock, of writes that will be
	// forgotten, and of a log that Close could not fold into the file.
	Warn func(message string)
}

// Open opens the store at path, creating it or bringing its tables up to date
// as needed. One that cannot be written can still be read. A store from a newer
// version, or any other file, is refused and left untouched.
func Open(path string) (*Store, error) { return OpenWith(context.Background(), path, Options{}) }

// OpenExisting is Open for callers that only read: where there is no file it
// creates none, and returns an empty store that lasts until it is closed.
func OpenExisting(path string) (*Store, error) {
	return OpenWith(context.Background(), path, Options{CreateNothing: true})
}

// OpenWith is Open with options, and with a context that ends a wait for a lock.
func OpenWith(ctx context.Context, path string, options Options) (*Store, error) {
	s := &Store{path: path, warn: options.Warn, writing: make(chan struct{}, 1)}
	if err := s.open(ctx, options); err != nil {
		_ = s.release() // The first error is the one that explains.
		return nil, s.explain(err)
	}
	return s, nil
}

func (s *Store) open(ctx context.Context, options Options) (err error) {
	if s.path == "" {
		return errors.New("the store has no file name")
	}
	info, err := os.Stat(s.path)
	missing := errors.Is(err, fs.ErrNotExist)
	switch {
	case missing && options.CreateNothing:
		return s.openInMemory(ctx)
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("store %s is a folder or a device: name a file, such as regbid.db", s.path)
	case err == nil && info.Size() > 0 && info.Size() < sqliteHeaderBytes:
		return notAStore(s.path) // SQLite would take it for empty.
	case err != nil && !missing:
		return fmt.Errorf("store %s cannot be reached: %w", s.path, errors.Unwrap(err))
	}
	if s.file, err = realPath(s.path); err != nil {
		return fmt.Errorf("store %s: %w", s.path, err)
	}
	if missing {
		return s.openFile(ctx, s.file)
	}
	obstacle := obstacleToWriting(s.file, info.Mode().Perm())
	if obstacle == "" {
		switch err := s.openFile(ctx, s.file); resultCode(err) {
		case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR:
			obstacle = "its disk is full or failing"
		case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM:
			obstacle = "the file or its folder is read-only"
		default:
			return err
		}
		_ = s.release() // Nothing was written.
	}
	return s.openUnwritable(ctx, obstacle, options.MayForget)
}

const sqliteHeaderBytes = 100

// openFile first waits until the file can be read, and is known to be a store.
func (s *Store) openFile(ctx context.Context, file string) error {
	look := fileURI(file) + "?_pragma=" + briefWait
	if hasLog(file) {
		look += "&mode=ro" // Closing a writable connection would fold the log into a file that may not be ours.
	}
	probe, err := sql.Open("sqlite", look)
	if err != nil {
		return err
	}
	defer probe.Close()
	err = s.retryWhileBusy(ctx, func() error {
		_, err := checkedVersion(ctx, probe, s.path, latestVersion(migrationFiles))
		return err
	})
	// A connection that may write can recover from what stops one that may not.
	if code := resultCode(err); err != nil && (code == 0 || code == sqlite3.SQLITE_BUSY) {
		return err
	}
	if s.db, err = sql.Open("sqlite", fileURI(file)+"?"+connectionOptions); err != nil {
		return err
	}
	return s.migrate(ctx, migrationFiles)
}

var memoryStores atomic.Int64

func (s *Store) openInMemory(ctx context.Context) (err error) {
	name := fmt.Sprintf("file:/regbid-%d?vfs=memdb&", memoryStores.Add(1))
	if s.db, err = sql.Open("sqlite", name+connectionOptions); err != nil {
		return err
	}
	if s.keepAlive, err = s.db.Conn(ctx); err != nil {
		return err
	}
	return s.migrate(ctx, migrationFiles)
}

// Close releases the store. If the disk has no room to fold the log into the
// file, it says so through Options.Warn, or failing that in its error.
func (s *Store) Close() error {
	return errors.Join(s.foldLog(), s.explain(s.release()))
}

// foldLog does what closing the last connection would, which reports no failure.
func (s *Store) foldLog() error {
	if s.file == "" || s.copyDir != "" || s.unlocked != nil || !hasLog(s.file) {
		return nil
	}
	_, err := s.db.Exec("PRAGMA wal_checkpoint(PASSIVE)")
	if code := resultCode(err); code != sqlite3.SQLITE_FULL && code != sqlite3.SQLITE_IOERR {
		return nil // Whoever holds a lock will fold it in.
	}
	message := fmt.Sprintf("the disk of the store %s is full or failing. Nothing is lost, but part of the data is only in %s: "+
		"do not delete that file, or copy the store without it. Free some space and run `regbid data`, "+
		"or write a whole copy to another disk with `regbid data backup FILE`", s.path, filepath.Base(s.file)+logSuffix)
	if s.warn == nil {
		return errors.New(message)
	}
	s.warn(message)
	return nil
}

func (s *Store) release() (err error) {
	if s.keepAlive != nil {
		_ = s.keepAlive.Close() // It fails only when closed already.
	}
	if s.db != nil {
		err = s.db.Close()
	}
	if s.copyDir != "" {
		err = errors.Join(err, os.RemoveAll(s.copyDir))
	}
	return err
}

func (s *Store) warnf(format string, args ...any) {
	if s.warn != nil {
		s.warn(fmt.Sprintf(format, args...))
	}
}
