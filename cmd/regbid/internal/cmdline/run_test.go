package cmdline

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func testApp(out io.Writer) *cli.App {
	show := func(c *cli.Context) error {
		fmt.Fprint(c.App.Writer, c.String("zone"), c.Bool("all"), c.Args().Slice())
		return nil
	}
	return &cli.App{Name: "regbid", Writer: out, ErrWriter: out, Commands: []*cli.Command{
		{Name: "import", ArgsUsage: "FILE", Flags: []cli.Flag{&cli.StringFlag{Name: "zone"}, &cli.BoolFlag{Name: "all"}}, Action: show},
		{Name: "fail", Action: func(*cli.Context) error { return errors.New("a\x1bb") }},
	}}
}

func TestFlagsGoAnywhereAndFaultsHaveTheirStatus(t *testing.T) {
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{"import a --zone UTC b --all", "UTCtrue [a b]", 0},
		{"import --zone=-05:00 -- --all", "-05:00false [--all]", 0},
		{"import a --zone", "--zone needs a value\nRun `regbid import --help`", ExitWrongCall},
		{"import --zome UTC", "did you mean --zone?", ExitWrongCall},
		{"imprt", "did you mean import?", ExitWrongCall},
		{"fail", "regbid: a\\x1bb\n", ExitFailure},
	} {
		var out strings.Builder
		if status := Run(t.Context(), testApp(&out), strings.Fields(c.line)); status != c.status || !strings.Contains(out.String(), c.want) {
			t.Errorf("%s: status %d and %q, want %d and %q", c.line, status, &out, c.status, c.want)
		}
	}
}

func TestCompletionOffersCommandsFlagsAndValues(t *testing.T) {
	for typed, want := range map[string]string{"": "import fail --help", "import": "--zone --all --help", "import --zone": "UTC"} {
		if got := strings.Join(NextWords(testApp(nil), strings.Fields(typed), map[string][]string{"--zone": {"UTC"}}), " "); got != want {
			t.Errorf("after %q it offers %q, want %q", typed, got, want)
		}
	}
}
