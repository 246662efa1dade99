package main

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"
)

func pluginDirFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "plugin-dir", TakesFile: true, KeepSpace: true,
		Usage: "look for plugins in `DIR`, and then in those of $REGBID_PLUGIN_PATH"}
}

// pluginDirs returns the directories that the user named, in the order of search.
func pluginDirs(c *cli.Context) []string {
	dirs := slices.Concat(c.StringSlice("plugin-dir"), filepath.SplitList(os.Getenv("REGBID_PLUGIN_PATH")))
	// Unlike in PATH, an empty entry does not stand for the current directory.
	return slices.DeleteFunc(dirs, func(dir string) bool { return dir == "" })
}
