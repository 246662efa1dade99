package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/urfave/cli/v2"
)

const defaultScenarioFile = "scenario.toml"

func init() { register(5, initCommand) }

func initCommand() *cli.Command {
	return &cli.Command{
		Name:      "init",
		Usage:     "write a commented scenario to start from",
		ArgsUsage: "[FILE]",
		Description: describe("Writes the built-in example that --example names to FILE, to the file that -s names, or else to "+
			defaultScenarioFile+". A FILE of - is standard output. It never replaces a file.",
			"regbid init campus.toml"),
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
	example, err := loadExample(c)
	if err != nil {
		return err
	}
	if name == "-" {
		_, err := io.WriteString(c.App.Writer, example.Text())
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already, and is left as it is; name another file", name)
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(file, example.Text())
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	if outputFormat(c) == formatJSON {
		return printJSON(c.App.Writer, map[string]string{"scenario": name})
	}
	printParagraph(c.App.Writer, "Wrote %s. Describe your building in it, then run `regbid rank -s %s`.", name, name)
	return nil
}
