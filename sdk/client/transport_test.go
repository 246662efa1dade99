package client_test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

// filled returns a value with every field set, and no two alike, so that a
// field which is added to the sdk but not to the protocol fails a test.
func filled[T any]() (value T) {
	next := 0
	var fill func(v reflect.Value)
	fill = func(v reflect.Value) {
		switch next++; v.Kind() {
		case reflect.Bool:
			v.SetBool(true)
		case reflect.Int:
			v.SetInt(int64(next))
		case reflect.Float64:
			v.SetFloat(float64(next) / 7)
		case reflect.String:
			v.SetString(fmt.Sprint("text ", next))
		case reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem())
		case reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
			fill(v.Index(0))
			fill(v.Index(1))
		case reflect.Map:
			v.Set(reflect.MakeMap(v.Type()))
			v.SetMapIndex(reflect.ValueOf("key"), reflect.ValueOf(0.5))
		case reflect.Struct:
			if when, ok := v.Addr().Interface().(*time.Time); ok {
				*when = time.Unix(int64(next), 5).UTC()
				return
			}
			for i := range v.NumField() {
				fill(v.Field(i))
			}
		default:
			panic("cannot fill a " + v.Type().String())
		}
	}
	fill(reflect.ValueOf(&value).Elem())
	return value
}

func digest(value any) string {
	text, err := json.Marshal(value)
	return fmt.Sprintf("%x %v", sha256.Sum256(text), err)
}

// echo answers with a digest of what it was sent.
type echo struct {
	sdk.SignalModel
	config sdk.Config
}

func (e echo) Chain(context.Context) (sdk.Chain, error) {
	return sdk.Chain{Notes: []string{digest(e.config), os.Getenv("SECRET") + os.Getenv("REGBID_PLUGIN_MINE")}}, nil
}

func (e echo) Solve(_ context.Context, problem sdk.Problem) (sdk.Solution, error) {
	solution := filled[sdk.Solution]()
	solution.Status, solution.PricesUSDPerMWh = digest(problem), problem.Utility.Shares
	return solution, nil
}

var (
	echoSolver = sdk.Component{Name: "echo", Version: "2", Summary: "a summary",
		Settings: []sdk.Setting{
			{Name: "a", Type: sdk.Number, Unit: "kW", Help: "help", Default: 2.5, Min: 1, Max: math.Inf(1), AboveMin: true},
			{Name: "b", Type: sdk.Integer, Default: int64(0)},
			{Name: "c", Type: sdk.Boolean, Default: false},
			{Name: "d", Type: sdk.Text, Optional: true, Choices: []string{"x", "y"}},
			{Name: "e", Type: sdk.Table, Default: [][]float64{{1, 2}}, Columns: []string{"p", "q"}},
		},
		NewSolver: func(context.Context, sdk.Config) (sdk.Solver, error) { return echo{}, nil }}
	echoSignal = sdk.Component{Name: "echo", Version: "1",
		NewSignal: func(_ context.Context, config sdk.Config) (sdk.SignalModel, error) { return echo{config: config}, nil }}
)

func TestAProblemOfMoreThan4MiBCrossesWhole(t *testing.T) {
	served := start(t, client.Options{}).Components()[0]
	if served.Version != "2" || served.Summary != "a summary" || !reflect.DeepEqual(served.Settings, echoSolver.Settings) {
		t.Errorf("the description came as %+v", served)
	}
	solver, err := served.NewSolver(t.Context(), sdk.Config{})
	if err != nil {
		t.Fatal(err)
	}
	problem := filled[sdk.Problem]()
	problem.Utility.Shares = slices.Repeat([]float64{0.25}, 5<<20/8)
	got, err := solver.Solve(t.Context(), problem)
	if want, _ := (echo{}).Solve(t.Context(), problem); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the problem or the solution changed on the way; the error is %v", err)
	}
}

func TestAPluginGetsItsConfigButNotTheEnvironment(t *testing.T) {
	t.Setenv("SECRET", "hidden")
	t.Setenv("REGBID_PLUGIN_MINE", "passed")
	config := filled[sdk.Config]()
	config.Settings = sdk.Settings{"a": 0.1, "b": int64(math.MaxInt64), "c": false, "d": "é", "e": [][]float64{{1, 2}, {3, 4}}}
	model, err := start(t, client.Options{}).Components()[1].NewSignal(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	chain, err := model.Chain(t.Context())
	if want := []string{digest(config), "passed"}; !slices.Equal(chain.Notes, want) {
		t.Errorf("got %q and %v, want %q", chain.Notes, err, want)
	}
}

// Neither call returns until the other has begun.
func TestCallsRunConcurrently(t *testing.T) {
	class := newFaulty(t, start(t, client.Options{}), "meet")
	var calls errgroup.Group
	for range 2 {
		calls.Go(func() error { _, err := class.Plan(t.Context(), 0); return err })
	}
	if err := calls.Wait(); err != nil {
		t.Error(err)
	}
}

func TestTracesAreCheckedAndPricedByTheHost(t *testing.T) {
	program := start(t, client.Options{})
	follow := func(fault string) ([]sdk.Trace, error) {
		fleet, err := newFaulty(t, program, fault).Start(t.Context(), sdk.StartRequest{Seeds: []uint64{1}})
		if err != nil {
			t.Fatal(err)
		}
		tenTimesLoad := sdk.Policy{StepKW: 10, SignalStates: 1, PricesUSDPerMWh: []float64{0, 100}}
		return sdk.Follow(t.Context(), fleet, sdk.Course{Policies: []sdk.Policy{tenTimesLoad}, SignalStates: [][]int{{0, 0}}})
	}
	if traces, err := follow(""); err != nil || !slices.Equal(traces[0].PricesUSDPerMWh, []float64{50, 70}) {
		t.Errorf("got %+v and %v, want the prices 50 and 70", traces, err)
	}
	for fault, want := range map[string]string{
		"nan": "utility at step 1 is NaN", "negative": "load at step 2 is -1", "short": "demand has 1 entries",
		"jump": "starts at 6 kW", "extra": "2 traces for 1 buildings",
	} {
		_, err := follow(fault)
		wantError(t, err, "the-program: ", want)
	}
}
