package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// served is `regbid serve` as a process, on an analyst's folder and store.
type served struct {
	analyst
	process        *exec.Cmd
	address, token string
}

func (a analyst) serve(flags ...string) served {
	s := served{analyst: a, process: exec.Command("regbid", append([]string{"serve", "--port", "0", "--db", a.storePath(), "--dir", a.dir}, flags...)...)}
	out, err := s.process.StdoutPipe()
	if err = cmp.Or(err, s.process.Start()); err != nil {
		a.Fatal(err)
	}
	a.Cleanup(s.kill)
	line, _ := bufio.NewReader(out).ReadString('\n')
	parts := regexp.MustCompile(`^(http://127\.0\.0\.1:\d+)/\?token=(\w{26})\n$`).FindStringSubmatch(line)
	if parts == nil {
		a.Fatalf("the first line is %q", line)
	}
	s.address, s.token = parts[1], parts[2]
	return s
}

func (s served) kill() {
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
}

func (s served) ask(route, body string) []byte {
	s.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, _ := http.NewRequest(method, s.address+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+s.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		s.Fatalf("%s: %s, %v: %s", route, response.Status, err, answer)
	}
	return answer
}

func decodedJSON(t testing.TB, text []byte) (value map[string]any) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	return value
}

func TestTheAPIAnswersAsTheCommandsDo(t *testing.T) {
	// Each has a store of its own, so that neither answers from the other's work, and their runs have the same numbers.
	byCommand, s := newAnalyst(t), newAnalyst(t).serve()
	var meter strings.Builder
	for hour := range 24 * 5 {
		fmt.Fprintf(&meter, "%s,%d\n", time.Date(2025, 6, 1, hour, 0, 0, 0, time.UTC).Format(time.RFC3339), 500+hour%24*7+hour%5)
	}
	readings, scenario := "time,kw\n"+meter.String(), quickText+campusText+"[bids]\nenergy_kw = 700\nreserve_kw = [100, 200]\n"
	byCommand.write("meter.csv", readings)
	byCommand.write("hq.toml", scenario)
	s.write("hq.toml", scenario)
	t.Chdir(byCommand.dir)
	inJSON, _ := json.Marshal(scenario)
	stamp := regexp.MustCompile(`"(created_utc|imported_utc)": ?"[^"]*"`)
	alike := func(text []byte) map[string]any {
		text = bytes.ReplaceAll(text, []byte("the request's scenario"), []byte("hq.toml"))
		return decodedJSON(t, stamp.ReplaceAll(text, []byte(`"$1": 0`)))
	}
	for _, c := range []struct{ command, route, body string }{
		{"generate --from 2025-06-01 --to 2025-06-04", "POST /api/generate", `{"from": "2025-06-01", "to": "2025-06-04"}`},
		{"import --meter hq --zone UTC --stamps begin meter.csv", "POST /api/import?file=meter.csv&meter=hq&zone=UTC&stamps=begin", readings},
		{"rank -s hq.toml --energy-price 0 --reserve-price 35", "POST /api/rank", `{"scenario": ` + string(inJSON) + `, "energy_price": 0, "reserve_price": 35}`},
		{"rank -s hq.toml --hour 2025-06-02T17:00", "POST /api/rank", `{"scenario_file": "hq.toml", "hour": "2025-06-02T17:00"}`},
		{"rank --example battery --day 2025-06-04", "POST /api/rank", `{"example": "battery", "day": "2025-06-04"}`},
		{"evaluate -s hq.toml --energy-kw 700 --reserve-kw 100 --penalty 0.01", "POST /api/evaluate",
			`{"scenario_file": "hq.toml", "energy_kw": 700, "reserve_kw": 100, "penalty": 0.01}`},
		{"backtest --example battery --from 2025-06-03 --to 2025-06-04 --seeds 1 --strategy ranked,fixed --energy-kw 0 --reserve-kw 100", "POST /api/backtest",
			`{"example": "battery", "from": "2025-06-03", "to": "2025-06-04", "seeds": 1, "strategies": ["ranked", "fixed"], "energy_kw": 0, "reserve_kw": 100}`},
		{"rank --example battery --vary wear_usd_per_mwh=10,30", "POST /api/rank", `{"example": "battery", "vary": ["wear_usd_per_mwh=10,30"]}`},
		{"baseline --meter hq --lead-hours 2", "POST /api/baseline", `{"meter": "hq", "lead_hours": 2}`},
		{"runs", "GET /api/runs", ""},
		{"runs diff 1 2", "GET /api/runs/1/diff/2", ""},
		{"data", "GET /api/data", ""},
		{"data imports", "GET /api/imports", ""},
	} {
		var args []any
		for word := range strings.FieldsSeq(c.command + " --format json") {
			args = append(args, word)
		}
		if want, got := byCommand.run(args...), s.ask(c.route, c.body); !reflect.DeepEqual(alike(want), alike(got)) {
			t.Errorf("%s differs from `regbid %s`:\n%.2000s\n%.2000s", c.route, c.command, got, want)
		}
	}
	for id := 1; id <= 9; id++ {
		if !reflect.DeepEqual(alike(byCommand.run("runs", "show", id, "--format", "json")), alike(s.ask(fmt.Sprint("GET /api/runs/", id), ""))) {
			t.Errorf("run %d differs from `regbid runs show`", id)
		}
		if id < 9 && !bytes.Equal(byCommand.run("runs", "show", id, "--format", "csv"), s.ask(fmt.Sprintf("GET /api/runs/%d/table.csv", id), "")) {
			t.Errorf("run %d differs from `regbid runs show --format csv`", id)
		}
	}
}

func TestKillingTheServerLosesNoFinishedRun(t *testing.T) {
	t.Parallel()
	s := newAnalyst(t).serve()
	s.ask("POST /api/generate", `{"from": "2025-06-01", "to": "2025-06-11"}`)
	short := decodedJSON(t, s.ask("POST /api/backtest", `{"example": "battery", "from": "2025-06-03", "to": "2025-06-04", "seeds": 1}`))
	s.ask("POST /api/jobs", `{"backtest": {"example": "water-heaters", "from": "2025-06-03", "to": "2025-06-11", "seeds": 20}}`)
	ranking := decodedJSON(t, s.ask("POST /api/rank", `{"example": "battery"}`))
	if job := decodedJSON(t, s.ask("GET /api/jobs/3", "")); job["state"] != "running" {
		t.Fatalf("the kill should come while a backtest writes: %v", job)
	}
	s.kill()
	s = s.serve()
	for _, want := range []map[string]any{short, ranking} {
		if got := decodedJSON(t, s.ask(fmt.Sprint("GET /api/runs/", want["run"]), "")); !reflect.DeepEqual(got, want) {
			t.Errorf("run %v has changed", want["run"])
		}
	}
	if s.process.Process.Signal(os.Interrupt) == nil {
		if err := s.process.Wait(); err != nil {
			t.Errorf("Ctrl-C should end the server in good order: %v", err)
		}
	}
}

func TestTheServerFetchesWithItsOwnKey(t *testing.T) {
	const key = "generated-key-0123456789"
	t.Setenv("REGBID_PJM_KEY", key)
	t.Setenv("REGBID_PJM_MEMBER", "1") // At a member's pace nothing waits.
	s := newAnalyst(t).serve("--base-url", mockPJM(t, key, new(atomic.Int32)))
	day := func(back int) string { return time.Now().AddDate(0, 0, -back).Format(time.DateOnly) }
	answer := s.ask("POST /api/fetch", fmt.Sprintf(`{"iso": "pjm", "location": "34964545", "market": "rt", "from": %q, "to": %q}`, day(5), day(3)))
	stored := decodedJSON(t, s.ask("GET /api/data", ""))["series"].([]any)
	if len(stored) < 2 || stored[0].(map[string]any)["values"].(float64) < 47 {
		t.Errorf("two days of prices should be stored: %v", stored)
	}
	for _, text := range [][]byte{answer, s.ask("GET /api/jobs", ""), s.ask("GET /api/imports", "")} {
		if bytes.Contains(text, []byte(key)) {
			t.Errorf("the key is in %s", text)
		}
	}
}
