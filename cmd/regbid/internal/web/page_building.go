package web

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

type buildingPage struct {
	Choice          choice
	Meters, Weather []string
	// File has no Version until it is saved.
	File  ScenarioFile
	Draft *host.Draft
	Form  formView
}

func (a *App) buildingPage(w http.ResponseWriter, r *http.Request) (_ any, err error) {
	ctx, db, query := r.Context(), a.config.Host.Store, r.URL.Query()
	var page buildingPage
	if page.Choice, err = a.choose(w, r); err != nil {
		return nil, err
	}
	if page.Meters, err = db.ReadingNames(ctx, marketdata.Meter); err != nil {
		return nil, err
	}
	if page.Weather, err = db.ReadingNames(ctx, marketdata.Weather); err != nil {
		return nil, err
	}
	if example := cmp.Or(query.Get("example"), page.Choice.Example); example != "" {
		if page.Draft, err = host.DraftScenario(ctx, db, example, query.Get("meter"), query.Get("weather")); err != nil {
			return nil, err
		}
		page.Choice.Building, page.File = Building{Example: example}, ScenarioFile{Name: "my-" + example + ".toml", Text: page.Draft.Text}
		for i := 2; slices.Contains(page.Choice.Files, page.File.Name); i++ {
			page.File.Name = fmt.Sprintf("my-%s-%d.toml", example, i)
		}
	} else if page.File, err = a.scenarios.read(page.Choice.File); err != nil {
		return nil, err
	}
	form, err := a.scenarioForm(ctx, page.File.Name, page.File.Text)
	if err != nil {
		return nil, err
	}
	page.Form = formViewOf(form)
	return page, nil
}

func (a *App) formPart(w http.ResponseWriter, r *http.Request) (any, error) {
	const mostEdits = 100
	var request struct {
		Name, Text string
		Edits      []host.ScenarioEdit
	}
	if err := readJSON(w, r, &request); err != nil {
		return nil, err
	}
	if len(request.Edits) > mostEdits {
		return nil, fmt.Errorf("%d edits are past the limit of %d at a time", len(request.Edits), mostEdits)
	}
	form, err := a.scenarioForm(r.Context(), request.Name, request.Text, request.Edits...)
	if err != nil {
		return nil, err
	}
	return formViewOf(form), nil
}

type formView struct {
	*host.ScenarioForm
	OfClasses, Others []sectionView
}

type sectionView struct {
	ID, Address, Title, Summary string
	// Given lists what the file sets, for when the section is folded.
	Given             string
	IsClass, HasFault bool
	Fields            []fieldView
}

type fieldView struct {
	ID, Address, Name, Unit, Value string
	// Blank says what leaving it empty means.
	Blank, Help, Problem, Warning string
	Choices                       []string
	IsNumber                      bool
}

func formViewOf(form *host.ScenarioForm) formView {
	view, idOf := formView{ScenarioForm: form}, strings.NewReplacer("/", "-", "#", "-", " ", "_").Replace
	for _, section := range form.Sections {
		s := sectionView{ID: "table" + idOf(section.Address), Address: section.Address, Title: section.Title, Summary: section.Summary, IsClass: section.IsClass}
		var given []string
		for _, field := range section.Fields {
			f := describeSetting(field.Setting)
			f.ID, f.Address, f.Value, f.Problem, f.Warning = "key"+idOf(field.Address), field.Address, field.Value, field.Problem, field.Warning
			if len(f.Choices) > 0 && f.Value != "" && !slices.Contains(f.Choices, f.Value) {
				f.Choices = append(slices.Clone(f.Choices), f.Value)
			}
			if f.Value != "" {
				given = append(given, strings.TrimSpace(fmt.Sprintf("%s %.40s %s", f.Name, f.Value, f.Unit)))
			}
			s.Fields, s.HasFault = append(s.Fields, f), s.HasFault || f.Problem+f.Warning != ""
		}
		s.Given = cmp.Or(strings.Join(given, " · "), "nothing set")
		if strings.HasPrefix(s.Address, "/appliance#") {
			view.OfClasses = append(view.OfClasses, s)
		} else {
			view.Others = append(view.Others, s)
		}
	}
	return view
}

func describeSetting(setting sdk.Setting) fieldView {
	f := fieldView{Name: setting.Name, Unit: setting.Unit, Choices: setting.Choices, IsNumber: setting.Type == sdk.Number || setting.Type == sdk.Integer}
	help := []string{sentence(setting.Help)}
	switch {
	case setting.Type == sdk.Boolean:
		f.Choices = []string{"true", "false"}
	case setting.Type == sdk.Table:
		help = append(help, "A file in the served folder, or rows as [["+strings.Join(setting.Columns, ", ")+"], …].")
	case f.IsNumber && setting.Max < 1e5: // A limit that no one meets is noise.
		help = append(help, sentence(setting.Range()))
	}
	switch f.Help = strings.TrimSpace(strings.Join(help, " ")); {
	case setting.Default != nil:
		f.Blank = fmt.Sprint(setting.Default, " by default")
	case setting.Optional:
		f.Blank = "not set"
	case setting.Example != nil && setting.Type != sdk.Table:
		f.Blank = fmt.Sprint("required, such as ", setting.Example)
	default:
		f.Blank = "required"
	}
	return f
}
