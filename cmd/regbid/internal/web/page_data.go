package web

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/download"
)

// mostLocations of one series are shown apart.
const mostLocations = 6

type dataPage struct {
	Coverage any
	ISOs     []string
	// Fetch is what the chosen building needs.
	Fetch    download.Request
	Jobs     []jobView
	MaxBytes int64
	Options  []optionView
}

func (a *App) dataPage(w http.ResponseWriter, r *http.Request) (any, error) {
	page := dataPage{ISOs: marketdata.ISOs(), Jobs: a.jobsPart(), MaxBytes: a.uploadBytes}
	page.Options = slices.DeleteFunc(optionViews(nil), func(o optionView) bool {
		return slices.Contains([]string{"signal", marketdata.Meter, marketdata.Weather}, o.Name) // The page asks for those first.
	})
	c, err := a.choose(w, r)
	if err != nil {
		return nil, err
	}
	if sc, err := a.scenarios.load(c.Building); err == nil { // It only fills in a form.
		page.Fetch = sc.Download()
	}
	page.Coverage, err = a.coveragePart(w, r)
	return page, err
}

type coveragePart struct {
	Timeline timeline
	IsZoomed bool
	Table    host.BriefTable
	Imports  []coverage.Source
	Warnings []string
}

func (a *App) coveragePart(_ http.ResponseWriter, r *http.Request) (any, error) {
	ctx, db := r.Context(), a.config.Host.Store
	from, to, err := params.Period(r.URL.Query(), params.ZoneOf(""))
	if err != nil {
		return nil, err
	}
	stored, err := coverage.OfStore(ctx, db, coverage.Filter{})
	if err != nil {
		return nil, err
	}
	var all []coverage.Coverage
	for _, series := range stored.All() {
		all = append(all, series.Coverage)
	}
	sources, err := db.ListImports(ctx)
	slices.Reverse(sources)
	return coveragePart{newTimeline(all, from, to), !from.IsZero() || !to.IsZero(), coverage.Table(all, mostLocations), coverage.Sources(sources), a.mixingWarnings(ctx)}, err
}

// importedPart is what became of a file: what it held, or else why it was refused and what to ask.
type importedPart struct {
	importing.Summary
	Table         host.BriefTable
	Asked, Others []optionView
}

type optionView struct {
	importing.Field
	Help   string
	Values []string
}

// importPart answers a refusal with a form, as a question is no failure of the request.
func (a *App) importPart(w http.ResponseWriter, r *http.Request) (any, error) {
	summary, err := a.importUpload(w, r)
	if err == nil {
		var all []coverage.Coverage
		for _, series := range summary.Series {
			all = append(all, series.Coverage)
		}
		return importedPart{Summary: summary, Table: coverage.Table(all, mostLocations)}, nil
	}
	part := importedPart{Summary: importing.Summary{File: r.URL.Query().Get("file"), Status: importing.Failed, Error: err.Error()}}
	asks, given := asProblem(err).Asks, importOptions(r)
	for _, option := range optionViews(given) {
		if slices.Contains(asks, option.Name) || given.Has(option.Name) {
			part.Asked = append(part.Asked, option)
		} else {
			part.Others = append(part.Others, option)
		}
	}
	return part, nil
}

func optionViews(given url.Values) (options []optionView) {
	for _, field := range importing.Fields() {
		option := optionView{field, strings.ReplaceAll(field.Usage, "`", ""), given[field.Name]}
		if field.Type == importing.List || len(option.Values) == 0 {
			option.Values = append(option.Values, "")
		}
		if field.Name == "time-column" && len(option.Values) == 1 {
			option.Values = append(option.Values, "") // for a date and a time of day
		}
		options = append(options, option)
	}
	return options
}
