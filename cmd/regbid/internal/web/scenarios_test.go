package web

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

func TestNoRouteTakesAScenarioThatNamesAProgramOrAnOutsideFile(t *testing.T) {
	s, outside := newSite(t), t.TempDir()
	marker := filepath.Join(outside, "ran")
	program := writeFile(t, s.folder, "model.sh", "#!/bin/sh\n: > '"+marker+"'\n")
	if err := os.Chmod(program, 0o700); err != nil {
		t.Fatal(err)
	}
	const secret = "text-of-an-outside-file"
	log := writeFile(t, outside, "sessions.csv", secret+"\n")
	for text, cause := range map[string]string{
		"[[appliance]]\npath = 'model.sh'":                                                                   "names a program",
		"[[appliance]]\ncommand = ['sh', 'model.sh']":                                                        "names a program",
		"[[appliance]]\nplugin = 'ev-charging'\nsessions = '" + log + "'":                                    "no file within the folder",
		"[[appliance]]\nplugin = 'ev-charging'\nsessions = '../" + filepath.Base(outside) + "/sessions.csv'": "no file within the folder",
	} {
		writeFile(t, s.folder, "placed.toml", text)
		for _, building := range []Building{{Scenario: text}, {File: "placed.toml"}} {
			backtest := BacktestRequest{Building: building, Period: Period{"2025-06-01", "2025-06-02"}}
			for route, body := range map[string]any{
				"POST /api/rank": RankRequest{Building: building}, "POST /part/rank": RankRequest{Building: building},
				"POST /api/evaluate": EvaluateRequest{Building: building, ReserveKW: new(100.0)}, "POST /api/calibrate": CalibrateRequest{Building: building},
				"POST /api/backtest": backtest, "POST /api/jobs": JobRequest{Backtest: &backtest}, "PUT /api/scenarios/new.toml": SaveRequest{Scenario: text},
			} {
				if got := s.expect(http.StatusUnprocessableEntity, route, body).text; !strings.Contains(got, cause) || strings.Contains(got, secret) {
					t.Errorf("%s of %q: %s", route, text, got)
				}
			}
		}
		for route, body := range map[string]any{"POST /part/form": map[string]string{"text": text}, "GET /building": "", "GET /backtest": ""} {
			if got := s.expect(http.StatusOK, route, body).text; !strings.Contains(got, cause) || strings.Contains(got, secret) {
				t.Errorf("%s does not say of %q that it %s", route, text, cause)
			}
		}
	}
	for _, path := range []string{marker, filepath.Join(s.folder, "new.toml")} {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s was made", path)
		}
	}
}

func TestOnlyScenariosInTheFolderAreReadOrReplaced(t *testing.T) {
	s, outside, text := newSite(t), t.TempDir(), exampleText(t, "battery")
	target := writeFile(t, outside, "theirs.toml", text)
	settings := writeFile(t, s.folder, "tool.toml", "[tool]\n")
	if err := os.Symlink(target, filepath.Join(s.folder, "link.toml")); err != nil {
		t.Skip(err)
	}
	changed := SaveRequest{Scenario: text + "# changed\n"}
	for status, names := range map[int][]string{
		http.StatusConflict:            {"link.toml", "tool.toml"},
		http.StatusUnprocessableEntity: {"..%2F" + filepath.Base(outside) + "%2Ftheirs.toml", "model.py", ".hidden.toml", "a%5Cb.toml"},
	} {
		for _, name := range names {
			s.expect(http.StatusUnprocessableEntity, "GET /api/scenarios/"+name, "")
			s.expect(status, "PUT /api/scenarios/"+name, changed)
		}
	}
	s.expect(http.StatusUnprocessableEntity, "POST /api/rank", RankRequest{Building: Building{File: target}})
	for path, want := range map[string]string{target: text, settings: "[tool]\n"} {
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s has changed", path)
		}
	}

	first := answerOf[ScenarioFile](s, "PUT /api/scenarios/hq.toml", SaveRequest{Scenario: text})
	s.expect(http.StatusConflict, "PUT /api/scenarios/hq.toml", changed)
	changed.Version = first.Version
	s.expect(http.StatusOK, "PUT /api/scenarios/hq.toml", changed)
	s.expect(http.StatusConflict, "PUT /api/scenarios/hq.toml", SaveRequest{text, first.Version})
	s.expect(http.StatusUnprocessableEntity, "PUT /api/scenarios/bad.toml", SaveRequest{Scenario: strings.Replace(text, "power_kw = 250", "power_kw = -1", 1)})
	saved, err := host.LoadScenario(filepath.Join(s.folder, "hq.toml"))
	if files := answerOf[Scenarios](s, "GET /api/scenarios", "").Files; err != nil || saved.Text() != changed.Scenario || len(files) != 1 {
		t.Errorf("the folder should have the one scenario, as last saved: %v, %v", files, err)
	}
}
