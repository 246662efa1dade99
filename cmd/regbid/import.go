package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func init() { register(50, importCommand) }

func importCommand() *cli.Command {
	return &cli.Command{
		Name:      "import",
		Usage:     "recognise and store price, signal, meter and weather files",
		ArgsUsage: "FILE|FOLDER|- ...",
		Description: describe("Takes files as they were downloaded or saved: CSV, TSV, xlsx or JSON, also inside zip or gzip. "+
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
		return usageError{err}
	}
	files, err := expandFiles(c)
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
	output := importOutput{DryRun: c.Bool("dry-run")}
	var failures []error
	bar := newProgress(c, "importing")
	for i, file := range files {
		bar.update(i, len(files))
		summary, err := session.importFile(file)
		if err != nil {
			summary, failures = importing.Summary{File: file, Status: importing.Failed, Error: err.Error()}, append(failures, err)
		}
		output.Files = append(output.Files, summary)
		if c.Context.Err() != nil || session.openErr != nil {
			break
		}
	}
	bar.finish()
	if len(failures) < len(output.Files) {
		session.warnOfGenerated()
		err = printImport(c, output)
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

// expandFiles turns the arguments into files, before any is read. Patterns are
// expanded here too, since Windows' shells do not.
func expandFiles(c *cli.Context) ([]string, error) {
	var files []string
	for _, arg := range c.Args().Slice() {
		paths := []string{arg}
		if _, err := os.Stat(arg); arg != "-" && err != nil {
			if paths, _ = filepath.Glob(arg); len(paths) == 0 {
				return nil, fmt.Errorf("cannot read %s (%v), so nothing was imported", arg, errors.Unwrap(err))
			}
		}
		for _, path := range paths {
			if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
				files = append(files, path)
				continue
			}
			found, err := filesInFolder(c, path)
			if err != nil {
				return nil, err
			}
			files = append(files, found...)
		}
	}
	return files, nil
}

// filesInFolder returns, in order of name, the files under a folder that may hold data.
func filesInFolder(c *cli.Context, folder string) ([]string, error) {
	extensions := []string{".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".zip", ".gz"}
	if c.IsSet(marketdata.Meter) {
		extensions = append(extensions, ".xml")
	} else if c.IsSet(marketdata.Weather) {
		extensions = append(extensions, ".epw", ".isd")
	}
	var files, others []string
	err := fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		name := strings.ToLower(entry.Name())
		// Excel leaves "~$" lock files, and macOS a folder of metadata.
		hidden := path != "." && (name[0] == '.' || strings.HasPrefix(name, "~$") || name == "__macosx")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
		case slices.Contains(extensions, filepath.Ext(name)) && !strings.HasPrefix(name, "readme") && entry.Type()&^fs.ModeSymlink == 0:
			files = append(files, filepath.Join(folder, path))
		default:
			others = append(others, path)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("the folder %s has no file that ends in %s", folder, strings.Join(extensions, " "))
	}
	if err == nil && len(others) > 0 {
		warnf(c, "%s: passed over %s not named like data, such as %s", folder, words.Counted(len(others), "file"), others[0])
	}
	return files, err
}
