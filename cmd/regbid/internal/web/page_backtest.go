package web

import (
	"net/http"
	"strings"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/sdk"
)

type backtestPage struct {
	Choice choice
	// From and To are suggested, and Priced says which days have prices.
	From, To, Priced string
	Strategies       []string
	Keys             []keyGroup
	Problem          string
	Jobs             []jobView
}

// keyGroup is the keys of one table that can be varied.
type keyGroup struct {
	Title string
	Keys  []variableKey
}

type variableKey struct{ Path, Name, Unit, Value string }

func (a *App) backtestPage(w http.ResponseWriter, r *http.Request) (any, error) {
	c, err := a.choose(w, r)
	if err != nil {
		return nil, err
	}
	page := backtestPage{Choice: c, Strategies: host.BacktestStrategies(), Jobs: a.jobsPart()}
	sc, err := a.scenarios.load(c.Building)
	if err != nil {
		page.Problem = err.Error()
		return page, nil
	}
	if first, end, found := a.pricedPeriod(r.Context(), sc); found {
		from := end.AddDate(0, 0, -28)
		if from.Before(first) {
			from = first
		}
		page.From, page.To = from.Format(time.DateOnly), end.Format(time.DateOnly)
		page.Priced = first.Format("2 January 2006") + " to " + end.Add(-time.Second).Format("2 January 2006")
	}
	form, err := a.scenarioForm(r.Context(), c.label(), sc.Text())
	if err != nil {
		return nil, err
	}
	page.Problem = form.Problem
	dotted := strings.NewReplacer("/", ".", "#", ".")
	for _, section := range form.Sections {
		group := keyGroup{Title: section.Title}
		for _, field := range section.Fields {
			if field.Type == sdk.Number || field.Type == sdk.Integer {
				group.Keys = append(group.Keys, variableKey{dotted.Replace(field.Address[1:]), field.Name, field.Unit, field.Value})
			}
		}
		if len(group.Keys) > 0 {
			page.Keys = append(page.Keys, group)
		}
	}
	return page, nil
}

type jobView struct {
	Job
	// Brief is a download's.
	Brief host.Brief
}

func (a *App) jobsPart() (views []jobView) {
	const shown = 10
	for i, job := range a.jobs.list() {
		if job.State == running {
			job.Notes = job.Notes[max(len(job.Notes)-1, 0):]
		}
		if i < shown || job.State == running {
			views = append(views, jobView{job, job.brief})
		}
	}
	return views
}
