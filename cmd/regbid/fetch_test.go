package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

// mockPJM serves generated prices on loopback. With --base-url, fetch reaches no other address.
// Its verified feeds end lagDays before today, and the others have the same prices up to now.
func mockPJM(t *testing.T, key string, lagDays *atomic.Int32) string {
	zone, _ := marketdata.Zone("pjm")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Ocp-Apim-Subscription-Key") != key {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		first, last, _ := strings.Cut(r.URL.Query().Get("datetime_beginning_ept"), "to")
		from, _ := time.ParseInLocation("2006-01-02T15:04", first, zone)
		to, _ := time.ParseInLocation("2006-01-02T15:04", last, zone)
		today, _ := params.Day("today", time.Now(), zone)
		verified, feed := today.AddDate(0, 0, -int(lagDays.Load())), path.Base(r.URL.Path)
		end := map[string]time.Time{"da_hrl_lmps": today.AddDate(0, 0, 1), "rt_hrl_lmps": verified, "reg_zone_prelim_bill": verified,
			"rt_unverified_hrl_lmps": time.Now()}[feed]
		items := []map[string]any{}
		for at := from; at.Before(to) && at.Before(end); at = at.Add(time.Hour) {
			item := map[string]any{"pnode_id": 34964545, "pnode_name": "DOM", "total_lmp_" + feed[:2]: 30 + at.Hour()}
			if feed == "reg_zone_prelim_bill" {
				item = map[string]any{"rmccp": 40, "rmpcp": 1}
			}
			item["datetime_beginning_utc"] = at.UTC().Format("2006-01-02T15:04:05")
			items = append(items, item)
		}
		_ = json.NewEncoder(w).Encode(map[string]any{"items": items, "totalRows": len(items)})
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestAnAnalystsMorning(t *testing.T) {
	const key = "generated-key-0123456789"
	t.Setenv("REGBID_PJM_KEY", key)
	t.Setenv("REGBID_PJM_MEMBER", "1") // At a member's pace nothing waits.
	var lagDays atomic.Int32
	lagDays.Store(3)
	a, address := newAnalyst(t), mockPJM(t, key, &lagDays)
	battery, err := host.LoadExample("battery")
	if err != nil {
		t.Fatal(err)
	}
	scenario := a.write("hq.toml", strings.Replace(battery.Text(), "[market]\n", "[market]\nlocation = \"34964545\"\n", 1))
	regbid := func(result any, args ...string) {
		t.Helper()
		var stdout, stderr bytes.Buffer
		status := run(t.Context(), append(args, "-s", scenario, "--db", a.storePath(), "--format", "json"), nil, &stdout, &stderr)
		if err := json.Unmarshal(stdout.Bytes(), result); status != 0 || err != nil || strings.Contains(fmt.Sprint(&stdout, &stderr), key) {
			t.Fatalf("%v: status %d, %v\n%s%s", args, status, err, &stdout, &stderr)
		}
	}
	var dry, first, second fetching.Output
	regbid(&dry, "fetch", "--base-url", address, "--dry-run")
	if _, err := os.Stat(a.storePath()); err == nil || len(dry.Requests) < 3 {
		t.Errorf("a dry run made a store, or listed only %v", dry.Requests)
	}
	regbid(&first, "fetch", "--base-url", address)
	var plan host.DayPlan
	if regbid(&plan, "rank", "--day", "tomorrow"); len(plan.Bids) < 23 || plan.Bids[0].PriceSource != "forecast" || !plan.Bids[0].Start.After(time.Now()) {
		t.Errorf("the plan is %+v", plan)
	}

	// A final price takes the place of a preliminary one although they are equal.
	lagDays.Store(2)
	regbid(&second, "fetch", "--base-url", address)
	before, after := first.Series[1], second.Series[1]
	if after.Replaced < 23 || after.Replaced > 25 || !after.Preliminary[0].Start.Equal(before.Preliminary[0].Start.Add(time.Duration(after.Replaced)*time.Hour)) {
		t.Errorf("real-time energy went from %+v to %+v", before, after)
	}
	files, _ := filepath.Glob(a.storePath() + "*")
	for _, file := range files {
		if content, err := os.ReadFile(file); err != nil || bytes.Contains(content, []byte(key)) {
			t.Errorf("%s holds the key (%v)", file, err)
		}
	}
}
