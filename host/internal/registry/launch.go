package registry

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// launch is how to run one program.
type launch struct {
	// command starts with an absolute path.
	command []string
	dir     string
	// source is the file that stands for the plugin: the script if there is one, or else the program.
	source string
}

func resolve(reference Reference) (launch, error) {
	base, err := filepath.Abs(reference.BaseDir)
	switch {
	case err != nil:
		return launch{}, err
	case reference.Path != "" && len(reference.Command) > 0:
		return launch{}, errors.New("the plugin has both a path and a command; remove one")
	case reference.Path != "":
		return launchFile(within(base, reference.Path))
	case len(reference.Command) == 0 || reference.Command[0] == "":
		return launch{}, errors.New("the plugin's command must start with a program")
	}
	return launchCommand(base, reference.Command)
}

func within(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

func launchFile(path string) (launch, error) {
	if runtime.GOOS == "windows" {
		if isPython(path) && isFile(path) {
			return launchCommand(filepath.Dir(path), []string{"python", path})
		}
		if isFile(path + ".exe") {
			path += ".exe"
		}
	}
	return launch{command: []string{path}, dir: filepath.Dir(path), source: path}, checkRunnable(path)
}

func launchCommand(dir string, command []string) (launch, error) {
	name, arguments := command[0], command[1:]
	program := within(dir, name)
	if filepath.Base(name) == name {
		// LookPath refuses a match in the current directory.
		var err error
		if program, err = exec.LookPath(name); err != nil {
			return launch{}, fmt.Errorf("the plugin's program %q is not on the PATH; give each word of the command "+
				"as an item of its own, and start a file beside the scenario with ./", name)
		}
	} else if err := checkRunnable(program); err != nil {
		return launch{}, err
	}
	l := launch{command: slices.Concat([]string{program}, arguments), dir: dir, source: program}
	isScript := func(argument string) bool {
		return isFile(within(dir, argument)) && (isPython(argument) || isInterpreter(program))
	}
	if i := slices.IndexFunc(arguments, isScript); i >= 0 {
		l.source = within(dir, arguments[i])
	}
	return l, nil
}

func isInterpreter(program string) bool {
	return regexp.MustCompile(`^(python|pypy|py|sh|bash|dash|zsh|node|ruby|perl|julia|rscript|java)[\d.]*(\.exe)?$`).
		MatchString(strings.ToLower(filepath.Base(program)))
}

func isPython(path string) bool { return strings.EqualFold(filepath.Ext(path), ".py") }

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func isExecutable(info fs.FileInfo) bool {
	if runtime.GOOS == "windows" {
		return strings.EqualFold(filepath.Ext(info.Name()), ".exe")
	}
	return info.Mode()&0o111 != 0
}

func checkRunnable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the plugin %s does not exist; check the path, and that it has been built", path)
	case err != nil:
		return fmt.Errorf("cannot read the plugin: %w", err)
	case !info.Mode().IsRegular():
		return fmt.Errorf("the plugin %s is not a file; name the built program or the script", path)
	case !isExecutable(info):
		return fmt.Errorf("the plugin %s is not executable; run chmod +x on it, or give a command that names its interpreter", path)
	}
	return nil
}
