// Package sdktest checks a component against the contract of its kind. It is
// the suite that "regbid plugin check" runs. Every check is seeded, and a
// statistical one allows six standard errors.
package sdktest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/regbid/regbid/sdk"
)

// Options says what to make the component from. The zero value will do.
type Options struct {
	// Settings are as in a scenario. A required one that is left out gets a
	// trial value, which the report's notes give.
	Settings map[string]any
	// StepSeconds is 4 if zero.
	StepSeconds float64
	// History is for a signal model. If it is empty, the model is checked both
	// without history and on a generated one.
	History []sdk.Segment
	// Utility is for a class that is steered by price. If it is empty, it is uniform up to 150 $/MWh.
	Utility sdk.Curve
}

// Report is the outcome of the suite.
type Report struct {
	// Results lacks the checks that an earlier failure made pointless.
	Results []Result
	// Notes say what was assumed or left out.
	Notes []string
}

// Result is the outcome of one check.
type Result struct {
	Name string
	// Err is nil if the check passed, and otherwise says what to mend.
	Err error
}

// Err joins the failures, and is nil if there are none.
func (r Report) Err() error {
	var failures []error
	for _, result := range r.Results {
		if result.Err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", result.Name, result.Err))
		}
	}
	return errors.Join(failures...)
}

// T is the part of [testing.TB] that [Run] needs.
type T interface {
	Helper()
	Context() context.Context
	Logf(format string, args ...any)
	Errorf(format string, args ...any)
}

// Run fails the test if the component breaks its contract.
func Run(t T, component sdk.Component, options Options) {
	t.Helper()
	report := Check(t.Context(), component, options)
	for _, note := range report.Notes {
		t.Logf("%s: %s", component.Name, note)
	}
	if err := report.Err(); err != nil {
		t.Errorf("the component %q did not pass every check:\n%v", component.Name, err)
	}
}

// Check runs the suite on a component, which may be in this process or served.
func Check(ctx context.Context, component sdk.Component, options Options) Report {
	options.StepSeconds = cmp.Or(options.StepSeconds, 4)
	if len(options.Utility.Shares) == 0 {
		options.Utility = uniformCurve(150)
	}
	s := &suite{ctx: ctx, component: component, options: options}
	if !s.check("it describes itself", component.Validate) {
		return s.report
	}
	switch component.Kind() {
	case sdk.KindSignal:
		s.signal()
	case sdk.KindUtility:
		s.utility()
	case sdk.KindAppliance:
		s.class()
	case sdk.KindSolver:
		s.solver()
	}
	return s.report
}

type suite struct {
	ctx       context.Context
	component sdk.Component
	options   Options
	// variant is added to each check's name.
	variant string
	report  Report
}

// check records one check, and reports whether it passed.
func (s *suite) check(name string, test func() error) bool {
	err := s.ctx.Err()
	if err == nil {
		err = unpanicked(test)
	}
	// A dead plugin gives the same error to every later check.
	isRepeat := err != nil && slices.ContainsFunc(s.report.Results, func(r Result) bool {
		return r.Err != nil && r.Err.Error() == err.Error()
	})
	if !isRepeat {
		s.report.Results = append(s.report.Results, Result{name + s.variant, err})
	}
	return err == nil
}

func unpanicked(test func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it panicked: %v; return an error instead", cause)
		}
	}()
	return test()
}

func (s *suite) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(s.report.Notes, note) {
		s.report.Notes = append(s.report.Notes, note)
	}
}
