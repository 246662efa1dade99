package scaffold

import (
	"bytes"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func write(t *testing.T, request Request) string {
	t.Helper()
	request.Dir = filepath.Join(t.TempDir(), "my model")
	if _, err := Write(t.Context(), request); err != nil {
		t.Fatal(err)
	}
	return request.Dir
}

func runIn(t *testing.T, dir string, command ...string) {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%q: %v\n%s", command, err, output)
	}
}

func TestGoModulesPassTheirTestsOffline(t *testing.T) {
	for _, kind := range kinds {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			dir := write(t, Request{Kind: kind, Language: "go", Checkout: filepath.Join("..", "..", "..")})
			source, _ := os.ReadFile(filepath.Join(dir, "main.go"))
			if formatted, err := format.Source(source); err != nil || !bytes.Equal(source, formatted) {
				t.Errorf("main.go is not formatted: %v", err)
			}
			runIn(t, dir, "go", "test", "-ldflags=-s")
		})
	}
}

// The tests of cmd/regbid run these scripts.
func TestPythonScriptsAreCleanAndTyped(t *testing.T) {
	for _, tool := range []string{"flake8", "mypy"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("REGBID_REQUIRE_ALL") == "1" {
			t.Fatal(err)
		} else if err != nil {
			t.Skipf("this needs %s", tool)
		}
	}
	t.Parallel()
	all := t.TempDir()
	for _, kind := range kinds {
		dir := write(t, Request{Kind: kind, Language: "python"})
		for from, to := range map[string]string{"plugin.py": "a_", "test_plugin.py": "test_"} {
			if err := os.Rename(filepath.Join(dir, from), filepath.Join(all, to+string(kind)+".py")); err != nil {
				t.Fatal(err)
			}
		}
	}
	config, _ := filepath.Abs(filepath.Join("..", "..", "..", "sdk", "python", "mypy.ini"))
	runIn(t, all, "flake8", ".")
	runIn(t, all, "mypy", "--config-file", config, "--exclude", "test_", ".")
}

func TestANameIsSafeInCodeAndCommands(t *testing.T) {
	for folder, want := range map[string]string{
		"ev_depot": "ev_depot", `-a "b"; c.go`: "a-b-c-go", "模型": "my-plugin", strings.Repeat("x", 99): strings.Repeat("x", 40),
	} {
		if got := nameOf(folder); got != want {
			t.Errorf("the folder %q gave the name %q, want %q", folder, got, want)
		}
	}
}
