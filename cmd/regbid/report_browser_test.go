package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// browser is a tab of headless Chromium that notes console messages, and requests for anything but the page.
type browser struct {
	ctx context.Context

	mu       sync.Mutex
	problems []string
}

func newBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil && requireAll() {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("chromium is not on PATH, so the pages are not tried in a browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1100, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := &browser{ctx: ctx}
	if err := chromedp.Listen(ctx, b.note); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch event := event.(type) {
	case *log.EventEntryAdded:
		b.problems = append(b.problems, event.Entry.Text)
	case *runtime.EventExceptionThrown, *runtime.EventConsoleAPICalled:
		b.problems = append(b.problems, fmt.Sprintf("%T", event))
	case *network.EventRequestWillBeSent:
		if address := event.Request.URL; !strings.HasSuffix(address, "/page.html") && !strings.HasPrefix(address, "data:") {
			b.problems = append(b.problems, "a request for "+address)
		}
	}
}

func (b *browser) do(t *testing.T, steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

func inPage[T any](t *testing.T, b *browser, expression string) T {
	t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func (b *browser) open(t *testing.T, page []byte) {
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, page, 0o666); err != nil {
		t.Fatal(err)
	}
	b.do(t, chromedp.Navigate((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()))
	t.Cleanup(func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, problem := range b.problems {
			t.Error("the browser reports " + problem)
		}
		b.problems = nil
	})
}

const markupName = `<script>console.error(1)</script><img src=x.png>"'&amp;`

// pageWithMarkup reports the last run, with markup for every name that a user or a plugin chooses.
func (r reporter) pageWithMarkup() []byte {
	db, err := store.Open(r.store())
	if err != nil {
		r.Fatal(err)
	}
	defer db.Close()
	runs, err := db.ListRuns(r.Context())
	if err != nil {
		r.Fatal(err)
	}
	run, err := db.Run(r.Context(), runs[len(runs)-1].ID)
	if err != nil {
		r.Fatal(err)
	}
	inJSON := strings.ReplaceAll(markupName, `"`, `\"`)
	run.Result = []byte(strings.NewReplacer("tdmc", inJSON, "GENERATED", inJSON, "pjm/generated", inJSON, "exceeds", inJSON).Replace(string(run.Result)))
	run.ScenarioName, run.Scenario = markupName, "</pre>"+markupName
	page, err := host.Report(r.Context(), db, run)
	if err != nil {
		r.Fatal(err)
	}
	return page
}

func TestReportsInABrowser(t *testing.T) {
	t.Parallel()
	b, r := newBrowser(t), reporter{t, t.TempDir()}
	scenario := r.scenario(reportMarket + reportBids)
	r.run("generate --from 2025-06-01 --to 2025-06-04")
	for _, command := range []string{
		"rank --hour 2025-06-02T17:00",
		"evaluate --energy-kw 25 --reserve-kw 15 --hour 2025-06-02T17:00",
		"calibrate",
		"rank --day 2025-06-04",
		"backtest --from 2025-06-01 --to 2025-06-05",
	} {
		r.run(command, "-s", scenario)
		page := r.pageWithMarkup()
		t.Run(command, func(t *testing.T) {
			b.open(t, page)
			b.checkLayout(t)
			b.checkHover(t)
			if strings.HasPrefix(command, "rank --hour") {
				b.checkSorting(t)
				b.checkWithoutScripts(t)
			}
		})
	}
}

func (b *browser) checkLayout(t *testing.T) {
	if text := inPage[string](t, b, "document.body.innerText"); strings.Count(text, markupName) < 3 || !strings.Contains(text, "Generated data.") {
		t.Errorf("the names or the mark of generated data are not shown as text:\n%s", text)
	}
	for _, claim := range []string{
		`document.scripts.length == 1 && document.images.length == 0`,
		`getComputedStyle(document.querySelector("main")).display == "grid"`,
		`document.body.innerText.startsWith(document.querySelector("h1").innerText)`,
		`document.querySelector("main").lastElementChild.id == "assumptions"`,
		`[document.documentElement, ...document.querySelectorAll(".scroll")].every(e => e.scrollWidth <= e.clientWidth)`,
	} {
		if !inPage[bool](t, b, claim) {
			t.Errorf("it is not so that %s", claim)
		}
	}
	cut := inPage[[]string](t, b, `[...document.querySelectorAll("svg text")].filter(text => {
		const a = text.getBoundingClientRect(), b = text.closest("svg").getBoundingClientRect();
		return a.width && !text.textContent.includes("script") && (a.left < b.left-1 || a.right > b.right+1 || a.top < b.top-1 || a.bottom > b.bottom+1);
	}).map(text => text.textContent)`)
	if len(cut) > 0 {
		t.Errorf("these labels are cut off: %q", cut)
	}
}

// checkHover points at the topmost mark of each chart.
func (b *browser) checkHover(t *testing.T) {
	for i := range inPage[int](t, b, `document.querySelectorAll("svg").length`) {
		mark := inPage[struct {
			X, Y float64
			Tip  string
		}](t, b, fmt.Sprintf(`{
			const title = [...document.querySelectorAll("svg")[%d].querySelectorAll("title")].pop();
			title.parentNode.scrollIntoView({block: "center"});
			const box = title.parentNode.getBoundingClientRect();
			({X: box.x + box.width/2, Y: box.y + box.height/2, Tip: title.textContent});
		}`, i))
		b.do(t, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, mark.X, mark.Y))
		if shown := inPage[string](t, b, `tip.hidden ? "" : tip.textContent`); shown != mark.Tip || !strings.ContainsAny(shown, "0123456789") {
			t.Errorf("chart %d shows %q on hover, want %q", i+1, shown, mark.Tip)
		}
	}
}

func (b *browser) checkSorting(t *testing.T) {
	column := func(n int) []string {
		b.do(t, chromedp.Click(chromedp.CSS(fmt.Sprintf(".sortable th:nth-child(%d) button", n))))
		return inPage[[]string](t, b, fmt.Sprintf(`[...document.querySelectorAll(".sortable td:nth-child(%d)")].map(cell => cell.textContent)`, n))
	}
	rising := []string{"0", "5", "5", "5", "15", "15", "15"}
	if got := column(3); !slices.Equal(got, rising) {
		t.Errorf("one click sorts reserve as %q", got)
	}
	slices.Reverse(rising)
	if got := column(3); !slices.Equal(got, rising) {
		t.Errorf("two clicks sort reserve as %q", got)
	}
	for range 2 {
		if got := column(4); got[len(got)-1] != "–" {
			t.Errorf("the net benefit that is not known must stay last, but the order is %q", got)
		}
	}
}

func (b *browser) checkWithoutScripts(t *testing.T) {
	disable := func(off bool) {
		if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: off}); err != nil {
			t.Fatal(err)
		}
	}
	disable(true)
	defer disable(false)
	b.do(t, chromedp.Reload())
	if !inPage[bool](t, b, `!document.getElementById("tip") && [...document.querySelectorAll("svg")].every(s => s.clientHeight > 100 && s.querySelector("title"))`) {
		t.Error("without scripts, the charts or their tips are missing")
	}
}
