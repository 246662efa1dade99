package results

import (
	"fmt"
	"strings"
	"testing"

	"github.com/regbid/regbid/store"
)

func TestAStoredRunComesBackWithItsIDInEveryForm(t *testing.T) {
	run := store.Run{ID: 7, Kind: "evaluate", Finished: true, Result: []byte(`{"run": 0, "time_zone": "America/New_York",
		"hour_utc": "2020-07-22T19:00:00Z", "energy_price": 30, "reserve_price": 45, "price_source": "stored", "rules": "pjm-2012",
		"warnings": ["Thin data."], "assumptions": ["No delay."],
		"bids": [{"energy_kw": 700, "reserve_kw": 900, "reason": "it is too large", "net_benefit_usd": null}]}`)}
	result, err := Load(t.Context(), nil, run)
	if err != nil {
		t.Fatal(err)
	}
	brief := result.Brief(false)
	got := fmt.Sprint(brief.Run, brief.Context, brief.Warnings, brief.Assumptions)
	const want = "7 [Wed 22 Jul 2020, 15:00 EDT (19:00 UTC) stored prices: energy 30.00 $/MWh, reserve 45.00 $/MW rules pjm-2012] [Thin data.] [No delay.]"
	if got != want || !strings.HasPrefix(brief.Headline, "Do not bid 700 kW") {
		t.Errorf("the brief has %q and %s, want %s", brief.Headline, got, want)
	}
	var csv strings.Builder
	if err := result.CSV(&csv); err != nil || !strings.Contains(csv.String(), ",2020-07-22T19:00:00Z,30,45,stored,pjm-2012,false,7,") {
		t.Errorf("the CSV is %s (%v)", &csv, err)
	}
}

func TestARunThatCannotBeShownSaysWhy(t *testing.T) {
	for want, run := range map[string]store.Run{
		"unfinished":   {Kind: "backtest"},
		"newer regbid": {Kind: "oracle", Finished: true},
		"damaged":      {Kind: "rank", Finished: true, Result: []byte("{")},
	} {
		if _, err := Load(t.Context(), nil, run); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
