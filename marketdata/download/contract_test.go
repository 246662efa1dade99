package download

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// contract is what differs between the ISOs in the tests that they all must pass.
type contract struct {
	series         int // that a period gives
	perWindow      int
	window         time.Duration
	hasKey         bool
	hasPreliminary bool
}

func eachISO(t *testing.T, now string, test func(*bench, contract)) {
	contracts := map[string]contract{
		"pjm": {4, 6, time.Minute, true, true}, "nyiso": {5, 10, time.Second, false, true}, "isone": {4, 10, time.Second, true, true},
		"ercot": {6, 30, time.Minute, true, false}, "caiso": {6, 1, 5 * time.Second, false, false}, "spp": {6, 10, time.Second, false, true},
		"miso": {8, 100, time.Minute, true, true},
	}
	for _, iso := range marketdata.ISOs() {
		t.Run(iso, func(t *testing.T) { test(newBench(t, iso, now), contracts[iso]) })
	}
}

// onData leaves ERCOT's login as it is, and lets fault answer for the data.
func (b *bench) onData(fault http.HandlerFunc) {
	b.serve(func(w http.ResponseWriter, r *http.Request) {
		choose(strings.HasSuffix(r.URL.Path, "/token"), b.serveGenerated, fault)(w, r)
	})
}

func (b *bench) generatedBody(r *http.Request) string {
	recorder := httptest.NewRecorder()
	b.serveGenerated(recorder, r)
	return recorder.Body.String()
}

func TestPeriodsWithAClockChangeComeWholeAndOnce(t *testing.T) {
	for _, period := range [][3]string{{"2026-10-31T22:00", "2026-11-02", "2026-11-06T10:20"}, {"2026-03-08", "2026-03-09T03:00", "2026-03-14T10:20"}} {
		eachISO(t, period[2], func(b *bench, c contract) {
			b.ask("", "", period[0], period[1]).succeed()
			if b.wantWhole(c.series); b.wantGenerated() > 0 {
				b.Error("some prices are preliminary")
			}
			for i := c.perWindow; i < len(b.seenAt); i++ {
				if passed := b.seenAt[i].Sub(b.seenAt[i-c.perWindow]); passed < c.window {
					b.Fatalf("%d requests came in %v", c.perWindow+1, passed)
				}
			}
			if b.succeed(); len(b.seen) > 0 {
				b.Errorf("a second run asked for %v", b.seen)
			}
		})
	}
}

func TestMorningsBringTheStoreUpToDateAndSettlePreliminaryPrices(t *testing.T) {
	eachISO(t, "2026-06-10T01:20", func(b *bench, c contract) {
		b.request.HistoryDays = 3
		result := b.succeed()
		if preliminary := b.wantGenerated(); c.hasPreliminary != (preliminary > 0) {
			b.Errorf("%d prices are preliminary", preliminary)
		}
		if o := result.Outcomes[0]; len(o.Missing) > 0 || len(o.Pending) != 1 || !o.Pending[0].Start.Equal(b.at("2026-06-11")) {
			b.Errorf("the day-ahead outcome is %+v", o)
		}
		// The pause is longer than the history that is asked for.
		b.clock.at = b.at("2026-06-15T00:20")
		b.request.Series = marketdata.Energy
		for _, o := range b.succeed().Outcomes {
			if !o.Period.Start.Equal(b.at("2026-06-07")) || len(o.Missing) > 0 || len(within(until(b.at("2026-06-11")), o.Preliminary...)) > 0 ||
				o.Market == "rt" && c.hasPreliminary != (o.Replaced > 0) {
				b.Errorf("the outcome is %+v", o)
			}
		}
		b.wantGenerated()
	})
}

func TestAStoppedRunGoesOn(t *testing.T) {
	eachISO(t, "2026-06-10", func(b *bench, c contract) {
		ctx, stop := context.WithCancel(b.Context())
		b.store.onKeep = stop
		if _, err := b.ask("", "", "2026-06-04", "2026-06-06").run(ctx); !errors.Is(err, context.Canceled) || len(b.store.replies) != 1 {
			b.Fatalf("%d replies were kept, with error %v", len(b.store.replies), err)
		}
		if again := b.succeed().Requests; slices.Contains(again, "GET "+b.store.replies[0].URL) {
			b.Errorf("it asked again for %s", b.store.replies[0].URL)
		}
		b.wantWhole(c.series)
	})
}

func TestADryRunSendsNothingAndListsWhatARunSends(t *testing.T) {
	eachISO(t, "2026-06-20", func(b *bench, _ contract) {
		b.ask("", "", "2026-06-04", "2026-06-05").request.DryRun = true
		listed := b.succeed().Requests
		if len(b.seen)+len(b.store.replies) > 0 || len(listed) < 3 {
			b.Fatalf("it listed %v and sent %v", listed, b.seen)
		}
		b.request.DryRun = false
		if b.request.Series = marketdata.Energy; !slices.Contains(b.succeed().Requests, listed[1]) {
			b.Errorf("it listed %v but sent %v", listed, b.seen)
		}
	})
}

func TestPassingFaultsAreRetried(t *testing.T) {
	eachISO(t, "2026-06-10", func(b *bench, _ contract) {
		var count atomic.Int32
		b.onData(func(w http.ResponseWriter, r *http.Request) {
			switch count.Add(1) {
			case 1:
				w.WriteHeader(http.StatusServiceUnavailable)
			case 2:
				w.Header().Set("Retry-After", "100")
				w.WriteHeader(http.StatusTooManyRequests)
			case 3:
				body := b.generatedBody(r)
				w.Header().Set("Content-Length", fmt.Sprint(len(body)))
				fmt.Fprint(w, body[:len(body)/2])
			default:
				b.serveGenerated(w, r)
			}
		})
		b.ask("da", "energy", "2026-06-04", "2026-06-05").succeed()
		b.wantWhole(1)
		if b.wantGenerated(); b.clock.now().Sub(b.at("2026-06-10")) < (2+100+8)*time.Second {
			b.Errorf("it waited only until %v", b.clock.now())
		}
	})
}

func TestFaultsAreNeverTakenAsPrices(t *testing.T) {
	answer := func(status int, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(status)
			fmt.Fprint(w, strings.ReplaceAll(body, "ECHO", fmt.Sprint(r.Header)))
		}
	}
	for name, fault := range map[string]struct {
		handler http.HandlerFunc
		want    string
	}{
		"empty":       {answer(200, ""), "da energy"},
		"sentence":    {answer(200, "No data exists for this period."), "da energy"},
		"web page":    {answer(200, "<!DOCTYPE html>\n<html>Loading</html>\n"), "da energy"},
		"other JSON":  {answer(200, `{"error": "ECHO"}`), "da energy"},
		"not found":   {answer(404, ""), "da energy"},
		"down":        {answer(500, "ECHO"), "at each of 4 attempts"},
		"too fast":    {answer(429, ""), "at each of 6 attempts"},
		"bad request": {answer(400, strings.Repeat("x", 130)+"ECHO"), "400 Bad Request"},
		"refused":     {answer(401, "ECHO"), "401 Unauthorized"},
		"huge":        {func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9999999999") }, "past the limit"},
		"long wait": {func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "86400")
			w.WriteHeader(429)
		}, "a wait of 24h"},
		"circle": {func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, r.URL.String(), http.StatusFound) }, "again and again"},
	} {
		t.Run(name, func(t *testing.T) {
			eachISO(t, "2026-06-10", func(b *bench, _ contract) {
				b.onData(fault.handler)
				if b.ask("da", "energy", "2026-06-04", "2026-06-05").fail(fault.want); len(b.store.replies) > 0 || len(b.seen) > 13 {
					b.Errorf("it kept %d replies of %d", len(b.store.replies), len(b.seen))
				}
			})
		})
	}
}

func TestAShortReplyIsReportedAndOnlyItsRestAskedForAgain(t *testing.T) {
	eachISO(t, "2026-06-06", func(b *bench, _ contract) {
		// This service's clock is two days behind, so that it lacks the last day.
		behind := &bench{T: b.T, request: b.request, zone: b.zone, clock: &fakeClock{at: b.at("2026-06-04")}}
		b.serve(behind.serveGenerated)
		result := b.ask("da", "energy", "2026-06-04", "2026-06-06").fail("gave no prices for 2026-06-05")
		if o := result.Outcomes[0]; o.Added != 24 || len(o.Missing) != 1 {
			b.Errorf("the outcome is %+v", o)
		}
		b.serve(b.serveGenerated)
		if o := b.succeed().Outcomes[0]; o.Added != 24 || strings.Contains(fmt.Sprint(b.seen), "0604") || strings.Contains(fmt.Sprint(b.seen), "06-04") {
			b.Errorf("it asked for %v, and added %d", b.seen, o.Added)
		}
	})
}

func TestNoRedirectLeavesTheHost(t *testing.T) {
	eachISO(t, "2026-06-10", func(b *bench, _ contract) {
		other := newBench(b.T, b.request.ISO, "2026-06-10")
		b.serve(func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, other.server.URL+"/"+testKey, http.StatusTemporaryRedirect)
		})
		if b.fail("follows no redirect to another host"); len(other.seen) > 0 {
			b.Errorf("the other host saw %v", other.seen)
		}
	})
}

func TestKeysAreTheUsersOwn(t *testing.T) {
	eachISO(t, "2026-06-10", func(b *bench, c contract) {
		b.ask("da", "energy", "2026-06-04", "2026-06-05").request.Getenv = nil
		if !c.hasKey {
			b.succeed()
			return
		}
		if b.fail("set REGBID_" + strings.ToUpper(b.request.ISO)); len(b.seen) > 0 {
			b.Errorf("it sent %v", b.seen)
		}
		b.request.Getenv = func(string) string { return "mistyped" }
		if b.fail("check REGBID_"); len(b.seen) != 1 {
			b.Errorf("it sent %v", b.seen)
		}
	})
}
