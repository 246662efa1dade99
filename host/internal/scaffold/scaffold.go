// Package scaffold writes a small working plugin for an author to start from.
package scaffold

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/regbid/regbid/sdk"
)

//go:embed templates
var templates embed.FS

// kinds has one more than the SDK: an appliance class that is dispatched.
var kinds = []sdk.Kind{sdk.KindSignal, sdk.KindUtility, sdk.KindAppliance, "dispatched", sdk.KindSolver}

// Request says what to write.
type Request struct {
	Kind sdk.Kind
	// Dir must be new or empty. The plugin is named after it.
	Dir string
	// Language is "go" or "python".
	Language string
	// Checkout is a copy of regbid's source to build a Go plugin against. If it
	// is empty, one around Dir, the working directory or this program is used.
	Checkout string
}

// Result says what was written.
type Result struct {
	Name string
	// Source is the file to edit, in the request's Dir.
	Source string
	// Steps are the commands that lead from there to a ranking.
	Steps []string
	// Notes say what was assumed, or what the author must see to.
	Notes []string
}

// plugin is what the templates see.
type plugin struct {
	Result
	Kind     sdk.Kind
	Language string
	// Program is the file that a scenario names.
	Program                                 string
	Python                                  string
	Module, Version, Checkout, Requirements string

	files map[string][]byte
}

// Write makes the plugin's folder. It never replaces a file.
func Write(ctx context.Context, request Request) (Result, error) {
	if !slices.Contains(kinds, request.Kind) {
		return Result{}, fmt.Errorf("the kind %q is none of signal, utility, appliance, dispatched and solver", request.Kind)
	}
	dir, err := filepath.Abs(request.Dir)
	if err != nil {
		return Result{}, err
	}
	if items, err := os.ReadDir(dir); len(items) > 0 || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Result{}, fmt.Errorf("%s exists and is not an empty folder; name a new one", request.Dir)
	}
	p := &plugin{Result: Result{Name: nameOf(dir)}, Kind: request.Kind, Language: request.Language, files: map[string][]byte{}}
	switch request.Language {
	case "go":
		err = p.addGo(dir, request.Checkout)
	case "python":
		err = p.addPython(ctx)
	default:
		err = fmt.Errorf("the language %q is neither go nor python", request.Language)
	}
	if err != nil {
		return Result{}, err
	}
	p.Steps = append(p.Steps, "regbid plugin check "+p.Program, "regbid rank -s scenario.toml --energy-price 40 --reserve-price 30")
	if err := p.render(map[string]string{"scenario.toml": "scenario", "README.md": "readme"}); err != nil {
		return Result{}, err
	}
	return p.Result, p.save(dir)
}

// nameOf keeps what is safe in a component's name, a module path and a command.
func nameOf(dir string) string {
	const longest = 40
	name := regexp.MustCompile(`[^A-Za-z0-9_]+`).ReplaceAllString(filepath.Base(dir), "-")
	if name = strings.Trim(name[:min(len(name), longest)], "-_"); name == "" {
		return "my-plugin"
	}
	return name
}

// render adds files, each from the template of the given name.
func (p *plugin) render(templateOf map[string]string) error {
	for file, name := range templateOf {
		parsed, err := template.ParseFS(templates, "templates/"+name+".tmpl")
		if err != nil {
			return err
		}
		var text bytes.Buffer
		if err := parsed.Execute(&text, p); err != nil {
			return err
		}
		p.files[file] = text.Bytes()
	}
	return nil
}

func (p *plugin) save(dir string) error {
	for name, text := range p.files {
		path, mode := filepath.Join(dir, name), fs.FileMode(0o666)
		if name == p.Program {
			mode = 0o777
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, text, mode); err != nil {
			return err
		}
	}
	return nil
}
