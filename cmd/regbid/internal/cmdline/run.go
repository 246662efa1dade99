package cmdline

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// The exit statuses of a command that did not succeed.
const (
	ExitFailure   = 1
	ExitWrongCall = 2
)

// interruptPatience is how long a command has to tidy up after Ctrl-C.
const interruptPatience = 1500 * time.Millisecond

// Interruptible returns a context that Ctrl-C ends. Shortly after that the process ends too.
func Interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop() // A second signal ends the process at once.
		// Not all work looks at its context. Leaving it is safe: the store has transactions, and plugins have a guard.
		time.Sleep(interruptPatience)
		fmt.Fprintln(os.Stderr, "regbid: interrupted")
		os.Exit(ExitFailure)
	})
	return ctx
}

// Run carries out one command line and returns its exit status.
func Run(ctx context.Context, app *cli.App, args []string) int {
	output := &terminal.CheckedWriter{Writer: app.Writer}
	app.Writer = output
	call, err := parseCall(app, args)
	if err == nil {
		err = app.RunContext(ctx, call.arguments())
	}
	if err == nil && output.Err != nil {
		err = fmt.Errorf("cannot write the result: %w", output.Err)
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(app.ErrWriter, "regbid: %s\n", words.PrintableLines(err.Error()))
	if _, wrongCall := errors.AsType[usageError](err); wrongCall {
		fmt.Fprintf(app.ErrWriter, "Run `%s --help` for usage.\n", call.name())
		return ExitWrongCall
	}
	return ExitFailure
}

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// WrongCall marks an error as a wrong call, as opposed to a failure. It keeps nil.
func WrongCall(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// AsWrongCall rewords an error of the flag package as a wrong call.
func AsWrongCall(_ *cli.Context, err error, _ bool) error {
	// The flag package writes one dash, and says only "parse error".
	message := strings.NewReplacer("for flag -", "for --", ": parse error", "").Replace(err.Error())
	return usageErrorf("%s", message)
}
