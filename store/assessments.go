package store

import (
	"context"
	"database/sql"
	"errors"
)

// Assessment returns the cached result under a key, or nil if there is none.
func (s *Store) Assessment(ctx context.Context, key string) ([]byte, error) {
	var value []byte
	err := s.db.QueryRowContext(ctx, `SELECT value FROM assessments WHERE key = ?`, key).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return value, s.explain(err)
}

// SaveAssessment caches a result under a key.
func (s *Store) SaveAssessment(ctx context.Context, kind, key string, value []byte) error {
	return s.writeCache(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO assessments (key, kind, value) VALUES (?, ?, ?)`, key, kind, value)
		return err
	})
}
