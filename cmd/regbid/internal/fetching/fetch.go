// Package fetching downloads prices into the store, and sums up what came.
package fetching

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
	"github.com/regbid/regbid/store"
)

// Target is where prices go. Open returns the same store at each call, and creates it if need be.
type Target struct {
	Exists func() bool
	Open   func() (*store.Store, error)
	Warn   func(message string)
}

// Run is download.Run into a store. Without a location it asks for the stored one.
func Run(ctx context.Context, request download.Request, target Target) (result download.Result, err error) {
	prices := &priceStore{Target: target, request: importing.Request{DryRun: request.DryRun}}
	if request.Location == "" {
		if request.Location, err = prices.usualLocation(ctx, request.ISO); err != nil {
			return result, err
		}
	}
	result, err = download.Run(ctx, request, prices)
	result.Notes = append(result.Notes, prices.notes...)
	return result, err
}

// priceStore is the store as a download sees it. Like an import, it creates none until there is something to keep.
type priceStore struct {
	Target
	request importing.Request
	db      *store.Store
	notes   []string
}

// resolve returns the key under which a series is stored, if it is.
func (s *priceStore) resolve(ctx context.Context, key marketdata.SeriesKey) (_ marketdata.SeriesKey, found bool, err error) {
	if s.db == nil {
		if !s.Exists() {
			return key, false, nil
		}
		if s.db, err = s.Open(); err != nil {
			return key, false, err
		}
	}
	info, err := s.db.ResolveSeries(ctx, key)
	if _, isAbsent := errors.AsType[*store.SeriesNotFoundError](err); isAbsent {
		return key, false, nil
	}
	return info.Key, err == nil, err
}

// usualLocation returns the place whose energy prices a scenario without a location uses, or "".
func (s *priceStore) usualLocation(ctx context.Context, iso string) (string, error) {
	for _, market := range []string{marketdata.RealTime, marketdata.DayAhead} {
		key, found, err := s.resolve(ctx, marketdata.SeriesKey{ISO: iso, Market: market, Series: marketdata.Energy})
		if found && key.Location == "" {
			s.Warn(fmt.Sprintf("%s is stored without a location, and a scenario that names none will go on using that: set [market] location", key))
		}
		if found || err != nil {
			return key.Location, err
		}
	}
	return "", nil
}

func (s *priceStore) Held(ctx context.Context, key marketdata.SeriesKey, period marketdata.Span) (held download.Holding, err error) {
	stored, found, err := s.resolve(ctx, key)
	// One zone's regulation price does not stand in for another's, or for the system's.
	if !found || key.Series != marketdata.Energy && !strings.EqualFold(stored.Location, key.Location) {
		return held, err
	}
	held.Location = stored.Location
	held.Final, held.Preliminary, err = s.db.Coverage(ctx, stored, period)
	return held, err
}

func (s *priceStore) Keep(ctx context.Context, reply download.Reply) (added, replaced int, err error) {
	name := reply.URL
	if reply.Preliminary {
		name += " (preliminary)"
	}
	result, err := s.request.Store(ctx, name, s.Open, store.ImportRequest{File: name, SHA256: reply.SHA256, Preliminary: reply.Preliminary, Prices: reply.Prices})
	for _, changes := range result.Prices {
		added, replaced = added+changes.Added, replaced+changes.Replaced
	}
	s.notes = append(s.notes, result.Notes...)
	return added, replaced, err
}
