package terminal

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// Progress is a bar on standard error. It shows only on a terminal that wants
// colour, and only once the work has taken long enough to notice.
type Progress struct {
	out     io.Writer // nil when there is nothing to show
	label   string
	started time.Time

	mu  sync.Mutex
	bar *progressbar.ProgressBar
}

// NewProgress returns a bar for w, which is standard error.
func NewProgress(w io.Writer, label string) *Progress {
	p := &Progress{label: words.Printable(label), started: time.Now()}
	if usesColour(w) {
		p.out = w
	}
	return p
}

// Update says that done of total steps are done. Any goroutine may call it.
func (p *Progress) Update(done, total int) {
	const delay = 200 * time.Millisecond
	if p.out == nil || total <= 0 || time.Since(p.started) < delay {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil || p.bar.IsFinished() {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.label),
			progressbar.OptionThrottle(delay/2), progressbar.OptionClearOnFinish(), progressbar.OptionSetWidth(30))
	}
	if p.bar.GetMax() != total {
		p.bar.ChangeMax(total)
	}
	_ = p.bar.Set(min(done, total)) // Work goes on without its bar.
}

// Finish wipes the bar. Call it before printing anything else.
func (p *Progress) Finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}

// TaskBars shows one progress bar, for whichever task reported last.
type TaskBars struct {
	Out io.Writer

	mu   sync.Mutex
	task string
	bar  *Progress
}

// Update may be called from any goroutine.
func (t *TaskBars) Update(task string, done, total int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if task != t.task {
		t.Finish()
		t.task, t.bar = task, NewProgress(t.Out, task)
	}
	t.bar.Update(done, total)
}

// Finish wipes the bar.
func (t *TaskBars) Finish() {
	if t.bar != nil {
		t.bar.Finish()
	}
}
