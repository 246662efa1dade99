package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mayImport lists, for each top-level folder, the others that it may import.
var mayImport = map[string][]string{
	"sdk":        nil,
	"marketdata": nil,
	"plugins":    {"sdk"},
	"store":      {"marketdata"},
	"host":       {"sdk", "marketdata", "store"},
	"cmd":        {"sdk", "marketdata", "store", "host", "plugins"},
}

func TestFoldersImportOnlyWhatTheyMay(t *testing.T) {
	t.Parallel()
	root, files := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(path, ".go") || strings.HasPrefix(path, ".") || strings.Contains(path, "/testdata/") {
			return err
		}
		folder, _, _ := strings.Cut(path, "/")
		allowed, known := mayImport[folder]
		if !known {
			t.Errorf("%s is in none of the top-level folders", path)
		}
		source, err := fs.ReadFile(root, path)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			inner, ours := strings.CutPrefix(imported, "github.com/regbid/regbid/")
			other, _, _ := strings.Cut(inner, "/")
			isTest := strings.HasSuffix(path, "_test.go")
			switch {
			case ours && other != folder && !slices.Contains(allowed, other):
				t.Errorf("%s imports %s, but %s may import only %v", path, imported, folder, allowed)
			case imported == "C":
				t.Errorf("%s uses cgo", path)
			case imported == "database/sql" && folder != "store" && !isTest:
				t.Errorf("%s uses SQL, which belongs in store", path)
			case strings.HasPrefix(imported, "google.golang.org/protobuf") && !strings.HasPrefix(path, "sdk/internal/"):
				t.Errorf("%s uses protobuf, which belongs under sdk/internal", path)
			}
		}
		return nil
	})
	if err != nil || files < 100 {
		t.Errorf("read %d files: %v", files, err)
	}
}
