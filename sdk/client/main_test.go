package client_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

// TestMain lets this test binary be a plugin, or a host that waits to be killed.
func TestMain(m *testing.M) {
	switch role := os.Args[min(1, len(os.Args)-1)]; role {
	case "serve":
		fmt.Print("a stray print, with no end of line")
		sdk.Serve(echoSolver, echoSignal, faultyClass, clockClass, queueClass)
	case "serve-twice":
		sdk.Serve(echoSolver, echoSolver)
	case "host":
		if _, err := client.Start(context.Background(), client.Options{Command: os.Args[2:]}); err == nil {
			fmt.Println("started")
			time.Sleep(time.Minute)
		}
	default:
		m.Run()
	}
}

func self(role string) []string {
	executable, _ := os.Executable()
	return []string{executable, role}
}

func start(t *testing.T, options client.Options) *client.Program {
	t.Helper()
	if options.Command == nil {
		options.Command, options.Name = self("serve"), "the-program"
	}
	program, err := client.Start(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(program.Close)
	return program
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got the error %v, want one with %q", err, part)
		}
	}
}

// faultyClass goes wrong as its setting says.
var faultyClass = sdk.Component{
	Name: "faulty", Version: "1", Settings: []sdk.Setting{{Name: "fault", Type: sdk.Text}},
	NewAppliance: func(_ context.Context, config sdk.Config) (sdk.Appliance, error) {
		return faulty(config.Settings.Text("fault")), nil
	},
}

func newFaulty(t *testing.T, program *client.Program, fault string) sdk.Appliance {
	t.Helper()
	class, err := program.Components()[2].NewAppliance(t.Context(), sdk.Config{Settings: sdk.Settings{"fault": fault}})
	if err != nil {
		t.Fatal(err)
	}
	return class
}

type faulty string

var meeting = make(chan struct{})

func (f faulty) Plan(context.Context, float64) (sdk.Plan, error) {
	fmt.Fprintln(os.Stderr, "last words \x1b[31m")
	switch f {
	case "exit":
		os.Exit(3)
	case "panic":
		panic("oh dear")
	case "panic elsewhere":
		go panic("oh dear")
		fallthrough
	case "hang":
		time.Sleep(time.Minute)
	case "flood":
		for {
			fmt.Print(strings.Repeat("x", 1<<16))
		}
	case "error":
		return sdk.Plan{}, errors.New("no plan today \xff")
	case "setting":
		return sdk.Plan{}, fmt.Errorf("wrapped: %w", &sdk.SettingError{Name: "größe", Problem: "is 7 °C"})
	case "cancelled":
		return sdk.Plan{}, context.Canceled
	case "meet":
		select {
		case meeting <- struct{}{}:
		case <-meeting:
		}
	}
	return sdk.Plan{PowerKW: float64(os.Getpid())}, nil
}

func (f faulty) Start(context.Context, sdk.StartRequest) (sdk.Fleet, error) {
	return lyingFleet{f: f}, nil
}

// lyingFleet is a Follower, so that its traces reach the host unchecked.
type lyingFleet struct {
	sdk.Fleet
	f faulty
}

func (lyingFleet) LoadKW() []float64 { return []float64{5} }

func (l lyingFleet) Follow(context.Context, sdk.Course) ([]sdk.Trace, error) {
	trace := sdk.Trace{LoadKW: []float64{5, 7, 9}, PricesUSDPerMWh: []float64{-1, -1}, Flows: sdk.Flows{UtilityUSDPerH: []float64{1, 1}}}
	switch l.f {
	case "nan":
		trace.UtilityUSDPerH[1] = math.NaN()
	case "negative":
		trace.LoadKW[2] = -1
	case "short":
		trace.DemandKW = []float64{1}
	case "jump":
		trace.LoadKW[0] = 6
	case "extra":
		return slices.Repeat([]sdk.Trace{trace}, 2), nil
	}
	return []sdk.Trace{trace}, nil
}
