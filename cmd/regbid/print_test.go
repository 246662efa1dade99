package main

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
)

func TestEveryHelpHasAnExampleAndFitsThePage(t *testing.T) {
	t.Parallel()
	var check func(path []string, subcommands []*cli.Command)
	check = func(path []string, subcommands []*cli.Command) {
		var help strings.Builder
		status := run(t.Context(), append(path, "--help"), nil, &help, &help)
		if _, examples, _ := strings.Cut(help.String(), "Example"); status != 0 || !strings.Contains(examples, "regbid ") {
			t.Errorf("%v has no example:\n%s", path, &help)
		}
		wantFit(t, help.String())
		for _, command := range subcommands {
			if !command.Hidden {
				check(append(path[:len(path):len(path)], command.Name), command.Subcommands)
			}
		}
	}
	check(nil, newApp(nil, nil, nil).Commands)
}

func wantFit(t *testing.T, text string) {
	t.Helper()
	for line := range strings.SplitSeq(text, "\n") {
		if terminal.Width(line) > terminal.PageWidth {
			t.Errorf("this is %d columns wide: %s", terminal.Width(line), line)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestOutputThatCannotBeWrittenIsAFailure(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	if status := run(t.Context(), []string{"--help"}, nil, fullDisk{}, &stderr); status != cmdline.ExitFailure {
		t.Errorf("exit status %d: %s", status, &stderr)
	}
}

func TestAnInterruptedCommandSaysSo(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := newAnalyst(t)
	a.run("generate", "--from", "2025-06-01", "--to", "2025-06-02") // A missing store would be warned of.
	var out strings.Builder
	if status := run(ctx, []string{"data", "--db", a.storePath()}, nil, &out, &out); status != cmdline.ExitFailure || out.String() != "regbid: interrupted\n" {
		t.Errorf("exit status %d: %s", status, &out)
	}
}
