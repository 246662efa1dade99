// Package store keeps prices, signals, assessments and runs in one SQLite file.
// A Store is safe for concurrent use, also by several processes.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
)

// Write-ahead logging is missing here because setting it changes the file,
// which has to wait until the file is known to be a store.
const connectionOptions = "_txlock=immediate&_pragma=busy_timeout(10000)&_pragma=foreign_keys(1)" +
	"&_pragma=synchronous(NORMAL)&_pragma=journal_size_limit(16777216)"

// Store is an open store.
type Store struct {
	db   *sql.DB
	path string
	// keepAlive holds a store in memory, which ends with its last connection.
	keepAlive *sql.Conn
}

// Open opens the store at path, creating it or bringing its tables up to date
// as needed. A store from a newer version, or any other file, is refused and
// left untouched.
func Open(path string) (*Store, error) {
	uri, err := fileURI(path)
	if err != nil {
		return nil, err
	}
	if err := checkBeforeRecovery(path, uri); err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", uri+"?"+connectionOptions)
	if err != nil {
		return nil, err
	}
	return prepared(&Store{db: db, path: path})
}

// OpenExisting is Open for callers that only read: where there is no file it
// creates none, and returns an empty store that lasts until it is closed.
func OpenExisting(path string) (*Store, error) {
	if _, err := os.Stat(path); path == "" || !errors.Is(err, fs.ErrNotExist) {
		return Open(path)
	}
	name := fmt.Sprintf("file:/regbid-%d?vfs=memdb&", memoryStores.Add(1))
	db, err := sql.Open("sqlite", name+connectionOptions)
	if err != nil {
		return nil, err
	}
	keepAlive, err := db.Conn(context.Background())
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return prepared(&Store{db: db, path: path, keepAlive: keepAlive})
}

var memoryStores atomic.Int64

func prepared(s *Store) (*Store, error) {
	if err := s.migrate(context.Background(), migrationFiles); err != nil {
		_ = s.Close() // The first error is the one that explains.
		return nil, s.explain(err)
	}
	return s, nil
}

// Close releases the store.
func (s *Store) Close() error {
	if s.keepAlive != nil {
		_ = s.keepAlive.Close() // It fails only when closed already.
	}
	return s.explain(s.db.Close())
}

// fileURI escapes path, so that "?", "#" and "%" in it stay part of the name.
func fileURI(path string) (string, error) {
	if path == "" {
		return "", errors.New("the store has no file name")
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("store %s is a folder or a device: name a file, such as regbid.db", path)
	}
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("store %s: the folder %s does not exist: create it first", path, filepath.Dir(path))
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	absolute = filepath.ToSlash(absolute)
	if !strings.HasPrefix(absolute, "/") {
		absolute = "/" + absolute // A Windows drive letter.
	}
	return "file://" + (&url.URL{Path: absolute}).EscapedPath(), nil
}
