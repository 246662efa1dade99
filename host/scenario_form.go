package host

import (
	"context"

	"github.com/regbid/regbid/host/internal/report"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
)

// ConfinedText is a scenario from a source that is not trusted. It may name no program, and no file outside Folder.
type ConfinedText struct {
	// Name stands for the text in messages and runs.
	Name, Folder, Text string
}

// Parse refuses a text that breaks those bounds, before it reads any file or starts any plugin.
func (t ConfinedText) Parse() (Scenario, error) {
	parsed, err := scenario.ParseConfined(t.Name, t.Folder, t.Text)
	return Scenario{parsed}, err
}

type (
	// ScenarioForm is a scenario as fields, made from its plugins' settings. Its layout may change between releases.
	ScenarioForm = scenario.Form
	// ScenarioEdit is what a user typed into one of those fields.
	ScenarioEdit = scenario.Edit
)

// ScenarioForm makes some edits to a text, keeping its comments, and checks the result as far as it can without assessing a bid.
func (s *Session) ScenarioForm(ctx context.Context, text ConfinedText, edits ...ScenarioEdit) (*ScenarioForm, error) {
	entries, err := s.services.Plugins.List(ctx)
	if err != nil {
		return nil, err
	}
	plugins := make([]sdk.Component, len(entries))
	for i, entry := range entries {
		plugins[i] = entry.Component
	}
	for _, edit := range edits {
		if text.Text, err = scenario.Edited(text.Name, text.Text, plugins, edit); err != nil {
			return nil, err
		}
	}
	sc, problem := text.Parse()
	if problem == nil {
		_, problem = s.openStudySet(ctx, sc.parsed)
	}
	return scenario.NewForm(text.Name, text.Text, plugins, problem), ctx.Err()
}

// PageAssets returns the style sheet and the script of a report, for pages that are to look and sort alike.
// They may change between releases.
func PageAssets() (css, js string) { return report.Assets() }
