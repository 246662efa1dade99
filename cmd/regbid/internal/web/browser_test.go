package web

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/regbid/regbid/host"
)

func TestFromRealFilesToABacktestInABrowser(t *testing.T) {
	data := realDataDir(t)
	b := newBrowser(t)
	b.sees("h1", "no data yet")
	b.until(`location.search == ""`)
	b.look("start-empty")
	b.addRealFiles(data)
	b.editBuilding()
	b.movePrices()
	b.seeDay()
	b.backtest()
	b.compareRuns()
}

func (b *browser) addRealFiles(data string) {
	b.enter("nav a[href='/data']")
	b.upload("", filepath.Join(data, "pjm/reg_zone_prelim_bill_2020-21.csv"), filepath.Join(data, "pjm/analyst_dom_rt_lmp_2018-22.csv"))
	b.sees(".question", "--iso")
	b.look("data-question")
	b.press(".question [name=iso]", "pjm")
	b.enter(".question button")
	b.sees(".timeline", "pjm rt energy DOM")
	b.upload("signal", filepath.Join(data, "pjm/signal_regd_2020-07.csv"))
	b.sees(".timeline", "signal pjm/regd")
	b.set("#options [name=zone]", "America/Los_Angeles")
	b.upload("meter", filepath.Join(data, "../sites/meter/sdge_espi.xml"))
	b.sees(".timeline", "meter hq")
	b.sees(".upload", "America/Los_Angeles")
	b.set("#options [name=zone]", "")
	b.upload("weather", filepath.Join(data, "../sites/weather/lcd_v1_72219013874_2020.csv"))
	b.sees(".timeline", "weather")
	// The signal has 16, 17 and 22 July.
	b.until(`document.querySelector("#coverage").textContent.includes("2020-07-18 00:00 EDT to 2020-07-22 00:00 EDT")`)
	b.look("data")
	b.enter(".timeline a[href*='2020-07-16']")
	b.sees("#coverage", "Show the whole period")
	b.enter("#fetching summary")
	b.enter("#fetch button")
	b.sees(".job", "REGBID_PJM_KEY")
	b.look("data-zoomed")
}

func (b *browser) editBuilding() {
	b.enter("nav a[href='/building']")
	b.press("#key-appliance-1-lag_seconds", "-3\t")
	b.sees("#key-appliance-1-lag_seconds-note", "lag_seconds is -3, but must be")
	b.until(`document.activeElement.dataset.address && document.activeElement.id != "key-appliance-1-lag_seconds"`)
	b.look("building-fault")
	b.press("#key-appliance-1-lag_seconds", "12\t")
	b.sees("#verdict", "can be run")
	b.enter("#table-signal summary")
	b.set("#key-signal-plugin", "bootstrap")
	b.sees("#verdict", "history")
	b.press("#key-signal-history", "pjm/regd\t")
	b.press("#name", "hq.toml\r")
	b.sees("#building", "hq.toml")
	b.look("building")
	saved, _ := os.ReadFile(filepath.Join(b.site.folder, "hq.toml"))
	want := strings.NewReplacer("lag_seconds = 15 ", "lag_seconds = 12 ", `plugin = "regd"`, "plugin = \"bootstrap\"\nhistory = \"pjm/regd\"").Replace(exampleText(b, "office"))
	if string(saved) != want {
		b.Errorf("only two lines should differ from the example:\n%s", saved)
	}
}

func (b *browser) movePrices() {
	seesRankingAt := func(when When) {
		b.Helper()
		when.Unsaved = true
		want := answerOf[host.Ranking](b.site, "POST /api/rank", RankRequest{Building: Building{File: "hq.toml"}, When: when})
		b.sees(".answer", want.Brief(true).Lead)
	}
	b.enter("nav a[href='/ranking']")
	seesRankingAt(When{})
	b.press("[data-for=reserve]", strings.Repeat(kb.ArrowRight, 10))
	seesRankingAt(When{EnergyPrice: new(30.0), ReservePrice: new(50.0)})
	b.press("[data-for=reserve]", kb.Home)
	b.sees(".headline", "sell no reserve")
	b.set("[name=hour]", "2020-07-22T15:00")
	b.enter("#request button")
	seesRankingAt(When{Hour: "2020-07-22T15:00"})
	b.look("ranking")
	if runs := answerOf[Runs](b.site, "GET /api/runs", "").Runs; len(runs) > 0 {
		b.Errorf("moving the prices stored %d runs", len(runs))
	}
	b.enter("[data-bid]:nth-child(2) button")
	b.sees("h1", "100 kW")
	b.sees(".context", "regbid run 1: ")
	b.sees(".context", "22 Jul 2020")
	b.look("bid")
}

func (b *browser) seeDay() {
	b.enter("nav a[href='/day']")
	b.sees(".notice", "too early to forecast tomorrow")
	b.sees("#result", "Bids to enter")
	b.set("[name=day]", "2020-07-23")
	b.enter("#request button")
	b.sees(".headline", "23 July 2020")
	b.look("day")
	download := b.text(`document.querySelector("a[download]").pathname`)
	if table := b.site.expect(http.StatusOK, "GET "+download, "").text; strings.Count(table, "\n2020-07-2") != 24 {
		b.Errorf("the download should have 24 hours:\n%s", table)
	}
}

func (b *browser) backtest() {
	b.enter("nav a[href='/backtest']")
	b.sees("h1", "Backtest")
	b.set("[name=from]", "2020-08-01")
	b.set("[name=to]", "2021-06-01")
	b.set("[name=seeds]", "20") // It must outlast the steps that follow.
	b.enter("#start")
	b.sees(".job", "running")
	b.do(chromedp.Reload())
	b.sees(".job", "running")
	b.enter("#varying summary")
	b.look("backtest-running")
	b.enter("[data-cancel]")
	b.sees(".job", "cancelled")

	b.set("[name=from]", "2020-07-22")
	b.set("[name=to]", "2020-07-24")
	b.enter("#start")
	b.sees("#open-3", "Open run")
	b.set("[data-key]", "appliance.1.discomfort_usd_per_mwh")
	b.press("[data-values]", "5, 50")
	b.enter("#first-day")
	b.sees("#open-4", "Open run")
	b.look("backtest")
	b.enter("#open-3")
	b.sees(".context", "Backtest")
	job := answerOf[Job](b.site, "GET /api/jobs/3", "")
	result := answerOf[host.Backtest](b.site, fmt.Sprint("GET /api/runs/", job.Run), "")
	if result.SettledHours != 48 || result.RecordedHours != 24 {
		b.Errorf("%d hours were settled and %d recorded, want 48 and 24", result.SettledHours, result.RecordedHours)
	}
	b.look("backtest-report")
}

func (b *browser) compareRuns() {
	b.enter("nav a[href='/runs']")
	b.sees("h1", "Stored runs")
	b.press(".runs tr:nth-child(2) input", " ")
	b.press(".runs tr:nth-child(3) input", " ")
	b.look("runs")
	b.enter("form[action] button")
	b.sees("td", "discomfort_usd_per_mwh")
	b.until(`document.querySelectorAll(".side .headline").length == 2`)
	b.look("compare")
}

func TestGeneratedDataAndMarkupInABrowser(t *testing.T) {
	const markup = `<img src=x onerror=console.error(1)></textarea></main>"'&amp;`
	b := newBrowser(t)
	b.enter("#generate button")
	b.sees("#result", "Generated data.")
	b.sees(".context", "Forecast")
	b.look("day-generated")
	b.open("/ranking?hour=" + time.Now().AddDate(0, 0, -3).Format(time.DateOnly) + "T17:00")
	b.sees("#result", "Generated data.")
	b.look("ranking-generated")
	b.enter("#keep")
	b.sees(".context", "regbid run 2: Ranking")

	b.open("/building?building=battery")
	b.set("#new-class", "variable-speed")
	b.enter("#add-class")
	b.sees("#verdict", "is missing")
	b.enter("#table-appliance-2-remove")
	b.sees("#verdict", "can be run")
	b.set("#text", strings.Replace(exampleText(t, "battery"), "power_kw = 250", "power_kw = 300", 1))
	b.until(`document.querySelector("#key-appliance-1-power_kw").value == "300"`)
	b.set("#key-appliance-1-name", markup)
	b.sees("summary", markup)
	b.press("#name", "marked.toml\r")
	b.sees("#building", "marked.toml")
	b.sees("summary", markup)
	b.open("/ranking")
	b.enter("[data-bid] button")
	b.until(fmt.Sprintf(`location.pathname.startsWith("/runs/") && document.querySelector("pre").textContent.includes(%q)`, markup[:40]))
	b.sees("#assumptions", "Assumptions")

	b.open("/data")
	b.text(fmt.Sprintf(`(dataTransfer => (dataTransfer.items.add(new File([%q], %q)), document.dispatchEvent(new DragEvent("drop", {dataTransfer}))))(new DataTransfer)`,
		markup+",b\n1,2\n", markup))
	b.sees(".question", markup)
	b.until("document.images.length == 0")
	b.open("/")
	b.look("start")
	b.open("/data")
	b.text("window.confirm = () => true")
	b.enter("[data-remove]")
	b.sees("#coverage", "Nothing is stored yet")
}
