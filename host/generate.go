package host

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/regbid/regbid/host/internal/generate"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

const maxGeneratedDays = 400

// GenerateRequest asks for made-up PJM prices and signal.
type GenerateRequest struct {
	// From is included and To is not. Both are whole hours.
	From, To time.Time
	Seed     uint64
}

// GeneratedData says what Generate stored.
type GeneratedData struct {
	// Import is the store's ID for the data, or 0 if it held them already.
	Import   int64     `json:"import"`
	From     time.Time `json:"from_utc"`
	To       time.Time `json:"to_utc"`
	Seed     uint64    `json:"seed"`
	ISO      string    `json:"iso"`
	Location string    `json:"location"`
	Signal   string    `json:"signal"`
	// Generated is always true.
	Generated bool `json:"generated"`
}

// Validate refuses a period that is empty, too long, or not of whole hours.
func (r GenerateRequest) Validate() error {
	switch {
	case !r.From.Truncate(time.Hour).Equal(r.From) || !r.To.Truncate(time.Hour).Equal(r.To):
		return fmt.Errorf("the period must start and end on whole hours")
	case r.From.Year() < 2000 || r.From.Year() > 2100:
		return fmt.Errorf("the period must start in the years 2000 to 2100")
	case !r.To.After(r.From) || r.To.Sub(r.From) > maxGeneratedDays*24*time.Hour:
		return fmt.Errorf("the period must last from one hour to %d days", maxGeneratedDays)
	}
	return nil
}

// Generate stores made-up prices and a signal, marked as generated. It refuses a store that holds real data.
func (s *Session) Generate(ctx context.Context, request GenerateRequest) (*GeneratedData, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	imports, err := s.services.Store.ListImports(ctx)
	if err != nil {
		return nil, err
	}
	for _, source := range imports {
		if !source.Generated {
			return nil, fmt.Errorf("the store holds real data (from %s), which generated data must not mix with: "+
				"use another store, as in --db demo.db", source.File)
		}
	}
	zone, err := marketdata.Zone(generate.ISO)
	if err != nil {
		return nil, err
	}
	from, to := request.From.In(zone), request.To.In(zone)
	name := fmt.Sprintf("regbid generate --seed %d", request.Seed)
	result, err := s.services.Store.Import(ctx, store.ImportRequest{
		File: name, SHA256: fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, name, from.Unix(), to.Unix()))), Generated: true,
		Prices: generate.Prices(from, to, request.Seed), Signals: []marketdata.Signal{generate.Signal(from, to, request.Seed)},
	})
	if err != nil {
		return nil, err
	}
	return &GeneratedData{
		Import: result.ID, From: from.UTC(), To: to.UTC(), Seed: request.Seed,
		ISO: generate.ISO, Location: generate.Location, Signal: generate.SignalName, Generated: true,
	}, nil
}
