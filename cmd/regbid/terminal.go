package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// style is the parameter of a terminal's "select graphic rendition" sequence.
type style string

const (
	stylePlain style = ""
	styleBold  style = "1"
	styleFaint style = "2"
	styleGood  style = "1;32"
)

func (s style) apply(text string) string {
	if s == stylePlain {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// styled returns printable text, in the style if w is a terminal that wants colour.
func styled(w io.Writer, s style, text string) string {
	if !usesColour(w) {
		s = stylePlain
	}
	return s.apply(words.Printable(text))
}

func usesColour(w io.Writer) bool {
	if checked, ok := w.(*checkedWriter); ok {
		w = checked.Writer
	}
	file, ok := w.(*os.File)
	return ok && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" &&
		term.IsTerminal(int(file.Fd())) && enableEscapes(file)
}

// progress is a bar on standard error. It shows only on a terminal that wants
// colour, and only once the work has taken long enough to notice.
type progress struct {
	out     io.Writer // nil when there is nothing to show
	label   string
	started time.Time

	mu  sync.Mutex
	bar *progressbar.ProgressBar
}

func newProgress(c *cli.Context, label string) *progress {
	p := &progress{label: words.Printable(label), started: time.Now()}
	if usesColour(c.App.ErrWriter) {
		p.out = c.App.ErrWriter
	}
	return p
}

// update says that done of total steps are done. Any goroutine may call it.
func (p *progress) update(done, total int) {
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

// finish wipes the bar. Call it before printing anything else.
func (p *progress) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
