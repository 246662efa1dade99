// Package download asks the ISOs' services for the prices that a store lacks,
// and reads their replies as marketdata reads files.
package download

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const (
	regulation = "regulation"
	day        = 24 * time.Hour
)

// Request says which prices are wanted. Errors name a field by its flag in `regbid fetch`.
type Request struct {
	ISO string
	// Location is that of the energy price, and ReserveLocation that of the regulation prices. Both may be empty.
	Location, ReserveLocation string
	Market                    string // "rt", "da", or empty for both
	Series                    string // "energy", "regulation", or empty for both
	// From is included and To is not. Without To the period runs to the latest published price.
	// Without either it also reaches back at least HistoryDays, by default 28.
	From, To    time.Time
	HistoryDays int

	Refresh bool          // ask also for final prices that are held
	DryRun  bool          // list the requests, and send none
	BaseURL string        // replaces the scheme and host of every request
	Timeout time.Duration // how long a service may be silent; by default its own figure

	Getenv   func(name string) string // gives the keys and logins
	Progress func(line string)        // may be nil
}

// Store is where prices are kept.
type Store interface {
	// Held says what is stored of a series within a period.
	Held(ctx context.Context, key marketdata.SeriesKey, period marketdata.Span) (Holding, error)
	// Keep stores a reply whole or not at all.
	Keep(ctx context.Context, reply Reply) (added, replaced int, err error)
}

// Holding is the times for which a series has real prices.
type Holding struct {
	Location           string // as it is stored
	Final, Preliminary []marketdata.Span
}

// Reply is the prices that one download adds.
type Reply struct {
	URL         string
	SHA256      string
	Preliminary bool
	Prices      []marketdata.Series
}

// Result says what a run did.
type Result struct {
	// Requests are those that were sent, or that a dry run would send, as "GET URL". They hold no key.
	Requests []string
	Outcomes []Outcome
	Notes    []string
}

// Outcome is the state of one kind of price after a run.
type Outcome struct {
	Market, Series, Location string // Series is "energy", "regulation" or the name of a series
	Period                   marketdata.Span
	Added, Replaced          int
	// Pending is what is lacking but may not be published yet, and Missing what is lacking although it should be.
	Preliminary, Pending, Missing []marketdata.Span
}

// Validate refuses a request that is wrong in itself. It does not look at the keys.
func (q Request) Validate() error {
	switch _, err := marketdata.ParseISO(q.ISO); {
	case err != nil:
		return err
	case q.Market != "" && q.Market != marketdata.RealTime && q.Market != marketdata.DayAhead:
		return fmt.Errorf("unknown --market %q: use rt or da, or leave it out for both", q.Market)
	case q.Series != "" && q.Series != marketdata.Energy && q.Series != regulation:
		return fmt.Errorf("unknown --series %q: use energy or regulation, or leave it out for both", q.Series)
	case q.From.IsZero() && !q.To.IsZero():
		return errors.New("--to needs --from; leave both out to bring the store up to date")
	case !q.To.IsZero() && !q.To.After(q.From):
		return errors.New("--to must be later than --from")
	case !q.From.IsZero() && q.From.Year() < 1998:
		return errors.New("--from lies before 1998, when none of these markets had opened")
	case q.Timeout < 0 || q.Timeout > time.Hour:
		return errors.New("--timeout must be positive, and at most 1h")
	}
	_, err := parseBaseURL(q.BaseURL)
	return err
}

// Run downloads what the store lacks, and keeps each reply as it comes. An error says what
// failed or is still missing; the result then tells what was done all the same.
func Run(ctx context.Context, request Request, store Store) (Result, error) {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true}
	defer transport.CloseIdleConnections()
	return runWith(ctx, request, store, transport, systemClock{})
}

func runWith(ctx context.Context, request Request, store Store, transport http.RoundTripper, clock clock) (Result, error) {
	if err := request.Validate(); err != nil {
		return Result{}, err
	}
	request.ISO, _ = marketdata.ParseISO(request.ISO) // Validate has checked it.
	request.Location, request.HistoryDays = strings.TrimSpace(request.Location), cmp.Or(request.HistoryDays, 28)
	if request.Progress == nil {
		request.Progress = func(string) {}
	}
	if request.Getenv == nil {
		request.Getenv = func(string) string { return "" }
	}
	zone, _ := marketdata.Zone(request.ISO)
	r := &run{Request: request, store: store, zone: zone, now: clock.now().In(zone), client: newClient(request, transport, clock)}
	err := r.fetchAll(ctx)
	r.result.Requests = r.client.sent
	if err != nil && ctx.Err() != nil {
		return r.result, ctx.Err()
	} else if err != nil {
		return r.result, errors.New(r.client.hide(err.Error()))
	}
	return r.result, nil
}

// products sets the client up for the ISO's service, and lists what that offers.
func (r *run) products() ([]product, error) {
	return map[string]func(*run) ([]product, error){
		"pjm": pjm, "nyiso": nyiso, "isone": isone, "ercot": ercot, "caiso": caiso, "spp": spp, "miso": miso,
	}[r.ISO](r)
}

// clock lets tests pass through pacing and backoff without waiting.
type clock interface {
	now() time.Time
	sleep(ctx context.Context, d time.Duration) error
}

type systemClock struct{}

func (systemClock) now() time.Time { return time.Now() }

func (systemClock) sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
