package importing

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
)

// Files turns the arguments into files, before any is read. Patterns are
// expanded here too, since Windows' shells do not.
func (r Request) Files(args []string, warn func(string)) ([]string, error) {
	var files []string
	for _, arg := range args {
		paths := []string{arg}
		if _, err := os.Stat(arg); arg != "-" && err != nil {
			if paths, _ = filepath.Glob(arg); len(paths) == 0 {
				return nil, fmt.Errorf("cannot read %s (%v), so nothing was imported", arg, errors.Unwrap(err))
			}
		}
		for _, path := range paths {
			if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
				files = append(files, path)
				continue
			}
			found, err := r.filesInFolder(path, warn)
			if err != nil {
				return nil, err
			}
			files = append(files, found...)
		}
	}
	return files, nil
}

// filesInFolder returns, in order of name, the files under a folder that may hold data.
func (r Request) filesInFolder(folder string, warn func(string)) ([]string, error) {
	extensions := []string{".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".zip", ".gz"}
	if r.Kind == marketdata.Meter {
		extensions = append(extensions, ".xml")
	} else if r.Kind == marketdata.Weather {
		extensions = append(extensions, ".epw", ".isd")
	}
	var files, others []string
	err := fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		name := strings.ToLower(entry.Name())
		// Excel leaves "~$" lock files, and macOS a folder of metadata.
		hidden := path != "." && (name[0] == '.' || strings.HasPrefix(name, "~$") || name == "__macosx")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
		case slices.Contains(extensions, filepath.Ext(name)) && !strings.HasPrefix(name, "readme") && entry.Type()&^fs.ModeSymlink == 0:
			files = append(files, filepath.Join(folder, path))
		default:
			others = append(others, path)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("the folder %s has no file that ends in %s", folder, strings.Join(extensions, " "))
	}
	if err == nil && len(others) > 0 {
		warn(fmt.Sprintf("%s: passed over %s not named like data, such as %s", folder, words.Counted(len(others), "file"), others[0]))
	}
	return files, err
}
