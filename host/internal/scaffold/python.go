package scaffold

import (
	"context"
	"io/fs"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/regbid/regbid/sdk/python"
)

func (p *plugin) addPython(ctx context.Context) error {
	p.Source, p.Program = "plugin.py", "plugin.py"
	interpreter := findPython(ctx)
	if p.Python = interpreter; interpreter == "" {
		p.Notes = append(p.Notes, "No Python 3.10 or later with gRPC was found. Run `pip install grpcio protobuf`; or, on Debian, "+
			"`apt install python3-grpcio` and make the script's first line #!/usr/bin/python3.")
	}
	// A first line cannot hold a path with a space.
	if interpreter == "" || strings.Contains(interpreter, " ") || runtime.GOOS == "windows" {
		p.Python, interpreter = "/usr/bin/env python3", "python3"
	}
	p.Steps = append(p.Steps, interpreter+" -m unittest")
	p.files[".gitignore"] = []byte("__pycache__/\n*.db*\n")
	err := fs.WalkDir(python.Source(), ".", func(path string, item fs.DirEntry, err error) error {
		if err == nil && !item.IsDir() {
			p.files[path], err = fs.ReadFile(python.Source(), path)
		}
		return err
	})
	if err != nil {
		return err
	}
	return p.render(map[string]string{"plugin.py": "python/" + string(p.Kind), "test_plugin.py": "python/test"})
}

// findPython returns the first interpreter that can serve, or "". Debian's
// packages are seen only by its own, which need not be first on the PATH.
func findPython(ctx context.Context) string {
	// Dropping the empty entry keeps Python from importing out of the working directory.
	const probe = "import sys; sys.path = [p for p in sys.path if p]; assert sys.version_info >= (3, 10); " +
		"import grpc, google.protobuf.internal.builder"
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	for _, name := range []string{"python3", "/usr/bin/python3", "python"} {
		if path, err := exec.LookPath(name); err == nil && exec.CommandContext(ctx, path, "-c", probe).Run() == nil {
			return path
		}
	}
	return ""
}
