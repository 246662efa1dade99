package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// obstacleToWriting says why a store's file cannot be written, or returns "".
func obstacleToWriting(file string, mode fs.FileMode) string {
	switch {
	case isReadOnly(file):
		return "the file is read-only"
	case isReadOnly(filepath.Dir(file)):
		return "its folder is read-only"
	}
	for _, beside := range []string{file + logSuffix, file + indexSuffix} {
		// Any SQLite client that read the store while it was read-only has left these with that mode.
		if info, err := os.Lstat(beside); err == nil && isReadOnly(beside) && (!info.Mode().IsRegular() || os.Chmod(beside, mode) != nil || isReadOnly(beside)) {
			return filepath.Base(beside) + " beside it is read-only"
		}
	}
	return ""
}

// openUnwritable reads a store without making a file beside it, which SQLite's
// locks would need. A private copy stands in for one that has a log to be
// replayed, needs migrating or is to take writes.
func (s *Store) openUnwritable(ctx context.Context, obstacle string, mayForget bool) error {
	file, err := os.Open(s.file)
	if err != nil {
		return fmt.Errorf("store %s cannot be read (%w): check its permissions", s.path, errors.Unwrap(err))
	}
	file.Close()
	opened := false
	if !mayForget {
		opened, err = s.openUnlocked(ctx)
	}
	if !opened && err == nil {
		err = s.openCopy(ctx, obstacle)
	}
	if err == nil && mayForget {
		s.warnf("the store %s cannot be written, as %s. This run will not be kept, so `regbid report` will not find it; "+
			"`regbid data backup FILE` makes a copy that can be written", s.path, obstacle)
	} else {
		s.refusal = fmt.Errorf("store %s cannot be written, as %s, and is as it was: "+
			"put that right, or work on a copy from `regbid data backup FILE`", s.path, obstacle)
	}
	return err
}

// openUnlocked opens the file in place, if it is whole and up to date.
func (s *Store) openUnlocked(ctx context.Context) (opened bool, err error) {
	info, err := os.Stat(s.file)
	if _, noJournal := os.Stat(s.file + journalSuffix); err != nil || hasLog(s.file) || noJournal == nil {
		return false, err
	}
	if s.db, err = sql.Open("sqlite", fileURI(s.file)+"?mode=ro&immutable=1"); err != nil {
		return false, err
	}
	latest := latestVersion(migrationFiles)
	if version, err := checkedVersion(ctx, s.db, s.path, latest); err != nil || version < latest {
		return false, errors.Join(err, s.db.Close())
	}
	s.unlocked = info
	return true, nil
}

// changedSince reports whether a file is no longer as it was. A nil stands for no file.
func changedSince(before fs.FileInfo, path string) bool {
	now, err := os.Stat(path)
	if err != nil || before == nil {
		return (err != nil) != (before == nil)
	}
	return !os.SameFile(before, now) || before.Size() != now.Size() || !before.ModTime().Equal(now.ModTime())
}

func (s *Store) changedWhileRead() error {
	return fmt.Errorf("store %s was changed by another program while it was read: run the command again", s.path)
}

func (s *Store) openCopy(ctx context.Context, obstacle string) (err error) {
	failed := func(err error) error {
		return fmt.Errorf("store %s cannot be written, as %s, so it is read through a temporary copy, which failed (%w): "+
			"set TMPDIR (TMP on Windows) to a folder with room for it", s.path, obstacle, err)
	}
	if s.copyDir, err = os.MkdirTemp("", "regbid-store-"); err != nil {
		return failed(err)
	}
	copied, err := realPath(filepath.Join(s.copyDir, "copy.db"))
	if err != nil {
		return failed(err)
	}
	before := map[string]fs.FileInfo{}
	for _, suffix := range []string{"", logSuffix, journalSuffix} {
		before[suffix], _ = os.Stat(s.file + suffix) // Nil if there is none.
	}
	for suffix, info := range before {
		if info != nil && err == nil {
			err = copyFile(ctx, s.file+suffix, copied+suffix)
		}
	}
	for suffix, info := range before {
		if changedSince(info, s.file+suffix) {
			return s.changedWhileRead()
		}
	}
	if err != nil {
		return failed(err)
	}
	return s.openFile(ctx, copied)
}

func copyFile(ctx context.Context, from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	for err == nil {
		if _, err = io.CopyN(target, source, 16<<20); err == nil {
			err = ctx.Err()
		}
	}
	if err == io.EOF {
		err = nil
	}
	return errors.Join(err, target.Close())
}
