package main

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/host"
)

// campusText is the example's building. Tables that a test adds go before it.
const campusText = `
[utility]
plugin = "uniform"
max_usd_per_mwh = 150

[[appliance]]
plugin = "duty-cycle"
power_kw = 5
max_starts_per_min = 200
mean_run_min = 1
`

// quickText makes a scenario quick to solve and to simulate.
const quickText = "[signal]\nlevels = 7\nkeep = 0.15\nturn = 0.02\npull = 0.05\n[simulation]\nhours = 25\n"

// parsing is held while flags are read, since the cli package writes to its one help flag then.
var parsing sync.Mutex

// run carries out a command line in this process, as main does.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	parsing.Lock()
	parsed := sync.OnceFunc(parsing.Unlock)
	defer parsed()
	app := newApp(stdin, stdout, stderr)
	for _, command := range app.Commands {
		if len(command.Subcommands) == 0 {
			command.Before = func(*cli.Context) error { parsed(); return nil }
		}
	}
	return cmdline.Run(ctx, app, args)
}

// analyst runs commands in process, on a store of its own.
type analyst struct {
	testing.TB
	dir string
}

func newAnalyst(t testing.TB) analyst { return analyst{t, t.TempDir()} }

func (a analyst) write(name, text string) string {
	path := filepath.Join(a.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		a.Fatal(err)
	}
	return path
}

func (a analyst) storePath() string { return filepath.Join(a.dir, "regbid.db") }

func (a analyst) run(args ...any) []byte {
	a.Helper()
	words := []string{"--db", a.storePath()}
	for _, arg := range args {
		words = append(words, fmt.Sprint(arg))
	}
	var stdout, stderr bytes.Buffer
	if status := run(a.Context(), words, strings.NewReader(""), &stdout, &stderr); status != 0 {
		a.Fatalf("%v: exit status %d: %s", args, status, &stderr)
	}
	return stdout.Bytes()
}

func (a analyst) ranking(command, scenario string, args ...any) (ranking host.Ranking) {
	a.Helper()
	args = append([]any{command, "-s", a.write("scenario.toml", scenario), "--format", "json"}, args...)
	if err := json.Unmarshal(a.run(args...), &ranking); err != nil {
		a.Fatal(err)
	}
	return ranking
}

func (a analyst) rankAt(scenario string, energyPrice, reservePrice any) []host.Bid {
	a.Helper()
	return a.ranking("rank", scenario, "--energy-price", energyPrice, "--reserve-price", reservePrice).Bids
}

func (a analyst) evaluate(scenario string, energyKW, reserveKW any, args ...any) host.Bid {
	a.Helper()
	return a.ranking("evaluate", scenario, append([]any{"--energy-kw", energyKW, "--reserve-kw", reserveKW}, args...)...).Bids[0]
}

// query returns the one number that a query of the store gives.
func (a analyst) query(query string) (result float64) {
	a.Helper()
	db, err := sql.Open("sqlite", a.storePath())
	if err != nil {
		a.Fatal(err)
	}
	defer db.Close()
	if err := db.QueryRow(query).Scan(&result); err != nil {
		a.Fatal(err)
	}
	return result
}

func (a analyst) wantNear(name string, got, want host.Figure, tolerance float64) {
	a.Helper()
	if !(math.Abs(float64(got-want)) <= tolerance) {
		a.Errorf("%s is %.8g, want %.8g ± %.2g", name, got, want, tolerance)
	}
}

func (a analyst) wantSame(name string, got, want any) {
	a.Helper()
	if got, want := asJSON(got), asJSON(want); got != want {
		a.Errorf("%s:\n got %s\nwant %s", name, got, want)
	}
}

func asJSON(value any) string {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(encoded)
}

func (a analyst) find(bids []host.Bid, energyKW, reserveKW float64) host.Bid {
	a.Helper()
	for _, bid := range bids {
		if bid.EnergyKW == energyKW && bid.ReserveKW == reserveKW {
			return bid
		}
	}
	a.Fatalf("no bid (%v, %v)", energyKW, reserveKW)
	return host.Bid{}
}
