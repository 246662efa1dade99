// Package python holds the source of the Python SDK, which regbid hands to
// every plugin that it starts.
package python

import (
	"embed"
	"io/fs"
)

//go:embed regbid_plugin/*.py regbid_plugin/*.pyi regbid_plugin/py.typed
var source embed.FS

// Source returns a file system whose one folder is the package regbid_plugin.
func Source() fs.FS { return source }
