package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// useOneBid replaces a scenario's bids, if it has any, with one that is quick to rank.
func (u pluginUser) useOneBid(scenario string) {
	text, _, _ := strings.Cut(u.read(scenario), "[bids]")
	u.write(scenario, text+onePluginBid)
}

func newExampleUser(t *testing.T, example string) pluginUser {
	u := newPluginUser(t)
	for _, name := range []string{"scenario.toml", example + ".py"} {
		if text, err := os.ReadFile(filepath.Join("..", "..", "plugins", "examples", example, name)); err == nil {
			u.write(name, string(text))
		}
	}
	u.useOneBid("scenario.toml")
	return u
}

func TestPluginExampleInGo(t *testing.T) {
	t.Parallel()
	u := newExampleUser(t, "evdepot")
	program := buildPlugin(t, u.dir, "../../plugins/examples/evdepot")
	u.run("plugin", "check", program, "--set", "vehicles=40")
	u.run("plugin", "list", "ev-depot", "-s", "scenario.toml")
	byPath := u.rank("scenario.toml")

	u.write("scenario.toml", strings.Replace(u.read("scenario.toml"), `path = "evdepot"`, "", 1))
	u.fail(pluginRankArgs("scenario.toml"), `there is no appliance plugin "ev-depot"`)
	if list := u.run("plugin", "list", "ev-depot", "--plugin-dir", "."); !strings.Contains(list, "(number in kWh; above 0") {
		t.Errorf("the list is\n%s", list)
	}
	u.env = append(u.env, "REGBID_PLUGIN_PATH="+u.dir)
	if byName := u.rank("scenario.toml"); byName != byPath {
		t.Errorf("by name:\n%s\nby path:\n%s", byName, byPath)
	}
	u.write("scenario.toml", strings.Replace(u.read("scenario.toml"), "need_kwh = 40", "need_kwh = 0.1", 1))
	u.fail(pluginRankArgs("scenario.toml"), "scenario.toml", "need_kwh is 0.1, but must be at least one slot's")
}

func TestPluginExampleInPython(t *testing.T) {
	t.Parallel()
	needPluginPython(t)
	u := newExampleUser(t, "momentum")
	u.run("plugin", "check", "momentum.py")
	generated := []byte("time,signal\n")
	for i := range 6000 {
		at, x := time.Date(2020, 7, 1, 0, 0, 4*i, 0, time.UTC), float64(i)
		generated = fmt.Appendf(generated, "%s,%.5f\n", at.Format(time.RFC3339), 0.6*math.Sin(x/40)+0.3*math.Sin(x/11))
	}
	u.write("generated.csv", string(generated))
	u.run("import", "--signal", "pjm/regd", "generated.csv")
	u.rank("scenario.toml")
}

func TestPluginScaffoldsInPythonRankAsWritten(t *testing.T) {
	t.Parallel()
	needPluginPython(t)
	for _, kind := range pluginKinds() {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			u := newPluginUser(t)
			u.run("plugin", "new", string(kind), "my model", "--lang", "python")
			unittest := exec.Command("/usr/bin/python3", "-m", "unittest")
			unittest.Dir = filepath.Join(u.dir, "my model")
			if output, err := unittest.CombinedOutput(); err != nil || !strings.Contains(string(output), "Ran 1 test") {
				t.Errorf("%v\n%s", err, output)
			}
			u.run("plugin", "check", "my model/plugin.py")
			if kind != kindDispatched {
				u.useOneBid("my model/scenario.toml")
			}
			u.rank("my model/scenario.toml")
		})
	}
}

// The two scaffolds are the same model, written apart.
func TestDispatchedScaffoldsSellAlikeInGoAndPython(t *testing.T) {
	t.Parallel()
	needPluginPython(t)
	u := newPluginUser(t)
	checkout, _ := filepath.Abs(filepath.Join("..", ".."))
	u.run("plugin", "new", "dispatched", "ingo", "--checkout", checkout)
	u.run("plugin", "new", "dispatched", "inpython", "--lang", "python")
	build := exec.Command("go", "build", "-ldflags=-s", "-o", "ingo"+map[string]string{"windows": ".exe"}[runtime.GOOS])
	build.Dir, build.Env = filepath.Join(u.dir, "ingo"), append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var bids [2][]struct {
		ReserveKW     float64 `json:"reserve_kw"`
		NetBenefitUSD float64 `json:"net_benefit_usd"`
	}
	for i, dir := range []string{"ingo", "inpython"} {
		if err := json.Unmarshal([]byte(u.rank(dir+"/scenario.toml")), &bids[i]); err != nil {
			t.Fatal(err)
		}
	}
	if a, b := bids[0][0], bids[1][0]; !(a.ReserveKW >= 100 && a.NetBenefitUSD > 0 && a.ReserveKW == b.ReserveKW && math.Abs(a.NetBenefitUSD-b.NetBenefitUSD) <= 1e-6) {
		t.Errorf("the best bid is %+v in Go and %+v in Python, want the same gain from 100 kW or more", a, b)
	}
	u.write("inpython/plugin.py", strings.Replace(u.read("inpython/plugin.py"), "used_kwh += m.demand_kw", "used_kwh += self.load_kw", 1))
	u.fail([]string{"plugin", "check", "inpython/plugin.py"}, "FAIL  energy is conserved")
}

func TestAnEditedPluginMissesTheCache(t *testing.T) {
	t.Parallel()
	needPluginPython(t)
	u := newPluginUser(t)
	u.run("plugin", "new", "signal", ".", "--lang", "python")
	u.useOneBid("scenario.toml")
	u.write("plugin.py", strings.Replace(u.read("plugin.py"), "        chance = ", "        from pace import PACE\n        chance = PACE * ", 1))
	u.write("pace.py", "PACE = 1\n")
	before := u.rank("scenario.toml")
	u.write("pace.py", "PACE = 2\n")
	if u.rank("scenario.toml") == before {
		t.Error("a faster signal gave the same figures")
	}
	u.write("plugin.py", strings.Replace(u.read("plugin.py"), "1 - up - down", "1 - up", 1))
	u.fail([]string{"plugin", "check", "plugin.py"}, "FAIL", "make each row sum to one", "plugin.py")
}
