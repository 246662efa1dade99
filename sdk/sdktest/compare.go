package sdktest

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"sync"
)

// standardErrors makes a false alarm rarer than one in ten thousand, even from 32 samples.
const standardErrors = 6

// estimate is the mean of independent samples.
type estimate struct{ mean, standardError float64 }

func estimateOver[T any](samples []T, figure func(T) float64) estimate {
	var mean, squares float64
	for i, sample := range samples {
		x := figure(sample)
		change := x - mean
		mean += change / float64(i+1)
		squares += change * (x - mean)
	}
	n := float64(len(samples))
	return estimate{mean, math.Sqrt(squares / (n - 1) / n)}
}

// agrees reports whether the estimate lies within its noise and the slack of a value.
func (e estimate) agrees(value, slack float64) bool {
	return math.Abs(e.mean-value) <= standardErrors*e.standardError+slack+1e-9
}

func mean(values []float64) float64 {
	return estimateOver(values, func(x float64) float64 { return x }).mean
}

// repeats asks one object twice, and its twin once, and reports whether the answers are equal.
func repeats[T, Answer any](twins [2]T, ask func(T) (Answer, error)) (bool, error) {
	var answers [3]Answer
	for i := range answers {
		var err error
		if answers[i], err = ask(twins[i/2]); err != nil {
			return false, err
		}
	}
	return reflect.DeepEqual(answers[0], answers[1]) && reflect.DeepEqual(answers[0], answers[2]), nil
}

// checkConcurrent asks some different questions in turn, and then all at once.
func checkConcurrent[Answer any](s *suite, ask func(question int) (Answer, error)) {
	s.check("concurrent calls agree with single ones", func() error {
		var (
			alone, together [4]Answer
			faults          [4]error
			asking          sync.WaitGroup
		)
		for i := range alone {
			if alone[i], faults[i] = ask(i); faults[i] != nil {
				return faults[i]
			}
		}
		for i := range together {
			asking.Go(func() {
				faults[i] = unpanicked(func() (err error) {
					together[i], err = ask(i)
					return err
				})
			})
		}
		asking.Wait()
		return unless(reflect.DeepEqual(alone, together), cmp.Or(faults[:]...),
			"the answers change when calls overlap; keep what a call works on in its own variables, not in the object")
	})
}

// unless returns err if there is one, and otherwise the complaint unless all is well.
func unless(isWell bool, err error, complaint string) error {
	if err != nil || isWell {
		return err
	}
	return errors.New(complaint)
}
