package store

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestABackupHoldsWhatIsCommittedAndStandsAlone(t *testing.T) {
	s, dir := openTemp(t), t.TempDir()
	importPrices(t, s, "a.csv", hourlySeries(domEnergy, 1, 2))
	unfinished := checked(s.db.Begin())(t)
	defer unfinished.Rollback()
	checked(unfinished.Exec("UPDATE prices SET value = 9"))(t)

	path := filepath.Join(dir, "it's #1 100%.db")
	if err := s.Backup(t.Context(), path); err != nil || len(checked(os.ReadDir(dir))(t)) != 1 {
		t.Fatalf("got %v, and the files %v", err, checked(os.ReadDir(dir))(t))
	}
	copied := checked(Open(path))(t)
	defer copied.Close()
	mode := checked(queryAll(t.Context(), copied.db, scanOne[string], "PRAGMA journal_mode"))(t)
	if got := storedValues(t, copied, domEnergy); !slices.Equal(got, []float64{1, 2}) || mode[0] != "wal" {
		t.Errorf("the copy holds %v, in the mode %v", got, mode)
	}
}

func TestABackupReplacesNothing(t *testing.T) {
	s, dir := openTemp(t), t.TempDir()
	for _, name := range []string{"notes.txt", "old.db-wal"} {
		os.WriteFile(filepath.Join(dir, name), []byte("keep"), 0o600)
	}
	for path, want := range map[string]string{
		s.path: "store itself", s.path + journalSuffix: "store itself", dir: "exists",
		filepath.Join(dir, "notes.txt"): "notes.txt exists", filepath.Join(dir, "old.db"): "old.db-wal exists",
		filepath.Join(dir, "no", "a.db"): "does not exist",
	} {
		if err := s.Backup(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestADamagedStoreGivesNoBackup(t *testing.T) {
	s, dir := openTemp(t), t.TempDir()
	importPrices(t, s, "a.csv", hourlySeries(domEnergy, make([]float64, 2000)...))
	s.Close()
	content := checked(os.ReadFile(s.path))(t)
	copy(content[len(content)-4096:], bytes.Repeat([]byte{0xff}, 4096))
	os.WriteFile(s.path, content, 0o600)
	s = checked(Open(s.path))(t)
	defer s.Close()
	if err := s.Backup(t.Context(), filepath.Join(dir, "a.db")); err == nil || !strings.Contains(err.Error(), "damaged") || len(checked(os.ReadDir(dir))(t)) > 0 {
		t.Errorf("got %v, and the files %v", err, checked(os.ReadDir(dir))(t))
	}
}
