package store

import (
	"cmp"
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
)

// applicationID marks an SQLite file as a store. It spells "RBID".
const applicationID = 0x52424944

// Folder migrations/NNN takes a store from version NNN − 1 to NNN. Its files
// run in order of name, in one transaction.
//
//go:embed migrations
var migrationFiles embed.FS

func latestVersion(migrations fs.FS) int {
	folders, _ := fs.Glob(migrations, "migrations/[0-9][0-9][0-9]") // The pattern is valid.
	return len(folders)
}

func (s *Store) migrate(ctx context.Context, migrations fs.FS) error {
	latest := latestVersion(migrations)
	version, err := checkedVersion(ctx, s.db, s.path, latest)
	if err != nil || version == latest {
		return err
	}
	if version == 0 {
		// SQLite does not always wait for the lock that this change needs.
		if err := s.retryWhileBusy(ctx, func() error { return s.startWriteAheadLog(ctx) }); err != nil {
			return err
		}
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		// Another process may have migrated while this one waited.
		version, err := checkedVersion(ctx, tx, s.path, latest)
		for ; err == nil && version < latest; version++ {
			err = applyMigration(ctx, tx, migrations, version+1)
		}
		return err
	})
}

// startWriteAheadLog does not wait for the disk, since an empty store has nothing to lose.
func (s *Store) startWriteAheadLog(ctx context.Context) error {
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	_, err = conn.ExecContext(ctx, "PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL")
	_, restoreErr := conn.ExecContext(ctx, "PRAGMA synchronous = NORMAL")
	return cmp.Or(err, restoreErr)
}

func applyMigration(ctx context.Context, tx *sql.Tx, migrations fs.FS, version int) error {
	names, err := fs.Glob(migrations, fmt.Sprintf("migrations/%03d/*.sql", version))
	if err != nil {
		return err
	}
	for _, name := range names {
		script, err := fs.ReadFile(migrations, name)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, string(script)); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	_, err = tx.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, version))
	return err
}

// checkedVersion returns the schema version, which is 0 for an empty database.
func checkedVersion(ctx context.Context, q querier, path string, latest int) (int, error) {
	var id, version, objects int
	err := q.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&id, &version, &objects)
	switch {
	case err != nil:
		return 0, err
	case id == 0 && version == 0 && objects == 0:
		return 0, nil
	case id != applicationID || version < 1:
		return 0, notAStore(path)
	case version > latest:
		return 0, fmt.Errorf("store %s was written by a newer regbid (store version %d; this one reads up to %d) "+
			"and was left untouched: upgrade regbid, or name another store", path, version, latest)
	}
	return version, nil
}

func notAStore(path string) error {
	return fmt.Errorf("%s is not a regbid store and was left untouched: name another file", path)
}
