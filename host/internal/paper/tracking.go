package paper

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/sdk"
)

var relativeError = quantity{"tracking error", "R", 4}

func (l *evaluator) baseTracking(ctx context.Context) (Section, error) {
	e := baseCase()
	base, err := l.evaluate(ctx, e)
	if err != nil {
		return Section{}, err
	}
	s := Section{Name: "Base case", Title: "the mean absolute tracking error"}
	s.add("base", quantity{"tracking error", "kW", 2}, 2.1, base.TrackingErrorKW)
	s.add("base", relativeError, 0.07, base.TrackingErrorKW/e.ReserveKW)
	return s, nil
}

func (l *evaluator) classes(ctx context.Context) (Section, error) {
	base, err := l.evaluate(ctx, baseCase())
	if err != nil {
		return Section{}, err
	}
	basePolicy := base.outcome.Problem.Policy(base.outcome.Solution.PricesUSDPerMWh)
	s := Section{Name: "Table V", Title: "several classes of appliance under one price", Notes: []string{
		"The classes' (λ_M, r, μ) are (150, 1, 1) in C1; (50, 1, 1), (25, 2, 1) and (10, 5, 1) in C2; " +
			"and (40, 1, 1), (100, 1, 2) and (15, 2, 0.5) in C3, which the paper's table labels C2 again.",
		fmt.Sprintf("The paper steers each mix with the base case's policy. A mix's own policy is what `regbid evaluate` uses: "+
			"it is planned for one equivalent class. Both come from simulating the real classes for %d hours, where the paper took 24.", mixHours),
	}}
	for i, printed := range []struct {
		classes []class
		error   float64
	}{
		{[]class{{150, 1, 1}}, 0.07},
		{[]class{{50, 1, 1}, {25, 2, 1}, {10, 5, 1}}, 0.13},
		{[]class{{40, 1, 1}, {100, 1, 2}, {15, 2, 0.5}}, 0.106},
	} {
		e := baseCase()
		e.classes, e.simulatedHours = printed.classes, mixHours
		own, err := l.evaluate(ctx, e)
		if err != nil {
			return Section{}, err
		}
		errorKW, standardErrorKW, err := simulateErrorKW(ctx, own.assessor, e.Bid, basePolicy)
		if err != nil {
			return Section{}, err
		}
		name := fmt.Sprint("C", i+1)
		s.add(name+", base policy", relativeError, printed.error, errorKW/e.ReserveKW).StandardError = standardErrorKW / e.ReserveKW
		if len(e.classes) > 1 {
			row := s.add(name+", own policy", relativeError, printed.error, own.TrackingErrorKW/e.ReserveKW)
			row.StandardError = own.Errors.TrackingErrorKW / e.ReserveKW
		}
	}
	return s, nil
}

// simulateErrorKW returns E|e| when a building follows a policy that was planned for another.
func simulateErrorKW(ctx context.Context, assessor *assess.Assessor, bid assess.Bid, policy sdk.Policy) (mean, standardError float64, err error) {
	trial, err := assessor.Trial(ctx)
	if err != nil {
		return 0, 0, err
	}
	pathMeans := make([]float64, len(trial.Paths))
	for i, path := range trial.Paths {
		traces, err := assessor.Follow(ctx, bid, policy, i, i+1, nil)
		if err != nil {
			return 0, 0, err
		}
		first, end := trial.WarmUpSteps, len(path)-trial.TailSteps
		for step := first; step < end; step++ {
			pathMeans[i] += math.Abs(traces[0].LoadKW[step+1]-bid.EnergyKW-bid.ReserveKW*path[step]) / float64(end-first)
		}
		mean += pathMeans[i] / float64(len(pathMeans))
	}
	return mean, assess.StandardError(pathMeans, 1), nil
}

func (l *evaluator) distributions(ctx context.Context) (Section, error) {
	s := Section{Name: "Table VI", Title: "tracking under other distributions of value", Notes: []string{
		"Each policy is solved for its own distribution. The normal and exponential ones are cut to [0, U_M].",
	}}
	for _, printed := range []struct {
		distribution string
		error        float64
	}{{"uniform", 0.07}, {"triangular", 0.07}, {"normal", 0.07}, {"exponential", 0.08}} {
		e := baseCase()
		e.distribution = printed.distribution
		got, err := l.evaluate(ctx, e)
		if err != nil {
			return Section{}, err
		}
		s.add(printed.distribution, relativeError, printed.error, got.TrackingErrorKW/e.ReserveKW)
	}
	return s, nil
}
