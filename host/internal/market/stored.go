package market

import (
	"context"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/store"
)

// Stored returns the series of a name that the scenario's prices may be taken from, the preferred first.
func Stored(ctx context.Context, db *store.Store, m scenario.Market, name string) ([]store.SeriesInfo, error) {
	if m.ISO == "" {
		return nil, m.Table.Errorf("iso", `is missing; stored prices need it, as in iso = "ercot"`)
	}
	return (&Book{Market: m}).stored(ctx, db, name)
}
