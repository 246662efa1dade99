package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/printing"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/store"
)

func importCommand() *cli.Command {
	return &cli.Command{
		Name:      "import",
		Usage:     "recognise and store price, signal, meter and weather files",
		ArgsUsage: "FILE|FOLDER|- ...",
		Description: cmdline.Describe("Takes files as they were downloaded or saved: CSV, TSV, xlsx or JSON, also inside zip or gzip. "+
			"Each file is stored whole or not at all. A price that differs from the stored one replaces it, "+
			"and `regbid data remove` undoes an import.\n\n"+
			"Known layouts: PJM's rt_hrl_lmps, da_hrl_lmps, reg_zone_prelim_bill, reg_prices, reg_market_results, "+
			"reserve_market_results, ancillary_services and five-minute LMPs; ISO-NE's SMD hourly data, LMP reports and regulation prices; "+
			"NYISO's LBMP and ancillary service prices; ERCOT's settlement point prices and clearing prices for capacity; "+
			"the JSON of PJM's, ISO-NE's, ERCOT's and MISO's web services; CAISO's PRC_LMP, PRC_INTVL_LMP, PRC_RTPD_LMP and PRC_AS; "+
			"MISO's and SPP's LMP and MCP files; the mileage prices of those three; gridstatus exports; "+
			"PJM's signal with a column or a sheet a day, and ISO-NE's.\n\n"+
			"With --meter: Green Button XML, utilities' downloads, or any table of time and kW or kWh. "+
			"With --weather: NOAA's LCD and ISD, EPW, or any table of time and temperature.",
			"regbid import rt_hrl_lmps.csv reg_zone_prelim_bill.csv",
			"regbid import --signal pjm/regd regulation-signal.xlsx",
			"regbid import --meter hq --zone America/New_York --unit kwh usage.csv",
			"regbid import --location HB_NORTH --dry-run downloads/",
			"regbid import --iso pjm --market rt --series energy --time-column 1 --value-column 2 my.csv"),
		Flags:  importFlags(),
		Action: runImport,
	}
}

func importFlags() (flags []cli.Flag) {
	for _, f := range importing.Fields() {
		switch f.Type {
		case importing.Switch:
			flags = append(flags, &cli.BoolFlag{Category: f.Group, Name: f.Name, Usage: f.Usage, DisableDefaultText: true})
		case importing.List:
			flags = append(flags, &cli.StringSliceFlag{Category: f.Group, Name: f.Name, Usage: f.Usage})
		case importing.Number:
			flags = append(flags, &cli.Float64Flag{Category: f.Group, Name: f.Name, Usage: f.Usage, DefaultText: f.Default})
		default:
			flags = append(flags, &cli.StringFlag{Category: f.Group, Name: f.Name, Usage: f.Usage})
		}
	}
	return flags
}

func runImport(c *cli.Context) error {
	if !c.Args().Present() {
		return usageErrorf("import needs a file, a folder, or - for standard input")
	}
	request, err := importing.ParseRequest(givenFlags(c))
	if err != nil {
		return cmdline.WrongCall(err)
	}
	files, err := request.Files(c.Args().Slice(), func(warning string) { warnf(c, "%s", warning) })
	if err != nil {
		return err
	}
	if len(files) > 1 && !request.Start.IsZero() {
		return usageErrorf("--date would give %d files the same start: import them one at a time", len(files))
	}
	session := &importSession{c: c, request: request}
	defer session.close()
	if err := session.recallZone(); err != nil {
		return err
	}
	output := printing.Imported{DryRun: c.Bool("dry-run")}
	var failures []error
	bar := terminal.NewProgress(c.App.ErrWriter, "importing")
	for i, file := range files {
		bar.Update(i, len(files))
		summary, err := session.importFile(file)
		if err != nil {
			summary, failures = importing.Summary{File: file, Status: importing.Failed, Error: err.Error()}, append(failures, err)
		}
		output.Files = append(output.Files, summary)
		if c.Context.Err() != nil || session.openErr != nil {
			break
		}
	}
	bar.Finish()
	if len(failures) < len(output.Files) {
		session.warnOfGenerated()
		err = printer(c).Import(output)
	}
	return cmp.Or(importFailure(failures, len(files)), err)
}

func importFailure(failures []error, files int) error {
	if len(failures) == 0 || files == 1 {
		return errors.Join(failures...)
	}
	return fmt.Errorf("%d of %d files failed, and nothing of them was stored:\n%w", len(failures), files, errors.Join(failures...))
}

// importSession opens the store only once a file has been read, so that a failure leaves none behind.
type importSession struct {
	c       *cli.Context
	request importing.Request
	db      *store.Store
	openErr error
}

func (s *importSession) close() {
	if s.db != nil {
		s.db.Close()
	}
}

func (s *importSession) importFile(path string) (importing.Summary, error) {
	name, input := "standard input", io.Reader(s.c.App.Reader)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return importing.Summary{}, err
		}
		defer file.Close()
		name, input = path, file
	}
	return s.request.Import(s.c.Context, name, input, s.open)
}

func (s *importSession) open() (*store.Store, error) {
	if s.db == nil && s.request.DryRun {
		s.db, s.openErr = openStoreToRead(s.c)
	} else if s.db == nil {
		s.db, s.openErr = openStore(s.c)
	}
	return s.db, s.openErr
}

// recallZone looks up the zone of the site's earlier files, and leaves no new store behind.
func (s *importSession) recallZone() error {
	if s.request.Kind == "" || !storeExists(s.c) {
		return nil
	}
	db, err := openStoreToRead(s.c)
	if err != nil {
		return err
	}
	defer db.Close()
	return s.request.RecallZone(s.c.Context, db)
}

// warnOfGenerated says that made-up series may now be used beside real ones.
func (s *importSession) warnOfGenerated() {
	sources, _ := s.db.ListImports(s.c.Context) // The import itself has succeeded.
	if i := slices.IndexFunc(sources, func(source store.Source) bool { return source.Generated }); i >= 0 {
		warnf(s.c, "%s also holds generated data, which results may mix with real data; `regbid data remove %d` takes it out",
			storePath(s.c), sources[i].ID)
	}
}
