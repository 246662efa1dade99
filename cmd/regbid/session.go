package main

import (
	"errors"
	"runtime"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
)

// withSession does work with the store and plugins, and releases both before it returns.
func withSession[T any](c *cli.Context, work func(*host.Session) (T, error)) (result T, err error) {
	// This memory is never touched. It spares a small heap from being collected every few megabytes.
	defer runtime.KeepAlive(make([]byte, 24<<20))
	db, err := openStoreForSession(c)
	if err != nil {
		return result, err
	}
	bars := &taskBars{c: c}
	session := host.NewSession(host.Options{
		Store: db, Builtins: plugins.Builtins(), PluginDirs: pluginDirs(c), ProgramVersion: programVersion(),
		Warnings: c.App.ErrWriter, Progress: bars.update,
	})
	defer func() {
		bars.finish()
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
		return scenario, usageError{err}
	}
	return scenario, nil
}

// taskBars shows one progress bar, for whichever task reported last.
type taskBars struct {
	c *cli.Context

	mu   sync.Mutex
	task string
	bar  *progress
}

func (t *taskBars) update(task string, done, total int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if task != t.task {
		t.finish()
		t.task, t.bar = task, newProgress(t.c, task)
	}
	t.bar.update(done, total)
}

func (t *taskBars) finish() {
	if t.bar != nil {
		t.bar.finish()
	}
}
