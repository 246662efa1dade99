package client

import (
	"fmt"
	"strings"
	"sync"
)

// workingComponents counts each component's unanswered calls. When a program dies,
// any call may be the first to fail, so its error names all that could be the cause.
type workingComponents struct {
	mu     sync.Mutex
	calls  map[uint32]int
	frozen bool
}

// begin counts a call until the function that it returns is called.
func (w *workingComponents) begin(component uint32) (end func()) {
	w.add(component, 1)
	return func() { w.add(component, -1) }
}

func (w *workingComponents) add(component uint32, calls int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.calls == nil {
		w.calls = map[uint32]int{}
	}
	if !w.frozen {
		w.calls[component] += calls
	}
}

// freeze keeps the counts as they are at the program's death.
func (w *workingComponents) freeze() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.frozen = true
}

func (w *workingComponents) has(component uint32) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.frozen && w.calls[component] > 0
}

// withSuspects adds to the error of a dead program which of its other components were at work when it died.
func (o *object) withSuspects(err error) error {
	var others []string
	for i, c := range o.components {
		if uint32(i) != o.of && o.atWork.has(uint32(i)) {
			others = append(others, fmt.Sprintf("the %s plugin %q", c.Kind(), c.Name))
		}
	}
	if others == nil {
		return err
	}
	return fmt.Errorf("%w; the cause may be %s, at work in the same program", err, strings.Join(others, " or "))
}
