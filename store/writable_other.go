//go:build !unix

package store

import (
	"errors"
	"io/fs"
	"os"
)

// isReadOnly cannot tell for a folder. SQLite then finds out.
func isReadOnly(path string) bool {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return false
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err == nil {
		file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}
