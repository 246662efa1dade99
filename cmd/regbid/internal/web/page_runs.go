package web

import (
	"bytes"
	"cmp"
	"errors"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

type startPage struct {
	Choice      choice
	Imports     []coverage.Source
	IsGenerated bool
	// From and To are the period of the generated data on offer, which ends with today so that tomorrow has bids.
	From, To string
	Runs     runsPage
	Jobs     []jobView
}

func (a *App) startPage(w http.ResponseWriter, r *http.Request) (_ any, err error) {
	today := time.Now().In(params.ZoneOf("pjm"))
	page := startPage{From: today.AddDate(0, 0, -30).Format(time.DateOnly), To: today.AddDate(0, 0, 1).Format(time.DateOnly), Jobs: a.jobsPart()}
	if page.Choice, err = a.choose(w, r); err != nil {
		return nil, err
	}
	sources, err := a.config.Host.Store.ListImports(r.Context())
	if err != nil {
		return nil, err
	}
	page.Imports, page.IsGenerated = coverage.Sources(sources), slices.ContainsFunc(sources, func(s store.Source) bool { return s.Generated })
	page.Runs, err = a.latestRuns(r, 5)
	return page, err
}

type runsPage struct {
	Runs  []results.Listed
	Kind  string
	Kinds []string
	// Before leads to the earlier runs, if there are any.
	Before int64
}

func (a *App) runsPage(_ http.ResponseWriter, r *http.Request) (any, error) {
	return a.latestRuns(r, 100)
}

func (a *App) latestRuns(r *http.Request, most int) (runsPage, error) {
	all, err := results.List(r.Context(), a.config.Host.Store)
	page := runsPage{Kind: r.URL.Query().Get("kind")}
	before, _ := strconv.ParseInt(r.URL.Query().Get("before"), 10, 64) // Without it the latest are shown.
	for _, run := range slices.Backward(all) {
		if !slices.Contains(page.Kinds, run.Kind) {
			page.Kinds = append(page.Kinds, run.Kind)
		}
		switch {
		case run.Kind != cmp.Or(page.Kind, run.Kind) || before > 0 && run.Run >= before:
		case len(page.Runs) < most:
			page.Runs = append(page.Runs, run)
		default:
			page.Before = page.Runs[most-1].Run
		}
	}
	slices.Sort(page.Kinds)
	return page, err
}

type runPage struct {
	Run store.Run
	// Report is what the run's own page shows.
	Report template.HTML
}

func (a *App) runPage(_ http.ResponseWriter, r *http.Request) (any, error) {
	run, err := a.storedRun(r.Context(), r.PathValue("run"))
	if err != nil {
		return nil, err
	}
	report, err := host.Report(r.Context(), a.config.Host.Store, run)
	if err != nil {
		return nil, err
	}
	// The report has escaped all of its text, so these tags are its own.
	_, report, _ = bytes.Cut(report, []byte("<main>"))
	report, _, found := bytes.Cut(report, []byte("</main>"))
	if !found {
		return nil, refuse(http.StatusInternalServerError, "the report of run %d has no main part", run.ID)
	}
	return runPage{run, template.HTML(report)}, nil
}

type comparePage struct {
	Sides [2]host.Brief
	Diff  host.Brief
}

func (a *App) comparePage(_ http.ResponseWriter, r *http.Request) (any, error) {
	ids := r.URL.Query()["run"]
	if len(ids) != 2 {
		return nil, errors.New("tick just two runs to compare")
	}
	slices.SortFunc(ids, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	runs, diff, err := a.compare(r.Context(), ids[0], ids[1])
	if err != nil {
		return nil, err
	}
	page := comparePage{Diff: diff.Brief(true)}
	for i, run := range runs {
		result, err := results.Load(r.Context(), a.config.Host.Store, run)
		if err != nil {
			return nil, err
		}
		page.Sides[i] = result.Brief(false)
	}
	return page, nil
}
