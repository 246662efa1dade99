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
const modelVersion = 5

// Key hashes values as JSON. They must be finite, with everything that matters exported.
func Key(parts ...any) string {
	encoded, err := json.Marshal([]any{modelVersion, parts})
	if err != nil {
		panic(fmt.Sprint("a cache key cannot be encoded: ", err))
	}
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:])
}

// Through returns the value stored under a key, or computes and stores it.
// JSON keeps every bit of a float64, so the two are the same.
func Through[T any](ctx context.Context, db *store.Store, kind, key string, compute func() (T, error)) (value T, err error) {
	encoded, err := db.Assessment(ctx, key)
	if err != nil || json.Unmarshal(encoded, &value) == nil {
		return value, err
	}
	if value, err = compute(); err != nil {
		return value, err
	}
	if encoded, err = json.Marshal(value); err != nil {
		return value, fmt.Errorf("the %s has a figure that is not a finite number: %w", kind, err)
	}
	return value, db.SaveAssessment(ctx, kind, key, encoded)
}
