// Package web is the app and the JSON API of `regbid serve`.
package web

import (
	"context"
	"errors"
	"html/template"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/regbid/regbid/host"
)

// Config is all that a request cannot change.
type Config struct {
	// Host is what each request's session is made from. Its Progress is not used.
	Host host.Options
	// Folder holds the scenarios, and the files that they may name.
	Folder string
	// Building is the one that the pages start with. The zero value leaves that to the folder.
	Building Building
	Token    string
	// HostNames are what a Host header may say, besides localhost and loopback addresses. AnyAddress allows every IP address too.
	HostNames  []string
	AnyAddress bool
	// Getenv gives the ISOs' keys. FetchURL, if not empty, gets the requests that are meant for them.
	Getenv   func(name string) string
	FetchURL string
}

// App answers requests until it is closed.
type App struct {
	http.Handler
	config    Config
	scenarios *scenarioFolder
	templates *template.Template
	jobs      *jobList
	firsts    firstComers
	// answers and uploads have a slot for each that may be under way.
	answers, uploads slots
	uploadBytes      int64
}

// New returns an app for a folder that exists.
func New(config Config) (*App, error) {
	root, err := os.OpenRoot(config.Folder)
	if err != nil {
		return nil, err
	}
	a := &App{
		config: config, scenarios: &scenarioFolder{root: root}, jobs: newJobList(),
		answers: make(slots, maxAnswers), uploads: make(slots, maxUploads), uploadBytes: maxUploadBytes,
	}
	mux := http.NewServeMux()
	a.addAPI(mux)
	if err := a.addPages(mux); err != nil {
		return nil, errors.Join(err, root.Close())
	}
	a.Handler = a.guard(mux)
	return a, nil
}

// Close cancels the jobs, and waits for them to store what they have.
func (a *App) Close() error {
	a.jobs.close()
	return a.scenarios.root.Close()
}

// Serve answers on a listener until the context ends, which also ends every request's work.
func (a *App) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: a, BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// withSession gives each piece of work plugin processes of its own, so that one which has died harms no later request.
func withSession[T any](a *App, progress func(task string, done, total int), work func(*host.Session) (T, error)) (T, error) {
	options := a.config.Host
	options.Progress = progress
	session := host.NewSession(options)
	defer session.Close()
	return work(session)
}
