package main

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestEveryHelpHasAnExampleAndFitsThePage(t *testing.T) {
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
		if textWidth(line) > pageWidth {
			t.Errorf("this is %d columns wide: %s", textWidth(line), line)
		}
	}
}

func TestTablesAlignAndFitAndKeepControlCharactersOut(t *testing.T) {
	var out strings.Builder
	small := newTable(textColumn("Name"), numberColumn("Gain\n$/h"))
	small.add("東京", "1.50")
	small.addStyled(styleGood, "a\x1b[2J", "-12.25")
	small.print(&out)
	if want := "Name        Gain\n             $/h\n東京        1.50\na\\x1b[2J  -12.25\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
	out.Reset()
	wide := newTable(textColumn("Why"), textColumn("File"), numberColumn("kW"))
	wide.add(strings.Repeat("word ", 60), strings.Repeat("x", 150), "1")
	wide.print(&out)
	wantFit(t, out.String())
	if strings.Count(out.String(), "word") != 60 || strings.Count(out.String(), "x") != 150 {
		t.Errorf("text was lost:\n%s", &out)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestOutputThatCannotBeWrittenIsAFailure(t *testing.T) {
	var stderr strings.Builder
	if status := run(t.Context(), []string{"--help"}, nil, fullDisk{}, &stderr); status != exitFailure {
		t.Errorf("exit status %d: %s", status, &stderr)
	}
}

func TestAnInterruptedCommandSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := newAnalyst(t)
	a.run("generate", "--from", "2025-06-01", "--to", "2025-06-02") // A missing store would be warned of.
	var out strings.Builder
	if status := run(ctx, []string{"data", "--db", a.storePath()}, nil, &out, &out); status != exitFailure || out.String() != "regbid: interrupted\n" {
		t.Errorf("exit status %d: %s", status, &out)
	}
}
