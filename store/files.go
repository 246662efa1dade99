package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// SQLite keeps these files beside a database while it is in use.
const logSuffix, indexSuffix, journalSuffix = "-wal", "-shm", "-journal"

func hasLog(file string) bool {
	log, err := os.Stat(file + logSuffix)
	return err == nil && log.Size() > 0
}

// realPath returns the absolute name, without links, of the file that the system would open or create at path.
func realPath(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		real, err := realFolder(cmp.Or(folder, "."))
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("the folder %s does not exist: create it first", strings.TrimRight(folder, `/\`))
		}
		if err != nil {
			return "", err
		}
		path = filepath.Join(real, name)
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if path = target; !filepath.IsAbs(target) {
			path = real + string(filepath.Separator) + target
		}
	}
	return "", errors.New("its links lead in a circle")
}

// realFolder avoids filepath.Abs, which drops "link/.." as Windows does, where other systems follow the link.
func realFolder(folder string) (string, error) {
	if runtime.GOOS == "windows" {
		if _, err := os.Stat(folder); err != nil {
			return "", err
		}
		return filepath.Abs(folder)
	}
	if !filepath.IsAbs(folder) {
		current, err := os.Getwd()
		if err != nil {
			return "", err
		}
		folder = current + "/" + folder
	}
	return filepath.EvalSymlinks(folder)
}

// fileURI escapes an absolute path, so that "?", "#" and "%" in it stay part of the name.
func fileURI(file string) string {
	file = filepath.ToSlash(file)
	if !strings.HasPrefix(file, "/") {
		file = "/" + file // A Windows drive letter.
	}
	return "file://" + (&url.URL{Path: file}).EscapedPath()
}
