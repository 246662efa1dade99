package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

// Each fit is described by this many sampled paths, of so many hours.
const samplePaths, sampleHours = 128, 6

// Candidate is a signal model to compare.
type Candidate struct {
	Name string
	Fit  func(ctx context.Context, history []sdk.Segment) (sdk.SignalModel, error)
	// Blame, if not nil, says where an error of the model came from.
	Blame func(error) error
}

// Request asks for a comparison.
type Request struct {
	// History is oldest first, and has no empty segment.
	History     []sdk.Segment
	StepSeconds float64
	// Zone decides where a day begins.
	Zone       *time.Location
	Seed       uint64
	Candidates []Candidate
}

// Result is a comparison of models with a history.
type Result struct {
	Period      Period   `json:"period"`
	StepSeconds float64  `json:"step_seconds"`
	LeftOut     []Period `json:"left_out"`
	// InHalves says that there was no second day to leave out.
	InHalves bool   `json:"in_halves"`
	History  Signal `json:"history"`
	// Models are in the order of the request.
	Models []Model `json:"models"`
	// Recommended names the model to use, and Reason says why. Both are empty unless two could be compared.
	Recommended string `json:"recommended,omitempty"`
	Reason      string `json:"reason,omitempty"`
}

// Signal describes the history, or a model's samples.
type Signal struct {
	Statistics
	// SampleHour has y at each step of an hour of middling mileage.
	SampleHour []float64 `json:"sample_hour"`
}

// Model is how one candidate did. If it failed it has only a name and an error.
type Model struct {
	Name  string `json:"name"`
	Error string `json:"error,omitempty"`
	// Signal pools the samples of all its fits.
	*Signal
	// States and Notes come from a fit to the whole history.
	States int      `json:"states,omitempty"`
	Exact  bool     `json:"exact"`
	Notes  []string `json:"notes,omitempty"`
	// Misfits has one for each period left out, and Misfit is their mean, weighted by hours.
	Misfit  *float64  `json:"misfit,omitempty"`
	Misfits []float64 `json:"misfits,omitempty"`
	// ignoresHistory says that leaving a period out changed none of its samples.
	ignoresHistory bool
}

// Compare fits each candidate once for each period left out, and compares its
// samples with that period. It fails if no candidate can be fitted.
func Compare(ctx context.Context, request Request) (Result, error) {
	record := recording{request.History, request.StepSeconds}
	folds, inHalves, err := record.folds(request.Zone)
	if err != nil {
		return Result{}, err
	}
	result := Result{
		Period: record.span(), StepSeconds: request.StepSeconds, InHalves: inHalves,
		History: Signal{Describe(request.History, request.StepSeconds), record.typicalHour()},
	}
	for i, f := range folds {
		result.LeftOut = append(result.LeftOut, f.period)
		folds[i].truth = Describe(f.heldOut, request.StepSeconds)
	}
	var failures []error
	for _, candidate := range request.Candidates {
		model, err := judge(ctx, request, candidate, folds)
		if ctx.Err() != nil {
			return Result{}, ctx.Err()
		}
		if err != nil {
			if candidate.Blame != nil {
				err = candidate.Blame(err)
			}
			model, failures = Model{Name: candidate.Name, Error: err.Error()}, append(failures, err)
		}
		result.Models = append(result.Models, model)
	}
	if len(failures) == len(request.Candidates) {
		return Result{}, cmp.Or(append(failures, errors.New("there is no signal model to compare"))...)
	}
	result.Recommended, result.Reason = recommend(result.Models)
	return result, nil
}

func judge(ctx context.Context, request Request, candidate Candidate, folds []fold) (Model, error) {
	whole, err := candidate.Fit(ctx, request.History)
	if err != nil {
		return Model{}, err
	}
	chain, err := whole.Chain(ctx)
	if err == nil {
		err = chain.Validate()
	}
	if err != nil {
		return Model{}, err
	}
	model := Model{Name: candidate.Name, States: len(chain.Values), Exact: chain.Exact, Notes: chain.Notes}
	pooled := newSums(request.StepSeconds, maxLagSeconds)
	var hour []float64
	var weighted, hours float64
	for i, f := range folds {
		samples, err := sample(ctx, candidate, f.fit, request.StepSeconds, draw.Seed(request.Seed, uint64(i)))
		if err != nil {
			return Model{}, fmt.Errorf("with %s to %s left out: %w",
				f.period.From.Format(time.RFC3339), f.period.To.Format(time.RFC3339), err)
		}
		gap := misfit(newSums(request.StepSeconds, misfitLagSeconds).add(samples).statistics(), f.truth)
		model.Misfits = append(model.Misfits, gap)
		if pooled.add(samples); i == 0 {
			hour = recording{samples, request.StepSeconds}.typicalHour()
			same, err := whole.Sample(ctx, sdk.SampleRequest{Seed: draw.Seed(request.Seed, 0), Paths: samplePaths, Steps: len(samples[0].Values)})
			model.ignoresHistory = err == nil && slices.EqualFunc(same, samples, func(path []float64, s sdk.Segment) bool { return slices.Equal(path, s.Values) })
		}
		weighted, hours = weighted+gap*f.truth.Hours, hours+f.truth.Hours
	}
	model.Misfit = new(weighted / hours)
	model.Signal = &Signal{pooled.statistics(), hour}
	return model, nil
}

// sample fits a candidate and returns its paths, each as a segment that starts on the hour.
func sample(ctx context.Context, candidate Candidate, history []sdk.Segment, stepSeconds float64, seed uint64) ([]sdk.Segment, error) {
	model, err := candidate.Fit(ctx, history)
	if err != nil {
		return nil, err
	}
	steps := sampleHours * max(1, int(math.Round(secondsPerHour/stepSeconds)))
	paths, err := model.Sample(ctx, sdk.SampleRequest{Seed: seed, Paths: samplePaths, Steps: steps})
	if err != nil {
		return nil, err
	}
	if len(paths) != samplePaths {
		return nil, fmt.Errorf("it gave %d paths when asked for %d", len(paths), samplePaths)
	}
	segments := make([]sdk.Segment, len(paths))
	for i, path := range paths {
		if len(path) != steps || slices.ContainsFunc(path, func(y float64) bool { return !(math.Abs(y) <= 1) }) {
			return nil, fmt.Errorf("its path %d is not the %d values in [-1, 1] that were asked for", i, steps)
		}
		segments[i].Values = path
	}
	return segments, nil
}

// typicalHour returns the whole hour of median mileage, or else the first values.
func (r recording) typicalHour() []float64 {
	type ranked struct {
		values  []float64
		mileage float64
	}
	var hours []ranked
	for _, segment := range r.segments {
		for _, hour := range wholeHours(segment, r.stepSeconds) {
			var s sums
			s.addValues(hour.Values)
			hours = append(hours, ranked{hour.Values, s.mileage})
		}
	}
	if len(hours) == 0 {
		first := r.segments[0].Values
		return slices.Clone(first[:min(len(first), int(secondsPerHour/r.stepSeconds))])
	}
	slices.SortStableFunc(hours, func(a, b ranked) int { return cmp.Compare(a.mileage, b.mileage) })
	return slices.Clone(hours[len(hours)/2].values)
}
