// Regbid ranks a smart building's bids for energy and regulation reserve.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

const (
	exitFailure   = 1
	exitWrongCall = 2
)

// interruptPatience is how long a command has to tidy up after Ctrl-C.
const interruptPatience = 1500 * time.Millisecond

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop() // A second signal ends the process at once.
		// Not all work looks at its context. Leaving it is safe: the store has transactions, and plugins have a guard.
		time.Sleep(interruptPatience)
		fmt.Fprintln(os.Stderr, "regbid: interrupted")
		os.Exit(exitFailure)
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out one command line and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	results := &checkedWriter{Writer: stdout}
	app := newApp(stdin, results, stderr)
	call, err := parseCall(app, args)
	if err == nil {
		err = app.RunContext(ctx, call.arguments())
	}
	if err == nil && results.err != nil {
		err = fmt.Errorf("cannot write the result: %w", results.err)
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(stderr, "regbid: %s\n", words.PrintableLines(err.Error()))
	if _, wrongCall := errors.AsType[usageError](err); wrongCall {
		fmt.Fprintf(stderr, "Run `%s --help` for usage.\n", call.name())
		return exitWrongCall
	}
	return exitFailure
}

// usageError marks a wrong call, as opposed to a failure.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// checkedWriter remembers its first error, so that printing code need not.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(p)
	}
	return n, w.err
}
