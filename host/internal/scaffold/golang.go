package scaffold

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
)

const modulePath = "github.com/regbid/regbid"

func (p *plugin) addGo(dir, checkout string) error {
	p.Source, p.Program, p.Module = "main.go", p.Name, "regbid-plugin-"+p.Name
	if runtime.GOOS == "windows" {
		p.Program += ".exe"
	}
	if checkout == "" {
		checkout = findCheckout(dir)
	}
	if checkout == "" {
		p.useRelease()
	} else if err := p.useCheckout(checkout); err != nil {
		return err
	}
	p.Steps = append(p.Steps, "go test", "go build -o "+p.Program)
	p.files[".gitignore"] = []byte("/" + p.Program + "\n*.db*\n")
	return p.render(map[string]string{"main.go": "go/" + string(p.Kind), "main_test.go": "go/test", "go.mod": "go/mod"})
}

// useCheckout copies the checkout's requirements and sums, so that the module
// builds at once, from what building regbid has downloaded.
func (p *plugin) useCheckout(checkout string) error {
	checkout, err := filepath.Abs(checkout)
	if err != nil {
		return err
	}
	requirements, isCheckout := readRequirements(checkout)
	if !isCheckout {
		return fmt.Errorf("%s is not a checkout of regbid; name the folder that holds its go.mod", checkout)
	}
	p.Checkout, p.Requirements, p.Version = filepath.ToSlash(checkout), requirements, "v0.0.0"
	p.Notes = append(p.Notes, "It builds against the checkout in "+checkout+".")
	p.files["go.sum"], err = os.ReadFile(filepath.Join(checkout, "go.sum"))
	return err
}

func (p *plugin) useRelease() {
	p.Requirements, p.Version = "\ngo 1.26.0\n", "v0.0.0"
	if info, ok := debug.ReadBuildInfo(); ok && regexp.MustCompile(`^v\d+\.\d+\.\d+$`).MatchString(info.Main.Version) {
		p.Version = info.Main.Version
	} else {
		p.Notes = append(p.Notes, "This regbid is not a release, so the plugin must build against a checkout of its source. "+
			"None was found: give its path in the first command, or use --checkout next time.")
		p.Steps = append(p.Steps, "go mod edit -replace "+modulePath+"=PATH/TO/regbid")
	}
	p.Steps = append(p.Steps, "go mod tidy")
}

// readRequirements returns what follows the module line in a checkout's go.mod.
func readRequirements(dir string) (requirements string, isCheckout bool) {
	text, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	at := regexp.MustCompile(`(?m)^module ` + regexp.QuoteMeta(modulePath) + `\r?\n`).FindIndex(text)
	if at == nil {
		return "", false
	}
	return string(text[at[1]:]), true
}

// findCheckout looks above the plugin, the working directory, this program and its source.
func findCheckout(pluginDir string) string {
	working, _ := os.Getwd()
	executable, _ := os.Executable()
	_, source, _, _ := runtime.Caller(0)
	for _, dir := range []string{pluginDir, working, executable, filepath.FromSlash(source)} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if _, isCheckout := readRequirements(dir); isCheckout {
				return dir
			}
		}
	}
	return ""
}
