package web

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

// Building names a scenario in one of three ways. With none it is the default example.
type Building struct {
	Scenario string `json:"scenario,omitempty" doc:"A scenario's TOML text. It may name no program, and no file outside the served folder."`
	File     string `json:"scenario_file,omitempty" doc:"The name of a scenario in the served folder, such as hq.toml."`
	Example  string `json:"example,omitempty" doc:"The name of a built-in scenario."`
}

// ScenarioFile is a scenario in the served folder.
type ScenarioFile struct {
	Name     string `json:"name"`
	Text     string `json:"scenario"`
	Version  string `json:"version" doc:"Changes with the text. Give it back to replace the file."`
	modified time.Time
}

// scenarioFolder reads and writes only scenarios that lie directly in the folder.
type scenarioFolder struct {
	root   *os.Root
	saving sync.Mutex
}

func (f *scenarioFolder) confined(name, text string) host.ConfinedText {
	return host.ConfinedText{Name: name, Folder: f.root.Name(), Text: text}
}

func (f *scenarioFolder) load(b Building) (host.Scenario, error) {
	switch {
	case b.Scenario != "" && b.File+b.Example != "" || b.File != "" && b.Example != "":
		return host.Scenario{}, errors.New("give only one of scenario, scenario_file and example")
	case b.Scenario != "":
		return f.confined("the request's scenario", strings.TrimPrefix(b.Scenario, "\ufeff")).Parse()
	case b.File == "":
		return host.LoadExample(cmp.Or(b.Example, host.ExampleNames()[0]))
	}
	file, err := f.read(b.File)
	if err != nil {
		return host.Scenario{}, err
	}
	return f.confined(file.Name, file.Text).Parse()
}

func checkFileName(name string) error {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(" -_.()+,", r)
	}
	if len(name) > 100 || !strings.HasSuffix(name, ".toml") || name[0] == '.' || strings.ContainsFunc(name, odd) || !filepath.IsLocal(name) {
		return fmt.Errorf("%q is not a scenario's name: use letters, digits, - and _, no folder, and end it in .toml, as in hq.toml", name)
	}
	return nil
}

func (f *scenarioFolder) read(name string) (ScenarioFile, error) {
	const maxScenarioBytes = 1 << 20
	if err := checkFileName(name); err != nil {
		return ScenarioFile{}, err
	}
	info, err := f.root.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return ScenarioFile{}, refuse(http.StatusNotFound, "the served folder has no scenario %s", name)
	} else if err != nil || !info.Mode().IsRegular() || info.Size() > maxScenarioBytes {
		return ScenarioFile{}, fmt.Errorf("%s is not a file of up to 1 MiB within the served folder", name)
	}
	content, err := f.root.ReadFile(name)
	if err != nil {
		return ScenarioFile{}, err
	}
	text, err := marketdata.DecodeText(content)
	if err != nil || !strings.Contains(text, "appliance") { // Another program's settings are not for the app to show or replace.
		return ScenarioFile{}, fmt.Errorf("%s is not a scenario, as it has no [[appliance]] table", name)
	}
	return ScenarioFile{name, text, fmt.Sprintf("%.8x", sha256.Sum256(content)), info.ModTime()}, nil
}

// list returns the scenarios, the latest first.
func (f *scenarioFolder) list() ([]ScenarioFile, error) {
	entries, err := fs.ReadDir(f.root.FS(), ".")
	files := []ScenarioFile{}
	for _, entry := range entries {
		if file, err := f.read(entry.Name()); err == nil {
			files = append(files, file)
		}
	}
	slices.SortStableFunc(files, func(a, b ScenarioFile) int { return b.modified.Compare(a.modified) })
	return files, err
}

// save writes a file whole or not at all. It replaces only the version that the writer has seen.
func (f *scenarioFolder) save(name, text, version string) (ScenarioFile, error) {
	if err := checkFileName(name); err != nil {
		return ScenarioFile{}, err
	}
	if _, err := f.confined(name, text).Parse(); err != nil {
		return ScenarioFile{}, err
	}
	f.saving.Lock()
	defer f.saving.Unlock()
	mode := fs.FileMode(0o666)
	if info, err := f.root.Lstat(name); err == nil {
		switch old, err := f.read(name); {
		case err != nil || !info.Mode().IsRegular():
			return ScenarioFile{}, refuse(http.StatusConflict, "%s is a link, or not a scenario, so it is left as it is; give another name", name)
		case version == "":
			return ScenarioFile{}, refuse(http.StatusConflict, "%s exists already, so it is left as it is; give another name, or open that one", name)
		case version != old.Version:
			return ScenarioFile{}, refuse(http.StatusConflict, "%s has changed since it was opened, so it is left as it is; give another name, or open it again", name)
		}
		mode = info.Mode().Perm()
	}
	temporary := ".regbid-" + rand.Text() + ".tmp"
	file, err := f.root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		defer f.root.Remove(temporary)
		_, err = io.WriteString(file, text)
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if err == nil {
		err = f.root.Rename(temporary, name)
	}
	if err != nil {
		return ScenarioFile{}, fmt.Errorf("cannot write %s in the served folder: %w", name, err)
	}
	return f.read(name)
}
