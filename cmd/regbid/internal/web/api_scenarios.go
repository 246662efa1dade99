package web

import (
	"context"
	"errors"

	"github.com/regbid/regbid/host"
)

// Scenarios has the served folder's, the latest first, and the names of the built-in ones.
type Scenarios struct {
	Files    []ScenarioFile `json:"files"`
	Examples []string       `json:"examples"`
}

// SaveRequest replaces a file only if it has the file's version.
type SaveRequest struct {
	Scenario string `json:"scenario"`
	Version  string `json:"version,omitempty"`
}

// InitRequest is `regbid init`, but writes no file.
type InitRequest struct {
	Example string `json:"example"`
	Meter   string `json:"meter,omitempty" doc:"A stored meter to size the example to."`
	Weather string `json:"weather,omitempty"`
}

// Drafted is a scenario to start from.
type Drafted struct {
	Scenario string   `json:"scenario"`
	Sizing   string   `json:"sizing,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

func (a *App) addScenariosAPI(routes api) {
	register(routes, routes.operation("GET /api/scenarios", "List the scenarios", Scenarios{}), func(context.Context, *struct{}) (any, error) {
		files, err := a.scenarios.list()
		return Scenarios{files, host.ExampleNames()}, err
	})
	type named struct {
		Name string `path:"name"`
	}
	register(routes, routes.operation("GET /api/scenarios/{name}", "Give a scenario of the served folder", ScenarioFile{}), func(_ context.Context, in *named) (any, error) {
		return a.scenarios.read(in.Name)
	})
	type saved struct {
		Name string `path:"name"`
		Body SaveRequest
	}
	register(routes, routes.operation("PUT /api/scenarios/{name}", "Check a scenario, and save it in the served folder", ScenarioFile{}),
		func(ctx context.Context, in *saved) (any, error) {
			if err := checkFileName(in.Name); err != nil {
				return nil, err
			}
			if form, err := a.scenarioForm(ctx, in.Name, in.Body.Scenario); err != nil {
				return nil, err
			} else if form.Problem != "" {
				return nil, errors.New(form.Problem)
			}
			return a.scenarios.save(in.Name, in.Body.Scenario, in.Body.Version)
		})
	register(routes, routes.operation("POST /api/init", "Rewrite an example for a site", Drafted{}), func(ctx context.Context, in *body[InitRequest]) (any, error) {
		draft, err := host.DraftScenario(ctx, a.config.Host.Store, in.Body.Example, in.Body.Meter, in.Body.Weather)
		if err != nil {
			return nil, err
		}
		return Drafted{draft.Text, draft.Sizing, draft.Warnings}, nil
	})
}

func (a *App) scenarioForm(ctx context.Context, name, text string, edits ...host.ScenarioEdit) (*host.ScenarioForm, error) {
	release, err := a.answers.take("requests")
	if err != nil {
		return nil, err
	}
	defer release()
	return withSession(a, nil, func(s *host.Session) (*host.ScenarioForm, error) {
		return s.ScenarioForm(ctx, a.scenarios.confined(name, text), edits...)
	})
}
