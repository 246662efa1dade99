// Package save writes files whole or not at all, and replaces only a file of the same kind.
package save

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// kindTest tells from a file's name and first bytes whether it is of some kind.
type kindTest func(path string, start []byte) bool

// whole writes a file whole or not at all. It replaces only an empty file, or one of the same kind.
func whole(path, kind string, isKind kindTest, write func(io.Writer) error) error {
	target := resolved(path)
	old, err := os.Stat(target)
	switch {
	case err != nil:
		old = nil
	case !old.Mode().IsRegular():
		return fmt.Errorf("%s is a folder or a device; give a file's name", path)
	case old.Size() > 0 && !holds(target, isKind):
		return fmt.Errorf("%s exists and is not %s, so it is left as it is; give another name, or remove it first", path, kind)
	}
	if err = replaceFile(target, old, write); err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // Its path is that of the temporary file.
	}
	return fmt.Errorf("cannot write %s in the folder %s: %w", path, filepath.Dir(target), err)
}

func holds(path string, isKind kindTest) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 4096))
	return isKind(path, start)
}

// resolved follows links, so that the file is replaced and not the link to it.
func resolved(path string) string {
	folder, name := filepath.Split(path) // Dir would drop "link/..".
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(folder + "."); err == nil && name != "" {
		path = filepath.Join(folder, name)
	}
	return path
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
