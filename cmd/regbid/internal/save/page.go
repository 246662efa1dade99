package save

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// Page writes a page whole or not at all. It replaces nothing but another page.
func Page(path string, page []byte, storePath, scenarioPath string) error {
	target := resolved(path)
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		if SameFile(target, resolved(storePath)+suffix) {
			return fmt.Errorf("%s belongs to the store, and is left as it is; give -o another name, such as report.html", path)
		}
	}
	if scenarioPath != "" && SameFile(target, resolved(scenarioPath)) {
		return fmt.Errorf("%s is the scenario, and is left as it is; give -o another name, such as report.html", path)
	}
	return whole(path, "an HTML page", isHTML, func(w io.Writer) error {
		_, err := w.Write(page)
		return err
	})
}

// SameFile reports whether two paths name one file, which need not exist.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// isHTML takes a file for a page if it starts as one, or is named as one and is no store.
func isHTML(path string, start []byte) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return bytes.HasPrefix(bytes.ToLower(start), []byte("<!doctype html")) ||
		(extension == ".html" || extension == ".htm") && !bytes.HasPrefix(start, []byte("SQLite format"))
}
