package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

const defaultScenarioFile = "scenario.toml"

func initCommand() *cli.Command {
	return &cli.Command{
		Name:      "init",
		Usage:     "write a commented scenario to start from",
		ArgsUsage: "[FILE]",
		Description: cmdline.Describe("Writes the built-in example that --example names to FILE, to the file that -s names, or else to "+
			defaultScenarioFile+". A FILE of - is standard output. It never replaces a file.\n\n"+
			"With --meter it sizes the example, by default the office, to a stored meter. "+
			"Its comments say which numbers came from the data, and which are guesses.",
			"regbid init campus.toml", "regbid init --example office --meter hq office.toml"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "meter", Usage: "size the example to the stored meter `NAME`"},
			&cli.StringFlag{Name: "weather", Usage: "give the site the stored weather `NAME`"},
		},
		Action: runInit,
	}
}

func runInit(c *cli.Context) error {
	names := c.Args().Slice()
	if c.IsSet("scenario") {
		names = append(names, c.String("scenario"))
	}
	if len(names) > 1 {
		return usageErrorf("init writes one file, but %d were named", len(names))
	}
	name := append(names, defaultScenarioFile)[0]
	draft, err := draftScenario(c)
	if err != nil {
		return err
	}
	if name == "-" {
		_, err := io.WriteString(c.App.Writer, draft.Text)
		warnOfDraft(c, draft)
		return err
	}
	if err := save.New(name, draft.Text); err != nil {
		return err
	}
	warnOfDraft(c, draft)
	return printer(c).Draft(name, draft)
}

func draftScenario(c *cli.Context) (*host.Draft, error) {
	if _, err := loadExample(c); err != nil {
		return nil, err
	}
	for _, flag := range []string{"meter", "weather"} {
		if c.IsSet(flag) && c.String(flag) == "" {
			return nil, usageErrorf("--%s needs a name; `regbid data` lists what is stored", flag)
		}
	}
	example := c.String("example")
	if c.IsSet("meter") && !c.IsSet("example") {
		example = "office"
	}
	var db *store.Store
	if c.IsSet("meter") || c.IsSet("weather") {
		var err error
		if db, err = openStoreToRead(c); err != nil {
			return nil, err
		}
		defer db.Close()
	}
	return host.DraftScenario(c.Context, db, example, c.String("meter"), c.String("weather"))
}

func warnOfDraft(c *cli.Context, draft *host.Draft) {
	for _, warning := range draft.Warnings {
		warnf(c, "%s", warning)
	}
}
