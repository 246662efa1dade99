package signal

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestALateWindowSeesOnlyThePast(t *testing.T) {
	w := Window{Values: []float64{-1, -0.5, 0, 0.5, 1}, States: []int{0, 1, 2, 3, 4}, First: 1, Steps: 3}
	if got := w.Late(1.25, 100); !floats.EqualApprox(got, []float64{-100, -62.5, -12.5}, 1e-12) {
		t.Errorf("the late values are %v", got)
	}
	if got := w.LateStates(2); !slices.Equal(got, []int{0, 0, 1}) {
		t.Errorf("the late states are %v", got)
	}
	// 300 kW up and 100 kW down ask for 150 kW less at y = −0.5, and 50 kW more at 0.5.
	reserveKW, lean := LeanOf(300, 100)
	w.Lean = lean
	if got := w.Late(0, reserveKW); !floats.EqualApprox(got, []float64{-150, 0, 50}, 1e-12) {
		t.Errorf("the leaning values are %v", got)
	}
}
