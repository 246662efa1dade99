package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

const defaultStore = "regbid.db"

func storePath(c *cli.Context) string {
	if path := c.String("db"); path != "" {
		return path
	}
	return defaultStore // REGBID_DB is set but empty.
}

// openStore opens the store that --db names for a command that adds data, and creates it if need be.
func openStore(c *cli.Context) (*store.Store, error) { return openStoreWith(c, store.Options{}) }

// openStoreToRead is openStore for a command that must not leave a new store behind.
func openStoreToRead(c *cli.Context) (*store.Store, error) {
	switch err := checkNamedStore(c); {
	case err == nil || c.Bool("dry-run"):
	case slices.Contains([]string{"data", "imports", "runs"}, c.Command.Name):
		warnf(c, "%v", err) // An empty list is still an answer.
	default:
		return nil, err
	}
	return openStoreWith(c, store.Options{CreateNothing: true})
}

// openStoreForSession makes no store for work that cannot be done without stored
// data. Work whose result is printed goes on even if the store cannot keep it.
func openStoreForSession(c *cli.Context) (*store.Store, error) {
	if slices.Contains([]string{"generate", "fetch"}, c.Command.Name) {
		return openStore(c)
	}
	needsData := c.IsSet("hour") || c.IsSet("day") || slices.Contains([]string{"backtest", "calibrate", "baseline"}, c.Command.Name)
	if err := checkNamedStore(c); needsData && err != nil {
		return nil, err
	}
	return openStoreWith(c, store.Options{CreateNothing: needsData, MayForget: true})
}

func openStoreWith(c *cli.Context, options store.Options) (*store.Store, error) {
	options.Warn = func(message string) { warnf(c, "%s", message) }
	return store.OpenWith(c.Context, storePath(c), options)
}

func storeExists(c *cli.Context) bool {
	_, err := os.Stat(storePath(c))
	return !errors.Is(err, fs.ErrNotExist)
}

// checkNamedStore catches a mistyped name. That the default store is missing means only that nothing is imported yet.
func checkNamedStore(c *cli.Context) error {
	if storePath(c) == defaultStore || storeExists(c) {
		return nil
	}
	return missingStore(c)
}

// checkStoreFor is checkNamedStore for a scenario that reads the store. `plugin list` and `score` use other parts of it.
func checkStoreFor(c *cli.Context, scenario host.Scenario) error {
	if !scenario.NamesStoredData() || c.Command.Name == "list" || c.Command.Name == "score" {
		return nil
	}
	return checkNamedStore(c)
}

func missingStore(c *cli.Context) error {
	folder, name := filepath.Split(storePath(c))
	neighbours, _ := os.ReadDir(folder + ".") // Only for a suggestion.
	var stores []string
	for _, file := range neighbours {
		if slices.Contains([]string{".db", ".sqlite"}, filepath.Ext(file.Name())) && file.Name() != name {
			stores = append(stores, file.Name())
		}
	}
	hint := words.Suggestion(name, folder, stores)
	if hint == "" {
		hint = "."
	}
	return fmt.Errorf("the store %s does not exist%s Check --db and REGBID_DB, or start it with `regbid import`", storePath(c), hint)
}
