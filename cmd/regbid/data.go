package main

import (
	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
)

func dataCommand() *cli.Command {
	return &cli.Command{
		Name:  "data",
		Usage: "show what the store covers, and its gaps",
		Description: cmdline.Describe("Lists each stored series, signal, meter and weather with its period and its gaps. "+
			"A series with many locations takes one row, unless --series or --location picks it.",
			"regbid data", "regbid data --iso pjm --series energy --gaps", "regbid data imports", "regbid data remove 3"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "iso", Usage: "only this `ISO`"},
			&cli.StringFlag{Name: "market", Usage: "only this market: `rt|da`"},
			&cli.StringFlag{Name: "series", Usage: "only the series of this `NAME`"},
			&cli.StringFlag{Name: "location", Usage: "only the location of this `NAME`"},
			&cli.StringFlag{Name: "meter", Usage: "only the meter of this `NAME`"},
			&cli.StringFlag{Name: "weather", Usage: "only the weather of this `NAME`"},
			&cli.BoolFlag{Name: "gaps", Usage: "list every gap", DisableDefaultText: true},
		},
		Action:      runData,
		Subcommands: []*cli.Command{dataImportsCommand(), dataRemoveCommand(), dataBackupCommand()},
	}
}

func runData(c *cli.Context) error {
	filter, err := seriesKeyFlags(c)
	if err != nil {
		return err
	}
	filter.Location = c.String("location")
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	contents, err := coverage.OfStore(c.Context, db, coverage.Filter{SeriesKey: filter, Sites: givenFlags(c)})
	if err != nil {
		return err
	}
	return printer(c).Data(contents, filter, c.Bool("gaps"))
}
