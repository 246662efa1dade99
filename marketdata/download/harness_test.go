package download

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const (
	testKey      = "generated-key-0123456789"
	testUser     = "analyst@example.org"
	testPassword = "generated pass&word/+="
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fakeClock passes time only by sleeping.
type fakeClock struct {
	mu sync.Mutex
	at time.Time
}

func (c *fakeClock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.at
}

func (c *fakeClock) sleep(ctx context.Context, d time.Duration) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.at = c.at.Add(d)
	return ctx.Err()
}

var errNotTheMock = errors.New("the tests' transport refuses every address but its mock's")

func onlyTo(server *httptest.Server) *http.Transport {
	return &http.Transport{DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		if address != server.Listener.Addr().String() {
			return nil, errNotTheMock
		}
		return new(net.Dialer).DialContext(ctx, network, address)
	}}
}

type heldPrice struct {
	marketdata.Interval
	preliminary bool
}

// memoryStore holds each series in order of time.
type memoryStore struct {
	series  map[marketdata.SeriesKey][]heldPrice
	replies []Reply
	onKeep  func()
}

func (s *memoryStore) Held(_ context.Context, key marketdata.SeriesKey, period span) (held Holding, _ error) {
	intervals := map[bool][]marketdata.Interval{}
	for _, p := range s.series[key] {
		if held.Location = key.Location; p.End.After(period.Start) && p.Start.Before(period.End) {
			intervals[p.preliminary] = append(intervals[p.preliminary], p.Interval)
		}
	}
	held.Final, held.Preliminary = marketdata.Covered(intervals[false]), marketdata.Covered(intervals[true])
	return held, nil
}

func (s *memoryStore) Keep(_ context.Context, reply Reply) (added, replaced int, _ error) {
	for _, series := range reply.Prices {
		covered, before := marketdata.Covered(series.Intervals), len(s.series[series.Key])
		all := slices.DeleteFunc(s.series[series.Key], func(p heldPrice) bool { return len(within(between(p.Start, p.End), covered...)) > 0 })
		added, replaced = added+len(series.Intervals), replaced+before-len(all)
		for _, x := range series.Intervals {
			all = append(all, heldPrice{x, reply.Preliminary})
		}
		slices.SortFunc(all, func(a, b heldPrice) int { return a.Start.Compare(b.Start) })
		s.series[series.Key] = all
	}
	if s.replies = append(s.replies, reply); s.onKeep != nil {
		s.onKeep()
	}
	return added, replaced, nil
}

// bench is a mock on loopback, with a store and a clock.
type bench struct {
	*testing.T
	request Request
	zone    *time.Location
	clock   *fakeClock
	store   *memoryStore
	server  *httptest.Server

	mu       sync.Mutex
	handler  http.HandlerFunc
	seen     []string
	seenAt   []time.Time
	progress []string
}

// newBench serves generated prices at a local time.
func newBench(t *testing.T, iso, now string) *bench {
	b := &bench{T: t, zone: must(marketdata.Zone(iso)), store: &memoryStore{series: map[marketdata.SeriesKey][]heldPrice{}}}
	b.clock, b.handler = &fakeClock{at: b.at(now)}, b.serveGenerated
	b.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.mu.Lock()
		b.seen, b.seenAt = append(b.seen, r.URL.RequestURI()), append(b.seenAt, b.clock.now())
		handler := b.handler
		b.mu.Unlock()
		handler(w, r)
	}))
	t.Cleanup(b.server.Close)
	b.request = Request{ISO: iso, Location: places[iso], BaseURL: b.server.URL, Progress: func(line string) { b.progress = append(b.progress, line) },
		Getenv: func(name string) string {
			return map[string]string{"KEY": testKey, "USER": testUser, "PASSWORD": testPassword}[name[strings.LastIndex(name, "_")+1:]]
		}}
	return b
}

func (b *bench) at(text string) time.Time { return must(marketdata.ParseTime(text, b.zone)) }

func (b *bench) ask(market, series, from, to string) *bench {
	b.request.Market, b.request.Series, b.request.From, b.request.To = market, series, b.at(from), b.at(to)
	return b
}

func (b *bench) serve(handler http.HandlerFunc) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.handler = handler
}

// run also checks that no secret is in anything that the run gives out.
func (b *bench) run(ctx context.Context) (Result, error) {
	b.Helper()
	b.mu.Lock()
	b.seen, b.seenAt = nil, nil
	b.mu.Unlock()
	transport := onlyTo(b.server)
	defer transport.CloseIdleConnections()
	result, err := runWith(ctx, b.request, b.store, transport, b.clock)
	told := fmt.Sprint(result, err, b.progress)
	for _, reply := range b.store.replies {
		told += fmt.Sprint(reply.URL, reply.Prices[0].Key)
	}
	for _, secret := range []string{testKey[:14], testUser, "pass&word", "pass%26word", "generated-token", basicLogin()[:20]} {
		if strings.Contains(told, secret) {
			b.Errorf("%s got out: %s", secret, told)
		}
	}
	return result, err
}

func (b *bench) succeed() Result {
	b.Helper()
	result, err := b.run(b.Context())
	if err != nil {
		b.Fatalf("%v\nafter %s", err, strings.Join(b.seen, "\n"))
	}
	return result
}

func (b *bench) fail(want string) Result {
	b.Helper()
	result, err := b.run(b.Context())
	if err == nil || !strings.Contains(err.Error(), want) {
		b.Fatalf("the error is %v, want %q", err, want)
	}
	return result
}

// wantGenerated checks every stored price against the mock's rule, and returns the number of preliminary ones.
func (b *bench) wantGenerated() (preliminary int) {
	b.Helper()
	for key, prices := range b.store.series {
		for _, p := range prices {
			if want := generatedPrice(key.Market, key.Series, p.Start, p.preliminary); p.Value != want {
				b.Fatalf("%s at %v is %v, want %v", key, p.Start, p.Value, want)
			}
			if p.preliminary {
				preliminary++
			}
		}
	}
	return preliminary
}

// wantWhole checks that there are so many series, and that each covers just the request's period.
func (b *bench) wantWhole(series int) {
	b.Helper()
	if len(b.store.series) != series {
		b.Errorf("there are %d series, want %d", len(b.store.series), series)
	}
	for key, prices := range b.store.series {
		end := b.request.From
		for _, p := range prices {
			if !p.Start.Equal(end) {
				b.Fatalf("%s goes from %v to %v", key, end, p.Start)
			}
			end = p.End
		}
		if !end.Equal(b.request.To) {
			b.Errorf("%s ends at %v", key, end)
		}
	}
}

func TestTheTransportRefusesEveryOtherAddress(t *testing.T) {
	mock, other := newBench(t, "nyiso", "2026-01-10"), newBench(t, "nyiso", "2026-01-10")
	mock.request.BaseURL = other.server.URL
	if mock.fail(errNotTheMock.Error()); len(other.seen) > 0 {
		t.Errorf("the other server saw %v", other.seen)
	}
}
