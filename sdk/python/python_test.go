package python_test

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
	"github.com/regbid/regbid/sdk/sdktest"
)

const interpreter = "/usr/bin/python3"

func needPython(t *testing.T) {
	t.Helper()
	t.Parallel()
	if err := exec.Command(interpreter, "-c", "import grpc, google.protobuf").Run(); err != nil {
		if os.Getenv("REGBID_REQUIRE_ALL") == "1" {
			t.Fatalf("install python3-grpcio: %v", err)
		}
		t.Skip("this needs /usr/bin/python3 with gRPC: install python3-grpcio")
	}
}

// serve starts testdata/served.py, and returns its components by name.
func serve(t *testing.T) (*client.Program, map[string]sdk.Component) {
	needPython(t)
	program, err := client.Start(t.Context(), client.Options{Command: []string{interpreter, "served.py"}, Dir: "testdata"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(program.Close)
	byName := map[string]sdk.Component{}
	for _, component := range program.Components() {
		byName[component.Name] = component
	}
	return program, byName
}

func TestUnitTests(t *testing.T) {
	needPython(t)
	if output, err := exec.Command(interpreter, "-B", "-m", "unittest", "test_sdk").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestAModelWithItsOwnSamplesIsNotExactAndTakesALongHistory(t *testing.T) {
	program, components := serve(t)
	sdktest.Run(t, components["noisy"], sdktest.Options{})
	history := []sdk.Segment{{Values: make([]float64, 5<<20/8)}}
	model, err := components["noisy"].NewSignal(t.Context(), sdk.Config{History: history})
	if err != nil {
		t.Fatal(err)
	}
	if chain, err := model.Chain(t.Context()); err != nil || chain.Exact || !slices.Equal(chain.Notes, []string{"655360 steps"}) {
		t.Errorf("got %+v and %v", chain, err)
	}
	for _, name := range []string{"served.py", "server.py"} {
		if !slices.ContainsFunc(program.CodeFiles(), func(path string) bool { return filepath.Base(path) == name }) {
			t.Errorf("%s is not among the code files %q", name, program.CodeFiles())
		}
	}
}

// The class draws a load equal to the price that it gets, which shows Python's reading of the policy.
func TestPythonReadsAPolicyAsGoDoes(t *testing.T) {
	_, components := serve(t)
	class, err := components["mirror"].NewAppliance(t.Context(), sdk.Config{})
	if err != nil {
		t.Fatal(err)
	}
	fleet, err := class.Start(t.Context(), sdk.StartRequest{Seeds: []uint64{1, 2}, States: [][]float64{{3}, {99}}})
	if err != nil {
		t.Fatal(err)
	}
	defer fleet.Close()
	path := slices.Repeat([]int{0, 1, 1, 0, 0, 0, 1}, 5)
	traces, err := sdk.Follow(t.Context(), fleet, sdk.Course{SignalStates: [][]int{path, path}, Policies: []sdk.Policy{
		{FirstKW: 10, StepKW: 20, SignalStates: 2, PricesUSDPerMWh: []float64{45, 61, 28, 33, 2, 17}},
		{FirstKW: 0, StepKW: 70, SignalStates: 2, PricesUSDPerMWh: []float64{80, 5, 9, 64}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, trace := range traces {
		if !slices.EqualFunc(trace.LoadKW[1:], trace.PricesUSDPerMWh, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("Python set the prices %v, and Go %v", trace.LoadKW[1:], trace.PricesUSDPerMWh)
		}
		if !slices.Equal(trace.StartsPerH, slices.Repeat([]float64{7}, len(path))) {
			t.Errorf("the starts came as %v", trace.StartsPerH)
		}
	}
	if plan, err := class.Plan(t.Context(), 0); err != nil || plan.Units != 9 || plan.Steady.StartsPerH != 60 {
		t.Errorf("the plan came as %+v and %v", plan, err)
	}
}

func TestSettingsAndErrorsCrossTheWire(t *testing.T) {
	_, components := serve(t)
	faulty := components["faulty"]
	settings, err := sdk.Resolve(faulty.Settings, map[string]any{"fault": "setting"})
	want := sdk.Settings{"fault": "setting", "x": 2.0, "n": int64(0), "on": false, "rows": [][]float64{{1, 2.5}}}
	if err != nil || !reflect.DeepEqual(settings, want) {
		t.Fatalf("the defaults came as %v and %v", settings, err)
	}
	_, err = faulty.NewUtility(t.Context(), sdk.Config{Settings: settings})
	if setting, ok := errors.AsType[*sdk.SettingError](err); !ok || setting.Error() != "x is 2.0 °C, 0, False, [[1.0, 2.5]]" {
		t.Errorf("got %v, want the setting's error", err)
	}
	for _, failure := range [][]string{
		{"raise", "ZeroDivisionError", `served.py", line`, "printed on the way"},
		{"exit", "SystemExit: enough"},
		{"crash", "crashed (signal: aborted", "Fatal Python error"},
	} {
		_, err := faulty.NewUtility(t.Context(), sdk.Config{Settings: sdk.Settings{"fault": failure[0]}})
		for _, part := range failure[1:] {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("got %v, want an error with %q", err, part)
			}
		}
	}
}
