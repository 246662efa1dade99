// Package importing stores a file of prices, signal, meter or weather, and sums up what it held.
package importing

import (
	"context"
	"fmt"
	"io"
	"net/url"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Request says how to read files. It has no Kind for prices and signals.
type Request struct {
	marketdata.ReadingOptions
	DryRun bool
}

// File stores a file whole or not at all. given holds values by the names of Fields.
// Asked tells from its error which of them to ask for.
func File(ctx context.Context, db *store.Store, name string, input io.Reader, given url.Values) (Summary, error) {
	request, err := ParseRequest(given)
	if err == nil {
		err = request.RecallZone(ctx, db)
	}
	if err != nil {
		return Summary{}, err
	}
	return request.Import(ctx, name, input, func() (*store.Store, error) { return db, nil })
}

// RecallZone looks up the zone of the site's earlier files.
func (r *Request) RecallZone(ctx context.Context, db *store.Store) (err error) {
	if r.Kind != "" {
		r.UsualZone, err = db.ReadingsZone(ctx, r.Kind, r.Name)
	}
	return err
}

type opener = func() (*store.Store, error)

// Import calls open only once the file has been read, so that a refused file leaves no new store behind.
func (r Request) Import(ctx context.Context, name string, input io.Reader, open opener) (Summary, error) {
	if r.Kind != "" {
		return r.importReadings(ctx, name, input, open)
	}
	contents, err := marketdata.Read(ctx, name, input, r.ReadOptions)
	if err != nil {
		return Summary{}, err
	}
	defer contents.Close()
	result, err := r.Store(ctx, name, open, store.ImportRequest{File: name, SHA256: contents.SHA256, Prices: contents.Prices, Recording: contents.Signal})
	if err != nil {
		return Summary{}, err
	}
	return summarise(name, contents, result), nil
}

func (r Request) importReadings(ctx context.Context, name string, input io.Reader, open opener) (Summary, error) {
	readings, contents, err := marketdata.ReadReadings(ctx, name, input, r.ReadingOptions)
	if err != nil {
		return Summary{}, err
	}
	result, err := r.Store(ctx, name, open, store.ImportRequest{SHA256: contents.SHA256, Readings: &readings})
	if err != nil {
		return Summary{}, err
	}
	if usual := r.UsualZone; usual != nil && readings.Zone != nil && usual.String() != readings.Zone.String() {
		contents.Notes = append(contents.Notes, fmt.Sprintf("This file gives the %s the zone %s. Earlier imports keep the times that they were "+
			"given in %s: if that was wrong, take them out with `regbid data remove`.", readings.Kind, readings.Zone, usual))
	}
	covered := coverage.OfReadings(readings)
	contents.Notes = append([]string{covered.Totals()}, contents.Notes...)
	summary := summarise(name, contents, result)
	summary.changeCounts = changeCounts(result.Readings)
	summary.Series = []importedSeries{{covered, summary.changeCounts}}
	if result.ID == 0 && summary.Added+summary.Replaced > 0 {
		summary.Status = DryRun
	}
	return summary, nil
}

// Store keeps what has been read under a name, unless this is a dry run.
func (r Request) Store(ctx context.Context, name string, open opener, request store.ImportRequest) (store.ImportResult, error) {
	db, err := open()
	if err != nil {
		return store.ImportResult{}, err
	}
	request.DryRun = r.DryRun
	result, err := db.Import(ctx, request)
	if err != nil {
		return result, fmt.Errorf("%s: %w", name, err)
	}
	return result, nil
}
