package signal

// Window is an hour of a path of the signal, with what came before it.
type Window struct {
	// Values and States, the planning chain's, are the whole path's. States may be nil where no price is set.
	Values       []float64
	States       []int
	First, Steps int
	// Lean is that of the bid which follows it.
	Lean Lean
}

// Now returns the hour's values.
func (w Window) Now() []float64 { return w.Values[w.First:][:w.Steps] }

// Asked returns what they ask of the bid, in units of its reserve.
func (w Window) Asked() []float64 { return w.Lean.Asked(w.Now()) }

// Late returns what the hour asks as it is seen some steps late, times a scale. A step that sees two values
// gets their mean over its time. Before the path began, it is taken to have stood still.
func (w Window) Late(delaySteps, scale float64) []float64 {
	late, whole := make([]float64, w.Steps), int(delaySteps)
	older, from := delaySteps-float64(whole), max(w.First-whole-1, 0)
	asked := w.Lean.Asked(w.Values[from : w.First+w.Steps])
	for step := range late {
		at := w.First - from + step - whole
		late[step] = scale * ((1-older)*asked[max(at, 0)] + older*asked[max(at-1, 0)])
	}
	return late
}

// LateStates returns the hour's states as they are seen some steps late. The caller must not change them.
func (w Window) LateStates(delaySteps int) []int {
	if w.First >= delaySteps {
		return w.States[w.First-delaySteps:][:w.Steps]
	}
	late := make([]int, w.Steps)
	for step := range late {
		late[step] = w.States[max(w.First+step-delaySteps, 0)]
	}
	return late
}
