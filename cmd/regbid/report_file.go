package main

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// savePage writes a page whole or not at all. It replaces nothing but another page.
func savePage(path string, page []byte, storePath, scenarioPath string) error {
	target := resolved(path)
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		if sameFile(target, resolved(storePath)+suffix) {
			return fmt.Errorf("%s belongs to the store, and is left as it is; give -o another name, such as report.html", path)
		}
	}
	if scenarioPath != "" && sameFile(target, resolved(scenarioPath)) {
		return fmt.Errorf("%s is the scenario, and is left as it is; give -o another name, such as report.html", path)
	}
	old, err := os.Stat(target)
	switch {
	case err != nil:
		old = nil
	case !old.Mode().IsRegular():
		return fmt.Errorf("%s is a folder or a device; give -o a file's name, or - for standard output", path)
	case old.Size() > 0 && !holdsHTML(target):
		return fmt.Errorf("%s exists and is not an HTML page, so it is left as it is; give -o another name, or remove it first", path)
	}
	write := func(w io.Writer) error {
		_, err := w.Write(page)
		return err
	}
	if err := replaceFile(target, old, write); err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err // Its path is that of the temporary file.
		}
		return fmt.Errorf("cannot write %s in the folder %s: %w", path, filepath.Dir(target), err)
	}
	return nil
}

// resolved follows links, so that the file is replaced and not the link to it.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !os.IsPathSeparator(path[len(path)-1]) {
		path = filepath.Join(folder, filepath.Base(path))
	}
	return path
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// holdsHTML takes a file for a page if it starts as one, or is named as one and is no store.
func holdsHTML(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 16))
	extension := strings.ToLower(filepath.Ext(path))
	return bytes.HasPrefix(bytes.ToLower(start), []byte("<!doctype html")) ||
		(extension == ".html" || extension == ".htm") && !bytes.HasPrefix(start, []byte("SQLite format"))
}

// replaceFile renames a finished file into place. It keeps the permissions of the old one, if there is one.
func replaceFile(path string, old fs.FileInfo, write func(io.Writer) error) error {
	temporary := filepath.Join(filepath.Dir(path), ".regbid-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
