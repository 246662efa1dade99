package web

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"

	"github.com/regbid/regbid/host"
)

//go:embed templates assets
var files embed.FS

// screen is a page of the app. Its name is that of its template, and of its script if it has one.
type screen struct {
	route, name, title string
	// tab is the address of the link that is marked as current.
	tab       string
	hasScript bool
	content   func(http.ResponseWriter, *http.Request) (any, error)
}

func (a *App) screens() []screen {
	return []screen{
		{"/{$}", "start", "Start", "/", true, a.startPage},
		{"/data", "data", "Data", "/data", true, a.dataPage},
		{"/building", "building", "Building", "/building", true, a.buildingPage},
		{"/day", "day", "Day's bids", "/day", true, a.dayPage},
		{"/ranking", "ranking", "Ranking", "/ranking", true, a.rankingPage},
		{"/backtest", "backtest", "Backtest", "/backtest", true, a.backtestPage},
		{"/runs", "runs", "Runs", "/runs", false, a.runsPage},
		{"/runs/{run}", "run", "Run", "/runs", false, a.runPage},
		{"/compare", "compare", "Two runs", "/runs", false, a.comparePage},
	}
}

func (a *App) addPages(mux *http.ServeMux) (err error) {
	if a.templates, err = template.New("").Funcs(templateFuncs()).ParseFS(files, "templates/*.html"); err != nil {
		return err
	}
	for _, s := range a.screens() {
		mux.Handle("GET "+s.route, a.page(s))
	}
	// A part is HTML that a page's script puts in place.
	mux.Handle("GET /part/coverage", a.part("coverage", a.coveragePart))
	mux.Handle("GET /part/jobs", a.part("jobs", func(http.ResponseWriter, *http.Request) (any, error) { return a.jobsPart(), nil }))
	mux.Handle("POST /part/import", a.part("imported", a.importPart))
	mux.Handle("POST /part/form", a.part("form", a.formPart))
	mux.Handle("POST /part/rank", a.part("ranked", a.rankPart))
	mux.Handle("GET /assets/{name}", handler(serveAsset))
	return nil
}

func (a *App) page(s screen) handler {
	type link struct{ Address, Title string }
	var tabs []link
	for _, other := range a.screens() {
		if strings.TrimSuffix(other.route, "{$}") == other.tab {
			tabs = append(tabs, link{other.tab, other.title})
		}
	}
	return func(w http.ResponseWriter, r *http.Request) error {
		name, script, status := s.name, "common", http.StatusOK
		content, err := s.content(w, r)
		if err != nil {
			name, content, status = "failure", err.Error(), asProblem(err).Status
		} else if s.hasScript {
			script = s.name
		}
		var main bytes.Buffer
		if err := a.templates.ExecuteTemplate(&main, name, content); err != nil {
			return refuse(http.StatusInternalServerError, "%v", err)
		}
		return a.render(w, status, "layout", map[string]any{
			"Title": strings.TrimSpace(s.title + " " + r.PathValue("run")), "Tabs": tabs, "Tab": s.tab, "Script": script, "Main": template.HTML(main.String()),
		})
	}
}

func (a *App) part(name string, content func(http.ResponseWriter, *http.Request) (any, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		data, err := content(w, r)
		if err != nil {
			return err
		}
		return a.render(w, http.StatusOK, name, data)
	}
}

func (a *App) render(w http.ResponseWriter, status int, name string, data any) error {
	var page bytes.Buffer
	if err := a.templates.ExecuteTemplate(&page, name, data); err != nil {
		return refuse(http.StatusInternalServerError, "%v", err)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // The client has gone.
	return nil
}

func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("the request cannot be read, so reload the page: %w", err)
	}
	return nil
}

func serveAsset(w http.ResponseWriter, r *http.Request) error {
	css, js := host.PageAssets()
	name := r.PathValue("name")
	content, isReports := map[string]string{"report.css": css, "report.js": js}[name]
	if !isReports {
		own, err := files.ReadFile("assets/" + name)
		if err != nil {
			return refuse(http.StatusNotFound, "the app has no file %q", name)
		}
		content = string(own)
	}
	// Windows' own list of types may be wrong about scripts.
	mediaType := map[string]string{".css": "text/css", ".js": "text/javascript"}[path.Ext(name)]
	w.Header().Set("Content-Type", mime.FormatMediaType(mediaType, map[string]string{"charset": "utf-8"}))
	_, _ = io.WriteString(w, content) // The client has gone.
	return nil
}
