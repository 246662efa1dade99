package client_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

func TestAFailedCallNamesTheProgramAndEndsWithItsOutput(t *testing.T) {
	for fault, want := range map[string]struct {
		parts   []string
		isFatal bool
	}{
		"error":           {[]string{"Plan failed: no plan today", "last words \uFFFD[31m", "a stray print"}, false},
		"panic":           {[]string{"panic: oh dear", "main_test.go"}, false},
		"exit":            {[]string{"crashed (exit status 3)", "last words"}, true},
		"panic elsewhere": {[]string{"crashed (exit status 2)", "panic: oh dear"}, true},
		"hang":            {[]string{"no answer to Plan within 1s", "REGBID_PLUGIN_TIMEOUT", "last words"}, true},
		"flood":           {[]string{"printed more than 16 MiB", "xxx…xxx"}, true},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			var options client.Options
			if fault == "hang" {
				options.CallTimeout = time.Second
			}
			program := start(t, options)
			sound := newFaulty(t, program, "")
			_, err := newFaulty(t, program, fault).Plan(t.Context(), 0)
			wantError(t, err, append(want.parts, "the-program: ")...)
			if message := program.Blame(err).Error(); len(message) > 3000 || strings.Count(message, "the-program") != 1 {
				t.Errorf("the error is long, or names the program twice: %s", message)
			}
			if _, err = sound.Plan(t.Context(), 0); want.isFatal {
				wantError(t, err, want.parts[0])
			} else if err != nil {
				t.Errorf("the next call failed: %v", err)
			}
		})
	}
}

func TestACrashNamesTheComponentThatWasAtWork(t *testing.T) {
	program := start(t, client.Options{})
	_, err := newFaulty(t, program, "exit").Plan(t.Context(), 0)
	if wantError(t, err, "crashed"); strings.Contains(err.Error(), "may be") {
		t.Errorf("no other component was at work: %v", err)
	}
	_, err = program.Components()[0].NewSolver(t.Context(), sdk.Config{})
	wantError(t, err, "crashed (exit status 3)", `the cause may be the appliance plugin "faulty"`)
}

func TestKindsOfErrorSurviveTheWire(t *testing.T) {
	program := start(t, client.Options{})
	_, err := newFaulty(t, program, "setting").Plan(t.Context(), 0)
	if setting, ok := errors.AsType[*sdk.SettingError](err); !ok || setting.Error() != "größe is 7 °C" {
		t.Errorf("got %v, want the setting's error", err)
	}
	if _, err = newFaulty(t, program, "cancelled").Plan(t.Context(), 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the plugin's cancellation", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	if _, err = newFaulty(t, program, "hang").Plan(ctx, 0); err != context.Canceled {
		t.Errorf("got %v, want the host's cancellation", err)
	}
}

func TestAProgramMayNotOfferOneNameTwice(t *testing.T) {
	_, err := client.Start(t.Context(), client.Options{Command: self("serve-twice")})
	wantError(t, err, `two solver components named "echo"`)
}

func TestTimeoutsComeFromTheEnvironment(t *testing.T) {
	t.Setenv("REGBID_PLUGIN_TIMEOUT", "0.5")
	_, err := newFaulty(t, start(t, client.Options{}), "hang").Plan(t.Context(), 0)
	wantError(t, err, "within 500ms")
	t.Setenv("REGBID_PLUGIN_START_TIMEOUT", "soon")
	_, err = client.Start(t.Context(), client.Options{Command: self("serve")})
	wantError(t, err, `REGBID_PLUGIN_START_TIMEOUT is "soon"`)
}
