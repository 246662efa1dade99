package save

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		io.WriteString(w, text)
		return err
	}
}

func TestAFileIsReplacedOnlyWholeAndByItsOwnKind(t *testing.T) {
	const first, second = "NAME a\nROWS\n", "NAME b\nROWS\n"
	dir, failure := t.TempDir(), errors.New("stopped")
	path := filepath.Join(dir, "a")
	for _, step := range []struct {
		name  string
		err   error
		fails bool
	}{
		{"a new file", New(path, first), false},
		{"a new file again", New(path, second), true},
		{"a failed write", MPS(path, writing(second, failure)), true},
		{"a trace", Trace(path, writing("time_utc", nil)), true},
		{"a page", Page(path, []byte("<!DOCTYPE html>"), "a.db", ""), true},
		{"a page on the store's journal", Page(filepath.Join(dir, "a.db-wal"), nil, filepath.Join(dir, "a.db"), ""), true},
	} {
		if (step.err != nil) != step.fails {
			t.Errorf("%s gave %v", step.name, step.err)
		}
	}
	want := func(text string) {
		t.Helper()
		files, _ := os.ReadDir(dir)
		if got, _ := os.ReadFile(path); string(got) != text || len(files) != 1 {
			t.Errorf("the file holds %q among %v, want %q alone", got, files, text)
		}
	}
	want(first)
	if err := MPS(path, writing(second, nil)); err != nil {
		t.Error(err)
	}
	want(second)
}
