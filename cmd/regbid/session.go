package main

import (
	"errors"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
)

// ballast is memory that is never touched. It spares a small heap from being collected every few megabytes.
var ballast = sync.OnceValue(func() []byte { return make([]byte, 24<<20) })

// withSession does work with the store and plugins, and releases both before it returns.
func withSession[T any](c *cli.Context, work func(*host.Session) (T, error)) (result T, err error) {
	ballast()
	db, err := openStoreForSession(c)
	if err != nil {
		return result, err
	}
	bars := &terminal.TaskBars{Out: c.App.ErrWriter}
	session := host.NewSession(host.Options{
		Store: db, Builtins: plugins.Builtins(), PluginDirs: pluginDirs(c), ProgramVersion: programVersion(),
		Warnings: c.App.ErrWriter, Progress: bars.Update,
	})
	defer func() {
		bars.Finish()
		err = errors.Join(err, session.Close(), db.Close())
	}()
	return work(session)
}

func loadScenario(c *cli.Context) (host.Scenario, error) {
	if c.IsSet("scenario") && c.String("scenario") == "" {
		return host.Scenario{}, usageErrorf("-s needs a file's name; leave it out for the built-in example")
	}
	if c.IsSet("example") {
		return loadExample(c)
	}
	scenario, err := host.LoadScenario(c.String("scenario"))
	if err == nil {
		err = checkStoreFor(c, scenario)
	}
	return scenario, err
}

func loadExample(c *cli.Context) (host.Scenario, error) {
	if c.IsSet("scenario") && c.Command.Name != "init" {
		return host.Scenario{}, usageErrorf("give -s or --example, but not both")
	}
	scenario, err := host.LoadExample(c.String("example"))
	if err != nil {
		return scenario, cmdline.WrongCall(err)
	}
	return scenario, nil
}
