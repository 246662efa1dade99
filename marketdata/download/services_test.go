package download

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

func TestPJMsArchiveRules(t *testing.T) {
	for _, period := range [][2]string{{"2024-12-15", "2025-01-03"}, {"2016-12-29", "2017-01-02"}} {
		b := newBench(t, "pjm", "2026-12-20T09:00").ask("rt", "", period[0], period[1])
		b.succeed()
		b.wantWhole(4)
		b.wantGenerated()
	}
}

func TestPJMsNodesByName(t *testing.T) {
	b := newBench(t, "pjm", "2026-06-10T01:00").ask("rt", "energy", "2026-06-07", "2026-06-10")
	b.request.Location = "MILL"
	b.succeed()
	if b.wantWhole(1); b.wantGenerated() != 2*288 {
		t.Error("the unverified prices, which name the node otherwise, did not join its series")
	}
	b.ask("rt", "energy", "2020-01-01", "2020-01-02").fail("name a zone or a hub")
	b.ask("rt", "energy", "2026-01-01", "2026-01-02").request.Location = "TWIN"
	b.fail("5 and 6")
	b.request.Location = "MIL"
	b.fail("no node of that name")
}

func TestPagesThatDoNotAddUpAreNotStored(t *testing.T) {
	for iso, second := range map[string]string{
		"pjm": `{"items":[],"totalRows":96}`, "ercot": `{"data":[],"_meta":{"totalRecords":0}}`, "miso": `{"data":[],"page":{"lastPage":true}}`,
	} {
		b := newBench(t, iso, "2026-06-10").ask("da", "energy", "2026-06-01", "2026-06-05")
		b.onData(func(w http.ResponseWriter, r *http.Request) {
			if q := r.URL.Query(); q.Get("startRow")+q.Get("page")+q.Get("pageNumber") == "1" {
				b.serveGenerated(w, r)
			} else {
				fmt.Fprint(w, second)
			}
		})
		if b.fail("stops short"); len(b.store.replies) > 0 {
			t.Errorf("%s: a page was kept", iso)
		}
	}
}

func TestERCOTsTokenIsRenewed(t *testing.T) {
	b := newBench(t, "ercot", "2026-06-10T09:59").ask("rt", "", "2026-06-01", "2026-06-07")
	b.succeed() // The mock's tokens end with the hour, which the pace carries this run past.
	if b.wantWhole(3); strings.Count(fmt.Sprint(b.seen), "/token") != 2 {
		t.Errorf("it sent %v", b.seen)
	}
	b.onData(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) })
	b.ask("da", "", "2026-06-01", "2026-06-02").fail("outside the United States")
}

func TestCAISOsErrorsAndRange(t *testing.T) {
	b := newBench(t, "caiso", "2026-12-20").ask("da", "energy", "2026-10-15", "2026-11-15")
	var count atomic.Int32
	b.serve(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, choose(count.Add(1) == 1, oasisError(1015), b.generatedBody(r)))
	})
	b.succeed()
	b.wantWhole(1)
	b.request.Location = "TH_MISTYPED"
	b.fail("check the location's spelling")
}

func TestSPPsYearsAndIntervalFiles(t *testing.T) {
	b := newBench(t, "spp", "2026-11-01T09:00").ask("da", "regulation", "2023-01-03", "2023-01-06")
	b.succeed()
	if b.wantWhole(2); b.wantGenerated() > 0 || len(b.seen) != 1 {
		t.Errorf("it sent %v", b.seen)
	}
	b = newBench(t, "spp", "2026-11-01T09:00").ask("rt", "energy", "2026-10-31T23:00", "2026-11-01T03:00")
	b.succeed()
	b.wantWhole(1)
	if b.wantGenerated(); !strings.Contains(fmt.Sprint(b.seen), "/2026/10/By_Interval/31/RTBM-LMP-SL-202611010000.csv") {
		t.Errorf("it sent %v", b.seen)
	}
}

func TestAnOldGapInSPPsFilesDoesNotHoldUpToday(t *testing.T) {
	b := newBench(t, "spp", "2026-06-10T01:00").ask("rt", "energy", "2026-06-08", "2026-06-10T01:00")
	b.serve(func(w http.ResponseWriter, r *http.Request) {
		choose(strings.Contains(r.URL.RawQuery, "/10/"), b.serveGenerated, http.NotFound)(w, r)
	})
	if o := b.fail("gave no prices for 2026-06-08").Outcomes[0]; o.Added != 12 || len(b.seen) != 2+3*12+12 {
		t.Errorf("it added %d prices with %d requests", o.Added, len(b.seen))
	}
}

func TestISONewEnglandsShortNamesAndLoneRow(t *testing.T) {
	b := newBench(t, "isone", "2026-06-10T01:10").ask("rt", "energy", "2026-06-10", "2026-06-10T01:00")
	b.request.Location = "me"
	b.succeed()
	if b.wantWhole(1); b.store.replies[0].Prices[0].Key.Location != "ME" || !strings.HasSuffix(b.seen[0], "/location/4001") {
		t.Errorf("it sent %v, and kept %v", b.seen, b.store.replies)
	}
}

func TestMISOsZonesGiveNoSystemPriceWhereTheyDiffer(t *testing.T) {
	b := newBench(t, "miso", "2026-06-10").ask("da", "regulation", "2026-06-01", "2026-06-02")
	b.serve(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, choose(r.URL.Query().Get("pageNumber") == "1", strings.Replace(b.generatedBody(r), `"mcp":`, `"mcp":9`, 1), b.generatedBody(r)))
	})
	if notes := b.fail("2026-06-01 00:00 to 2026-06-01 01:00").Notes; !strings.Contains(fmt.Sprint(notes), "reserve_location") {
		t.Errorf("the notes are %v", notes)
	}
	b.request.ReserveLocation = "Zone 2"
	b.succeed()
}

func TestOnlyRefreshReplacesAFinalPrice(t *testing.T) {
	b := newBench(t, "isone", "2026-06-10").ask("rt", "energy", "2026-06-07", "2026-06-09")
	key := marketdata.SeriesKey{ISO: "isone", Market: "rt", Series: "energy", Location: ".Z.MAINE"}
	for _, start := range []string{"2026-06-07T05:00", "2026-06-08T05:00"} { // The service has only the first as final.
		b.store.series[key] = append(b.store.series[key], heldPrice{Interval: marketdata.Interval{Start: b.at(start), End: b.at(start).Add(time.Hour), Value: -1}})
	}
	for _, want := range []int{2, 1} {
		b.succeed()
		b.wantWhole(1)
		if own := slices.DeleteFunc(slices.Clone(b.store.series[key]), func(p heldPrice) bool { return p.Value != -1 }); len(own) != want {
			t.Errorf("with refresh %v, %d stored prices remain", b.request.Refresh, len(own))
		}
		b.request.Refresh = true
	}
}

func TestWithoutDatesAnOldGapIsANoteButStalePricesFail(t *testing.T) {
	for lacking, fails := range map[string]bool{"20260608": false, "20260610": true} {
		b := newBench(t, "nyiso", "2026-06-10T09:00")
		b.request.Market, b.request.HistoryDays = "da", 3
		b.serve(func(w http.ResponseWriter, r *http.Request) {
			choose(strings.Contains(r.URL.Path, lacking) || strings.HasSuffix(r.URL.Path, ".zip"), http.NotFound, b.serveGenerated)(w, r)
		})
		if result, err := b.run(t.Context()); fails != (err != nil) || !strings.Contains(fmt.Sprint(result.Notes, err), "gave no prices") {
			t.Errorf("without %s: %v, and notes %v", lacking, err, result.Notes)
		}
	}
}

func TestASilentOrEndlessReplyIsGivenUp(t *testing.T) {
	b := newBench(t, "pjm", "2026-06-10")
	b.request.Timeout = 10 * time.Millisecond
	b.serve(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	b.fail("silent for 10ms")

	b = newBench(t, "pjm", "2026-06-10")
	b.serve(func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = w.Write(make([]byte, 1<<16))
		}
	})
	c := newClient(b.request, onlyTo(b.server), b.clock)
	c.maxBytes = 1 << 20
	if _, err := c.do(t.Context(), call{url: b.server.URL}); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("the error is %v", err)
	}
}

func TestBaseURLsThatAreRefused(t *testing.T) {
	for _, address := range []string{"127.0.0.1:80", "ftp://127.0.0.1", "http://me:secret@127.0.0.1", "http://127.0.0.1/?key=secret"} {
		if err := (Request{ISO: "pjm", BaseURL: address}).Validate(); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: %v", address, err)
		}
	}
	// This client has no transport, so nothing can be sent.
	c := &client{base: &url.URL{Scheme: "http", Host: "elsewhere.invalid"}, login: login{variables: []string{"KEY"}}}
	if err := c.checkLogin(); err == nil || !strings.Contains(err.Error(), "unencrypted") {
		t.Errorf("the error is %v", err)
	}
}

func TestSpansAgreeWithSetsOfHours(t *testing.T) {
	origin := time.Date(2026, 10, 31, 0, 0, 0, 0, must(marketdata.Zone("pjm")))
	spansOf := func(set uint64) (spans []span) {
		for i := range 64 {
			if start := origin.Add(time.Duration(i) * time.Hour); set>>i&1 == 1 {
				spans = append(spans, between(start, start.Add(time.Hour)))
			}
		}
		return union(spans)
	}
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Uint64().Draw(t, "a"), rapid.Uint64().Draw(t, "b")
		if !slices.Equal(without(spansOf(a), spansOf(b)), spansOf(a&^b)) || !slices.Equal(union(spansOf(a), spansOf(b)), spansOf(a|b)) {
			t.Fatal("the difference or the union is wrong")
		}
		for _, cut := range []cutter{byDays(1), byDays(2), byUnits(nextHour), byUnits(nextMonth)} {
			if left := without(spansOf(a), union(cut(spansOf(a)))); len(left) > 0 {
				t.Fatalf("no chunk holds %v", left)
			}
		}
	})
}
