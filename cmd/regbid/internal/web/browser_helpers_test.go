package web

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder for a picture of each screen, at a laptop's and a tablet's width")

func skipWithout(t *testing.T, what string) {
	if os.Getenv("REGBID_REQUIRE_ALL") == "1" {
		t.Fatal(what)
	}
	t.Skip(what)
}

func realDataDir(t *testing.T) string {
	dir, _ := filepath.Abs(cmp.Or(os.Getenv("REGBID_TEST_DATA"), "../../../../../shared/data"))
	if _, err := os.Stat(filepath.Join(dir, "expected.csv")); err != nil {
		skipWithout(t, "the real ISO files are not in "+dir+"; set REGBID_TEST_DATA")
	}
	return dir
}

// browser is a tab of headless Chromium. A console message, or a request to anywhere but its site, fails the test.
type browser struct {
	*testing.T
	ctx  context.Context
	site site

	mu       sync.Mutex
	problems []string
}

func newBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		skipWithout(t, "chromium is not on PATH, so the app is not tried in a browser")
	}
	b := &browser{T: t, site: newSite(t)}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	b.ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Listen(b.ctx, b.note); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, problem := range b.problems {
			t.Error("the browser reports " + problem)
		}
	})
	b.open("/?token=" + testToken)
	return b
}

func (b *browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch event := event.(type) {
	case *log.EventEntryAdded:
		b.problems = append(b.problems, event.Entry.Text+" "+event.Entry.URL)
	case *runtime.EventExceptionThrown:
		b.problems = append(b.problems, fmt.Sprintf("%+v", event.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		b.problems = append(b.problems, "a message on the console")
	case *network.EventRequestWillBeSent:
		if address := event.Request.URL; !strings.HasPrefix(address, b.site.address+"/") && !strings.HasPrefix(address, "data:") {
			b.problems = append(b.problems, "a request for "+address)
		}
	}
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, time.Minute)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b *browser) open(path string) { b.do(chromedp.Navigate(b.site.address + path)) }

func (b *browser) text(expression string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.Fatal(err)
	}
	return text
}

// until waits for a claim to hold of a page that has loaded, also across a change of page.
func (b *browser) until(claim string) {
	b.Helper()
	for start := time.Now(); time.Since(start) < 40*time.Second; time.Sleep(20 * time.Millisecond) {
		if holds, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`document.readyState == "complete" && Boolean(`+claim+")")); holds {
			return
		}
	}
	b.Fatalf("it is never so that %s, on this page:\n%s", claim, b.text("document.body.innerText"))
}

func (b *browser) sees(selector, text string) {
	b.Helper()
	b.until(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.innerText.includes(%q))", selector, text))
}

func (b *browser) focus(selector string) {
	b.Helper()
	b.until(fmt.Sprintf("(e => (e.focus(), e.select?.(), document.activeElement == e))(document.querySelector(%q))", selector))
}

// press and enter use only the keyboard.
func (b *browser) press(selector, keys string) {
	b.Helper()
	b.focus(selector)
	b.do(chromedp.KeyEvent(keys))
}

func (b *browser) enter(selector string) { b.Helper(); b.press(selector, "\r") }

func (b *browser) set(selector, value string) {
	b.Helper()
	b.until(fmt.Sprintf("(e => (e.value = %q, e.dispatchEvent(new Event('change', {bubbles: true})), true))(document.querySelector(%q))", value, selector))
}

func (b *browser) upload(kind string, files ...string) {
	b.Helper()
	b.press(fmt.Sprintf("[name=kind][value='%s']", kind), " ")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#files"), files))
}

// look checks a screen at a laptop's and a tablet's width.
func (b *browser) look(name string) {
	b.Helper()
	for _, size := range [][2]int64{{768, 1024}, {1280, 800}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		if b.text("document.documentElement.scrollWidth > document.documentElement.clientWidth") == "true" {
			b.Errorf("%s is wider than %d pixels", name, size[0])
		}
		if *screenshots != "" {
			picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			if err != nil {
				b.Fatal(err)
			}
			writeFile(b, *screenshots, fmt.Sprintf("%s-%d.png", name, size[0]), string(picture))
		}
	}
	unnamed := `[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter(e => !e.labels.length && !e.ariaLabel).map(e => e.outerHTML)`
	if fields := b.text(unnamed); fields != "" {
		b.Errorf("%s has fields with no label: %s", name, fields)
	}
}
