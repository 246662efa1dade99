package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Backup writes the store, as it is at one moment, to a new file that needs no
// other beside it. The file appears only once it is whole, checked and on disk.
func (s *Store) Backup(ctx context.Context, path string) error {
	target, err := realPath(path)
	if err == nil {
		err = s.checkBackupTarget(target)
	}
	if err == nil {
		err = s.writeBackup(ctx, target)
	}
	switch code := resultCode(err); {
	case err == nil || ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return err
	case code == sqlite3.SQLITE_FULL || code == sqlite3.SQLITE_IOERR:
		err = errors.New("the disk is full or failing: free some space, or name a file on another disk")
	case code != 0:
		err = s.explain(err)
	}
	return fmt.Errorf("no backup was written to %s: %w", path, err)
}

func (s *Store) checkBackupTarget(target string) error {
	for _, suffix := range []string{"", logSuffix, indexSuffix, journalSuffix} {
		if target == s.file+suffix {
			return errors.New("that file belongs to the store itself; give another name")
		}
		// SQLite would take an old log of that name for the backup's own.
		if info, err := os.Stat(target + suffix); err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
			return fmt.Errorf("%s exists, and is left as it is; name a new file, or remove it first", filepath.Base(target)+suffix)
		}
	}
	return nil
}

func (s *Store) writeBackup(ctx context.Context, target string) error {
	file, err := os.CreateTemp(filepath.Dir(target), ".regbid-*.tmp")
	if err != nil {
		return fmt.Errorf("cannot write in the folder %s: %w", filepath.Dir(target), errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if info, err := os.Stat(s.file); err == nil {
		_ = file.Chmod(info.Mode().Perm() | 0o600) // Some file systems have no permissions.
	}
	uri := fileURI(file.Name())
	if err := s.copyPages(ctx, uri+"?_pragma=journal_mode(OFF)&_pragma=synchronous(OFF)"); err != nil {
		return err
	}
	if s.unlocked != nil && changedSince(s.unlocked, s.file) {
		return s.changedWhileRead()
	}
	if err := s.checkCopy(ctx, uri); err != nil {
		return err
	}
	if err := cmp.Or(file.Sync(), file.Close(), s.checkBackupTarget(target)); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), target); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(target)); err == nil {
		_ = folder.Sync() // Not every system can, or needs to.
		folder.Close()
	}
	return nil
}

func (s *Store) copyPages(ctx context.Context, uri string) error {
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	// Outside a snapshot, each write by another process would start the copy again.
	snapshot, err := conn.BeginTx(context.WithoutCancel(ctx), &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return err
	}
	defer snapshot.Rollback()
	if _, err := checkedVersion(ctx, snapshot, s.path, latestVersion(migrationFiles)); err != nil {
		return err
	}
	return conn.Raw(func(driver any) error {
		backup, err := driver.(interface {
			NewBackup(uri string) (*sqlite.Backup, error)
		}).NewBackup(uri)
		if err != nil {
			return err
		}
		for more := true; more && err == nil; {
			more, err = backup.Step(1024)
			err = cmp.Or(err, ctx.Err())
		}
		return cmp.Or(err, backup.Finish())
	})
}

func (s *Store) checkCopy(ctx context.Context, uri string) error {
	copied, err := sql.Open("sqlite", uri+"?mode=ro&immutable=1")
	if err != nil {
		return err
	}
	defer copied.Close()
	var verdict string
	if err := copied.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&verdict); err != nil || verdict == "ok" {
		return err
	}
	return fmt.Errorf("store %s: %s (%s)", s.path, damagedAdvice, verdict)
}
