// Package cache keeps results in the store under a hash of all that they depend on.
package cache

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/regbid/regbid/store"
)

// modelVersion must rise with any change that moves a cached figure or its encoding.
const modelVersion = 1

// Key hashes values as JSON. They must be finite, with everything that matters exported.
func Key(parts ...any) string {
	encoded, err := json.Marshal([]any{modelVersion, parts})
	if err != nil {
		panic(fmt.Sprint("a cache key cannot be encoded: ", err))
	}
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:])
}

// Load returns the value stored under a key, if there is one that can be read.
func Load[T any](ctx context.Context, db *store.Store, key string) (value T, found bool, err error) {
	stored, err := db.Assessment(ctx, key)
	if err != nil || stored == nil {
		return value, false, err
	}
	return value, json.Unmarshal(stored, &value) == nil, nil
}

// Save stores a value. JSON keeps every bit of a float64, so a loaded value equals a computed one.
func Save(ctx context.Context, db *store.Store, kind, key string, value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("the %s has a figure that is not a finite number: %w", kind, err)
	}
	return db.SaveAssessment(ctx, kind, key, encoded)
}

// Through returns the stored value, or computes and stores it.
func Through[T any](ctx context.Context, db *store.Store, kind, key string, compute func() (T, error)) (T, error) {
	value, found, err := Load[T](ctx, db, key)
	if err != nil || found {
		return value, err
	}
	if value, err = compute(); err != nil {
		return value, err
	}
	return value, Save(ctx, db, kind, key, value)
}
