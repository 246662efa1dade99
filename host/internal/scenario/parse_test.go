package scenario

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

const leastBuilding = "[utility]\nplugin = \"uniform\"\n[[appliance]]\nplugin = \"duty-cycle\"\n"

func TestLeftOutTablesGetTheirDefaults(t *testing.T) {
	s, err := Parse("s.toml", "", leastBuilding)
	if err != nil {
		t.Fatal(err)
	}
	m := s.Market
	if s.Seed != 1 || m.Rules != "pjm" || m.ISO != "pjm" || m.StepSeconds != 4 || m.MinScore != 0.75 ||
		s.Signal.Reference.Name != "tdmc" || s.Solver.Reference.Name != "continuous" || s.Bids.EnergyKW != nil {
		t.Errorf("got %+v", s)
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for text, want := range map[string]string{
		"sead = 1\n":                              `s.toml:1: sead is not a known key; did you mean "seed"?`,
		"\n[markets]\n":                           `s.toml:2: markets is not a known key; did you mean "market"?`,
		"[market]\n\nmin_score = nan\n":           "s.toml:3: [market] min_score is NaN, but must be a finite number",
		"[market]\nmin_score = 75\n":              "s.toml:2: [market] min_score is 75, but must be from 0 to 1",
		"[market]\nmin_score = \"0.8\"\n":         "without quotes",
		"[market]\nmin_score = 0,8\n":             "s.toml:2: not valid TOML",
		"[market]\nrules = \"pjm2025\"\n":         "must be one of pjm, pjm-2012",
		"[market]\niso = \"pjn\"\n":               "s.toml:2: [market] iso:",
		"[market]\nstep_seconds = 7\n":            "must divide an hour evenly",
		"seed = 1.5\n":                            "must be a whole number",
		"[bids]\nenergy_kw = []\n":                "s.toml:2: [bids] energy_kw is an empty list",
		"[bids]\nreserve_kw = [1, -2]\n":          "reserve_kw is -2, but must be from 0",
		"[bids]\nreserve_kw = [inf]\n":            "must be a finite number",
		"signal = 3\n":                            "s.toml:1: signal must be a table",
		"[signal]\nhistory_to = 2020-07-22\n":     "[signal] history is missing",
		"[signal]\ncommand = \"python3 a.py\"\n":  "must be a list of words",
		"[signal]\npath = \"C:\\plugins\\a\"\n":   "'single quotes'",
		"[judge]\nreplay = \"a\"\nlevels = 3\n":   "s.toml:3: [judge] levels is not a known key",
		"[[appliance]]\nplugin = \"a\"\nname=1\n": "s.toml:3: [[appliance]] name must be text",
	} {
		if _, err := Parse("s.toml", "", text+leastBuilding); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	_, err := Parse("s.toml", "", leastBuilding+"[[appliance]]\nplugin = \"a\"\n[appliance.utility]\nplugin = 4\n")
	if want := "s.toml:8: [appliance.utility] 2 plugin must be text"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestDatesAreLocalToTheISO(t *testing.T) {
	want := time.Date(2020, 7, 22, 4, 0, 0, 0, time.UTC)
	for _, date := range []string{`2020-07-22`, `"2020-07-22"`, `2020-07-22T00:00:00`, `2020-07-22T04:00:00Z`} {
		s, err := Parse("s.toml", "", "[signal]\nhistory = \"mine\"\nhistory_to = "+date+"\n"+leastBuilding)
		if err != nil || !s.Signal.History.To.Equal(want) {
			t.Errorf("%s gives %+v, %v", date, s, err)
		}
	}
}

var campusText, _ = ExampleText(DefaultExample)

func TestAScenarioSurvivesWindows(t *testing.T) {
	windows := strings.ReplaceAll(campusText, "\n", "\r\n")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	for _, content := range []string{windows, "\ufeff" + windows, utf16} {
		path := filepath.Join(t.TempDir(), "s.toml")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if s, err := Load(path); err != nil || s.Text != campusText {
			t.Errorf("%.10q gives %v", content, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(campusText)
	f.Add("appliance = [{utility = {}}]\n[judge]\nreplay = 'a'\nhistory_from = 00:00:00")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := Parse("s.toml", "", text); err != nil && !strings.HasPrefix(err.Error(), "s.toml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestTheMarketKnowsWhichSignalIsFollowed(t *testing.T) {
	const building = "\nutility = {plugin = 'uniform'}\nappliance = [{plugin = 'duty-cycle'}]"
	for tables, want := range map[string]string{
		"":                                "",
		"signal = {history = 'pjm/rega'}": "pjm/rega",
		"signal = {history = 'pjm/rega'}\njudge = {plugin = 'ar'}":       "pjm/rega",
		"signal = {history = 'pjm/regd'}\njudge = {replay = 'pjm/rega'}": "pjm/rega",
	} {
		if sc, err := Parse("test", "", tables+building); err != nil || sc.Market.Signal != want {
			t.Errorf("%q gives %+v, %v", tables, sc, err)
		}
	}
}

func TestFilesAreFoundFromTheFolderThatALinkLeadsTo(t *testing.T) {
	root, _ := filepath.EvalSymlinks(t.TempDir())
	inner := filepath.Join(root, "site", "inner")
	if err := errors.Join(os.MkdirAll(inner, 0o700), os.WriteFile(filepath.Join(root, "site", "s.toml"), []byte(campusText), 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(inner, filepath.Join(root, "link")); err != nil || runtime.GOOS == "windows" {
		t.Skip("links are not followed so here: ", err)
	}
	s, err := Load(root + "/link/../s.toml")
	if err != nil || s.Market.Table.BaseDir() != filepath.Join(root, "site") {
		t.Errorf("got %+v, %v", s, err)
	}
}
