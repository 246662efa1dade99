package registry

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
)

// namePrefix marks a plugin that cannot be told by its contents, such as a wrapper script.
const namePrefix = "regbid-plugin-"

// candidates sorts the programs in a directory and the folders directly inside
// it into plugins and others, which are never run.
func candidates(dir string, depth int) (plugins, others []string, err error) {
	items, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot search a plugin directory: %w", err)
	}
	for _, item := range items {
		path := filepath.Join(dir, item.Name())
		info, err := os.Stat(path) // Follows links.
		switch {
		case err != nil || strings.HasPrefix(item.Name(), ".") || isLeftOver(item.Name()):
		case info.IsDir() && depth > 0 && item.Name() != "regbid_plugin":
			inner, _, _ := candidates(path, depth-1)
			plugins = append(plugins, inner...)
		case !info.Mode().IsRegular():
		case isPlugin(path, info):
			plugins = append(plugins, path)
		case isExecutable(info):
			others = append(others, path)
		}
	}
	return plugins, others, nil
}

// isLeftOver tells an editor's backup, or a test, from the plugin beside it.
func isLeftOver(name string) bool {
	return strings.HasSuffix(name, "~") || strings.HasPrefix(name, "test_") ||
		slices.Contains([]string{".bak", ".orig", ".test"}, filepath.Ext(name))
}

func isPlugin(path string, info os.FileInfo) bool {
	// A file that lacks only its permission is taken, so that the user hears of it.
	mayRun := isExecutable(info) || filepath.Ext(path) == "" || isPython(path)
	return mayRun && (strings.HasPrefix(info.Name(), namePrefix) || isPythonPlugin(path) || isGoPlugin(path))
}

func isPythonPlugin(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	text, _ := io.ReadAll(io.LimitReader(file, 1<<20))
	return (isPython(path) || bytes.HasPrefix(text, []byte("#!"))) &&
		bytes.Contains(text, []byte("regbid_plugin")) && bytes.Contains(text, []byte("serve("))
}

// isGoPlugin looks for the SDK among the modules that a Go program records. One
// with the store's driver too is taken for regbid or another host, unsafe to run unasked.
func isGoPlugin(path string) bool {
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return false
	}
	uses := func(module string) bool {
		return info.Main.Path == module || slices.ContainsFunc(info.Deps, func(m *debug.Module) bool { return m.Path == module })
	}
	return uses("github.com/regbid/regbid") && uses("github.com/hashicorp/go-plugin") && !uses("modernc.org/sqlite")
}
