package store

import (
	"database/sql"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Every cell of every table of format 1 is the same after the migration, and
// the store then has the tables of a new one.
func TestTheFrozenFormat1StoreOpensWhole(t *testing.T) {
	content, err := os.ReadFile(filepath.Join("..", "cmd", "regbid", "testdata", "frozen", "v1", "regbid.db"))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "old.db")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	texts := func(db *sql.DB, query string) []string {
		t.Helper()
		all, err := queryAll(t.Context(), db, scanOne[string], query)
		if err != nil {
			t.Fatal(err)
		}
		return all
	}
	old, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	if version := texts(old, "PRAGMA user_version"); version[0] != "1" {
		t.Fatalf("the frozen store has format %s", version[0])
	}
	before, rows := map[string][]string{}, 0
	for _, dump := range texts(old, `SELECT 'SELECT ' || group_concat('quote(' || c.name || ')', ' || '','' || ') || ' FROM ' || t.name
		|| ' ORDER BY 1' FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' GROUP BY t.name`) {
		before[dump] = texts(old, dump)
		rows += len(before[dump])
	}
	if old.Close(); len(before) < 11 || rows < 100 {
		t.Fatalf("the frozen store has only %d tables and %d rows", len(before), rows)
	}

	s, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	for dump, want := range before {
		if !slices.Equal(texts(s.db, dump), want) {
			t.Errorf("the migration changed the result of %s", dump)
		}
	}
	fresh := openTemp(t)
	for _, query := range []string{"PRAGMA user_version", "PRAGMA integrity_check", "SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name"} {
		if got, want := texts(s.db, query), texts(fresh.db, query); !slices.Equal(got, want) {
			t.Errorf("%s gives %q, and in a new store %q", query, got, want)
		}
	}
}
