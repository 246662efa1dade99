package client

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	startTimeoutVariable = "REGBID_PLUGIN_START_TIMEOUT"
	callTimeoutVariable  = "REGBID_PLUGIN_TIMEOUT"
)

func withDefaults(options Options) (_ Options, err error) {
	if len(options.Command) == 0 || options.Command[0] == "" {
		return options, errors.New("the plugin's command is empty")
	}
	options.Name = cmp.Or(options.Name, options.Command[0])
	if options.StartTimeout <= 0 {
		if options.StartTimeout, err = timeoutVariable(startTimeoutVariable, defaultStartTimeout); err != nil {
			return options, err
		}
	}
	if options.CallTimeout <= 0 {
		options.CallTimeout, err = timeoutVariable(callTimeoutVariable, defaultCallTimeout)
	}
	return options, err
}

func timeoutVariable(name string, otherwise time.Duration) (time.Duration, error) {
	text := os.Getenv(name)
	if text == "" {
		return otherwise, nil
	}
	withUnit := text
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		withUnit += "s"
	}
	timeout, err := time.ParseDuration(withUnit)
	if err != nil || timeout <= 0 || timeout > 1000*time.Hour {
		return 0, fmt.Errorf("%s is %q, but must be a time above zero and at most 1000h, such as 90s or 10m", name, text)
	}
	return timeout, nil
}

// What a program inherits: enough to find its interpreter and libraries, and
// nothing that is likely to hold a secret.
var (
	inheritedNames = []string{
		"PATH", "HOME", "USER", "LANG", "TZ", "TMPDIR", "VIRTUAL_ENV", "CONDA_PREFIX", "PYTHONHOME", "PYTHONUSERBASE",
		"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "GOMAXPROCS", "GOMEMLIMIT", "GOCOVERDIR",
		"SYSTEMROOT", "WINDIR", "PATHEXT", "TEMP", "TMP", "USERPROFILE", "APPDATA", "LOCALAPPDATA",
	}
	inheritedPrefixes = []string{"REGBID_PLUGIN_", "LC_", "PYENV_", "OMP_", "OPENBLAS_", "MKL_"}
)

func environment(pythonDir string) []string {
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(variable), "=")
		hasPrefix := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
		return !slices.Contains(inheritedNames, name) && !slices.ContainsFunc(inheritedPrefixes, hasPrefix)
	})
	pythonPath := []string{pythonDir}
	for _, dir := range filepath.SplitList(os.Getenv("PYTHONPATH")) {
		// The program has another working directory.
		if absolute, err := filepath.Abs(dir); err == nil && dir != "" {
			pythonPath = append(pythonPath, absolute)
		}
	}
	return append(inherited,
		"PYTHONPATH="+strings.Join(pythonPath, string(os.PathListSeparator)),
		"PYTHONUNBUFFERED=1", "PYTHONUTF8=1",
		"PYTHONHASHSEED=0", // The order of a set must not change a figure from one run to the next.
		// Python would trust cached bytecode after an edit of the same size in the same second.
		"PYTHONDONTWRITEBYTECODE=1")
}
