package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sync/errgroup"
)

// openTemp opens a new store that lasts as long as the test.
func openTemp(t testing.TB) *Store {
	t.Helper()
	s, err := Open(filepath.Join(t.TempDir(), "test.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestPragmasTakeEffect(t *testing.T) {
	s := openTemp(t)
	s.db.SetMaxIdleConns(0) // Each query then has a new connection.
	for pragma, want := range map[string]string{
		"journal_mode": "wal", "busy_timeout": "10000", "foreign_keys": "1", "synchronous": "1", "fullfsync": "1",
		"journal_size_limit": "16777216", "application_id": "1380075844", "user_version": "2",
	} {
		var got string
		if err := s.db.QueryRow("PRAGMA " + pragma).Scan(&got); err != nil || got != want {
			t.Errorf("%s = %q (%v), want %q", pragma, got, err, want)
		}
	}
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	database := func(script string) []byte {
		path := filepath.Join(t.TempDir(), "other.db")
		db, err := sql.Open("sqlite", path)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := db.Exec(script); err != nil {
			t.Fatal(err)
		}
		db.Close()
		content, _ := os.ReadFile(path)
		return content
	}
	for name, test := range map[string]struct {
		content []byte
		want    string
	}{
		"newer":    {database("PRAGMA journal_mode = WAL; PRAGMA application_id = 1380075844; PRAGMA user_version = 999"), "newer regbid"},
		"foreign":  {database("CREATE TABLE contacts (name)"), "not a regbid store"},
		"text":     {bytes.Repeat([]byte("time,price\n"), 100), "not a regbid store"},
		"one byte": {[]byte("x"), "not a regbid store"},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "file")
		if err := os.WriteFile(path, test.content, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", name, err, test.want)
		}
		after, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); !bytes.Equal(after, test.content) || len(files) != 1 {
			t.Errorf("%s: the file changed, or others appeared: %v", name, files)
		}
	}
}

func TestManyCreateOneStoreAtOnce(t *testing.T) {
	for range 10 {
		path := filepath.Join(t.TempDir(), "odd name #1 100%.db")
		var group errgroup.Group
		for range 4 {
			group.Go(func() error {
				s, err := Open(path)
				if err != nil {
					return err
				}
				return s.Close()
			})
		}
		if err := group.Wait(); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(path); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAMigrationAppliesWholeOrNotAtAll(t *testing.T) {
	s := openTemp(t)
	migrations := fstest.MapFS{
		"migrations/001/a.sql": {Data: []byte("not run again")},
		"migrations/002/a.sql": {Data: []byte("not run again")},
		"migrations/003/a.sql": {Data: []byte("CREATE TABLE added (x)")},
		"migrations/003/b.sql": {Data: []byte("INSERT INTO missing VALUES (1)")},
	}
	if err := s.migrate(t.Context(), migrations); err == nil {
		t.Fatal("a broken migration passed")
	}
	migrations["migrations/003/b.sql"].Data = []byte("INSERT INTO added VALUES (1)")
	if err := s.migrate(t.Context(), migrations); err != nil {
		t.Fatal(err)
	}
	if version, err := checkedVersion(t.Context(), s.db, s.path, 3); version != 3 {
		t.Errorf("version %d (%v), want 3", version, err)
	}
}

func BenchmarkCreateStore(b *testing.B) {
	for b.Loop() {
		openTemp(b).Close()
	}
}

func TestOnlyTheCacheDoesNotWaitForTheDisk(t *testing.T) {
	s := openTemp(t)
	for want, write := range map[int]func(context.Context, func(*sql.Tx) error) error{1: s.writeCache, 2: s.write} {
		var got int
		if err := write(t.Context(), func(tx *sql.Tx) error { return tx.QueryRow("PRAGMA synchronous").Scan(&got) }); err != nil || got != want {
			t.Errorf("synchronous = %d (%v), want %d", got, err, want)
		}
	}
	if got := checked(queryAll(t.Context(), s.db, scanOne[int], "PRAGMA busy_timeout"))(t); got[0] != 10000 {
		t.Errorf("after a write, reads wait for %d ms", got[0])
	}
}

func TestAWaitForALockIsAnnouncedAndCanBeEnded(t *testing.T) {
	for _, lock := range []string{"BEGIN IMMEDIATE", "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE"} {
		t.Run(lock, func(t *testing.T) {
			t.Parallel()
			holder := openTemp(t)
			conn := checked(holder.db.Conn(t.Context()))(t)
			defer conn.Close()
			checked(conn.ExecContext(t.Context(), lock))(t)
			defer conn.ExecContext(t.Context(), "ROLLBACK")

			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			warned := ""
			s, err := OpenWith(ctx, holder.path, Options{Warn: func(message string) { warned = message; interrupt() }})
			if err == nil {
				defer s.Close()
				err = s.SaveAssessment(ctx, "bid", "key", []byte("value"))
			}
			if !errors.Is(err, context.Canceled) || !strings.Contains(warned, "locked by another program") {
				t.Errorf("got %v, after the warning %q", err, warned)
			}
		})
	}
}

func TestAStoreIsWhereTheSystemFindsItsName(t *testing.T) {
	dir := t.TempDir()
	os.MkdirAll(filepath.Join(dir, "far", "inner"), 0o700)
	if err := os.Symlink("far/inner", filepath.Join(dir, "link")); err != nil || runtime.GOOS == "windows" {
		t.Skip("this system has no such links")
	}
	os.Symlink("link/../c.db", filepath.Join(dir, "dangling.db"))
	for want, c := range map[string]struct{ from, path string }{
		"a.db": {".", "link/../a.db"}, "b.db": {"link", "../b.db"}, "c.db": {".", "dangling.db"},
	} {
		t.Chdir(filepath.Join(dir, c.from))
		s := checked(Open(c.path))(t)
		s.Close()
		if _, err := os.Stat(filepath.Join(dir, "far", want)); err != nil {
			t.Errorf("%s from %s: %v", c.path, c.from, err)
		}
	}
}
