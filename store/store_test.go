package store

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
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
	var synchronous int
	if err := s.db.QueryRow("PRAGMA synchronous").Scan(&synchronous); err != nil || synchronous != 1 {
		t.Errorf("the connection that created the store has synchronous = %d (%v)", synchronous, err)
	}
	s.db.SetMaxIdleConns(0) // Each query then has a new connection.
	for pragma, want := range map[string]string{
		"journal_mode": "wal", "busy_timeout": "10000", "foreign_keys": "1", "synchronous": "1",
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
