package web

import (
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

func TestWrongRequestsSayWhatIsWrong(t *testing.T) {
	s := newSite(t)
	for _, c := range [][3]string{
		{"POST /api/rank", `{"energy_prize": 3}`, "energy_prize: unexpected property"},
		{"POST /api/rank", `{"energy_price": 3}`, "together"},
		{"POST /api/rank", `{"energy_price": 3, "reserve_price": 4, "hour": "2025-06-01T10:00"}`, "not both"},
		{"POST /api/rank", `{"example": "office", "scenario": "seed = 1"}`, "only one"},
		{"POST /api/rank", `{"day": "soon"}`, "tomorrow or a date"},
		{"POST /api/evaluate", `{"energy_kw": 3}`, "reserve_kw"},
		{"POST /api/backtest", `{"from": "2025-06-01"}`, "an end that is later"},
		{"POST /api/jobs", `{}`, "just one of"},
		{"POST /api/fetch", `{"iso": "pjm", "base_url": "` + s.address + `"}`, "base_url: unexpected property"},
		{"POST /api/import?file=a.csv&zonee=UTC", "a,b", "no option of an import"},
		{"POST /api/import?file=a.csv&signal=a&invert=yes", "a,b", "true or false"},
		{"POST /api/import?file=a.csv&zone=UTC&zone=EST", "a,b", "give it once"},
		{"POST /api/import?file=a.csv&meter=hq", "time,kw\n2025-06-01 00:00,1\n2025-06-01 01:00,2\n", `"asks": [` + "\n" + `    "zone"`},
	} {
		if got := s.expect(http.StatusUnprocessableEntity, c[0], c[1]).text; !strings.Contains(got, c[2]) {
			t.Errorf("%s %s: %s, want %q", c[0], c[1], got, c[2])
		}
	}
	for _, route := range []string{"GET /api/runs/7", "GET /api/runs/x/report.html", "GET /runs/7", "GET /api/jobs/7", "GET /day?building=none.toml"} {
		s.expect(http.StatusNotFound, route, "")
	}
}

func TestWorkPastItsBoundsIsRefused(t *testing.T) {
	s := newSite(t)
	s.uploadBytes = 1 << 20
	const upload = "POST /api/import?file=a.csv&meter=hq&zone=UTC"
	large := "time,kw\n" + strings.Repeat("2025-06-01 00:00,1\n", 60_000)
	for _, body := range []io.Reader{strings.NewReader(large), io.MultiReader(strings.NewReader(large))} { // The second has no stated length.
		if got, err := s.send(upload, body); err != nil || got.StatusCode != http.StatusRequestEntityTooLarge || !strings.Contains(got.text, "limit of 1 MiB") {
			t.Errorf("a large upload gives %q, %v", got.text, err)
		}
	}
	if imports := answerOf[Imports](s, "GET /api/imports", "").Imports; len(imports) > 0 {
		t.Errorf("part of it was stored: %v", imports)
	}
	s.expect(http.StatusRequestEntityTooLarge, "POST /api/rank", RankRequest{Building: Building{Scenario: strings.Repeat("#", maxBodyBytes)}})
	s.expect(http.StatusUnprocessableEntity, "POST /api/rank", RankRequest{Building: Building{Scenario: exampleText(t, "battery") + strings.Repeat("#", 1<<20)}})
	for route, taken := range map[string]slots{upload: s.uploads, "POST /api/rank": s.answers} {
		for range cap(taken) {
			taken <- struct{}{}
		}
		s.expect(http.StatusTooManyRequests, route, "{}")
	}
}

func slowBacktest(seeds int) *BacktestRequest {
	return &BacktestRequest{Building: Building{Example: "battery"}, Period: Period{"2025-06-03", "2025-07-01"}, Seeds: seeds}
}

func TestJobsAreBoundedAndCanBeCancelledAndStartedAgain(t *testing.T) {
	s := newSite(t)
	s.generate("2025-06-01", "2025-07-01")
	first := answerOf[Job](s, "POST /api/jobs", JobRequest{Backtest: slowBacktest(20)})
	s.expect(http.StatusConflict, "POST /api/jobs", JobRequest{Backtest: slowBacktest(20)})
	for i := 1; i < maxJobs; i++ {
		s.expect(http.StatusOK, "POST /api/jobs", JobRequest{Backtest: slowBacktest(10 + i)})
	}
	s.expect(http.StatusTooManyRequests, "POST /api/jobs", JobRequest{Backtest: slowBacktest(9)})
	s.expect(http.StatusTooManyRequests, "POST /api/backtest", slowBacktest(9))
	for id := first.ID + 1; id < first.ID+maxJobs; id++ {
		s.expect(http.StatusOK, fmt.Sprint("DELETE /api/jobs/", id), "")
	}
	s.await(first.ID, func(j Job) bool { return j.Total == 28*24 && j.Done > 0 })
	s.expect(http.StatusOK, fmt.Sprint("DELETE /api/jobs/", first.ID), "")
	s.await(first.ID, func(j Job) bool { return j.State == cancelled })
	again := answerOf[Job](s, fmt.Sprintf("POST /api/jobs/%d/again", first.ID), "")
	s.await(again.ID, func(j Job) bool { return len(j.Notes) > 0 && strings.HasPrefix(j.Notes[0], "Going on with run") })
}

// schema is as much of JSON Schema as the description of results uses.
type schema struct {
	Ref                  string `json:"$ref"`
	Type                 any
	Properties           map[string]schema
	Items                *schema
	AdditionalProperties json.RawMessage
}

func TestTheDescriptionHasEveryFieldOfAResult(t *testing.T) {
	s := newSite(t)
	s.generate("2025-06-01", "2025-06-04")
	schemas := answerOf[struct {
		Components struct{ Schemas map[string]schema }
	}](s, "GET /api/openapi.json", "").Components.Schemas
	var check func(place string, value any, described schema)
	check = func(place string, value any, described schema) {
		if described.Ref != "" {
			described = schemas[strings.TrimPrefix(described.Ref, "#/components/schemas/")]
		}
		kinds := map[string][]string{"<nil>": {"null"}, "float64": {"number", "integer"}, "string": {"string"}, "bool": {"boolean"}}[fmt.Sprintf("%T", value)]
		switch value := value.(type) {
		case []any:
			for _, item := range value[:min(len(value), 3)] {
				check(place, item, *described.Items)
			}
		case map[string]any:
			for name, field := range value {
				of, isDescribed := described.Properties[name]
				if isDescribed || json.Unmarshal(described.AdditionalProperties, &of) == nil {
					check(place+"."+name, field, of)
				} else {
					t.Errorf("%s.%s is not described", place, name)
				}
			}
		default:
			if described.Type != nil && !slices.ContainsFunc(kinds, func(kind string) bool { return strings.Contains(fmt.Sprint(described.Type), kind) }) {
				t.Errorf("%s is %v, but is described as %v", place, value, described.Type)
			}
		}
	}
	battery := Building{Example: "battery"}
	check("Ranking", answerOf[any](s, "POST /api/rank", RankRequest{Building: battery}), schemas["Ranking"])
	check("DayPlan", answerOf[any](s, "POST /api/rank", RankRequest{Building: battery, Day: "2025-06-04"}), schemas["DayPlan"])
	check("Varied", answerOf[any](s, "POST /api/rank", RankRequest{Building: battery, Vary: []string{"wear_usd_per_mwh=10,20"}}), schemas["Varied"])
	check("Backtest", answerOf[any](s, "POST /api/backtest", BacktestRequest{Building: battery, Period: Period{"2025-06-03", "2025-06-04"}, Seeds: 1}), schemas["Backtest"])
}

func TestEachRowLeadsToTheBidThatItShows(t *testing.T) {
	s := newSite(t)
	apart := strings.Replace(exampleText(t, "battery"), `rules = "pjm"`, `rules = "up-down"`, 1) + "[bids]\nseparate = true\nenergy_kw = 0\nreserve_kw = [100, 200]\n"
	for _, request := range []RankRequest{
		{Building: Building{Example: "office"}, When: When{EnergyPrice: new(41.0), ReservePrice: new(2.0), Unsaved: true}},
		{Building: Building{Scenario: apart}, When: When{EnergyPrice: new(41.0), UpPrice: new(12.0), DownPrice: new(4.0), Unsaved: true}},
	} {
		ranking := answerOf[host.Ranking](s, "POST /api/rank", request)
		if request.UpPrice != nil && (ranking.SidePrices == nil || *ranking.SidePrices != host.SidePrices{UpUSDPerMW: 12, DownUSDPerMW: 4}) {
			t.Errorf("the prices are %+v, want 12 up and 4 down", ranking.SidePrices)
		}
		rows := strings.Split(s.expect(http.StatusOK, "POST /part/rank", request).text, `data-bid="`)[1:]
		if len(rows) != len(ranking.Bids) {
			t.Fatalf("%d rows lead to a bid, of %d", len(rows), len(ranking.Bids))
		}
		for i, row := range rows {
			link, _, _ := strings.Cut(row, `"`)
			detail := answerOf[host.Ranking](s, "POST /api/evaluate", html.UnescapeString(link))
			got, want := detail.Bids[0], ranking.Bids[i]
			if detail.Run == 0 || got.ReserveUpKW != want.ReserveUpKW || got.ReserveDownKW != want.ReserveDownKW || want.Eligible && got.NetBenefitUSD != want.NetBenefitUSD {
				t.Errorf("row %d leads to %+v, want %+v", i+1, got, want)
			}
		}
	}
}
