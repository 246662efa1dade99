package main

import (
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/store"
)

func dataImportsCommand() *cli.Command {
	return &cli.Command{
		Name:        "imports",
		Usage:       "list the files that were imported",
		Description: describe("Lists each import that changed the store, with its file and checksum.", "regbid data imports"),
		Action:      runDataImports,
	}
}

func dataRemoveCommand() *cli.Command {
	return &cli.Command{
		Name:      "remove",
		Usage:     "remove a mistaken import",
		ArgsUsage: "IMPORT...",
		Description: describe("Removes imports by their numbers, and brings back the prices, samples and readings that they replaced. "+
			"Stored runs keep the data that they used.", "regbid data remove 3"),
		Action: runDataRemove,
	}
}

func runDataImports(c *cli.Context) error {
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	sources, err := db.ListImports(c.Context)
	if err != nil {
		return err
	}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, map[string][]coverage.Source{"imports": coverage.Sources(sources)})
	case formatCSV:
		out := encode.NewCSV(c.App.Writer, "import", "file", "sha256", "generated", "imported_utc")
		for _, s := range sources {
			out.Add(s.ID, s.File, s.SHA256, s.Generated, s.ImportedAt)
		}
		return out.Flush()
	}
	if len(sources) == 0 {
		printParagraph(c.App.Writer, "Nothing has been imported into %s.", storePath(c))
		return nil
	}
	t := newTable(numberColumn("Import"), textColumn("File"), numberColumn("Imported"), textColumn("SHA-256"))
	for _, s := range sources {
		t.add(strconv.FormatInt(s.ID, 10), s.File+words.GeneratedMark(s.Generated), words.UTC(s.ImportedAt), s.SHA256[:min(len(s.SHA256), 12)])
	}
	t.print(c.App.Writer)
	return nil
}

func runDataRemove(c *cli.Context) error {
	if !c.Args().Present() {
		return usageErrorf("data remove needs the number of an import: `regbid data imports` lists them")
	}
	var ids []int64
	for _, arg := range c.Args().Slice() {
		id, err := strconv.ParseInt(arg, 10, 64)
		if err != nil {
			return usageErrorf("%q is not the number of an import: `regbid data imports` lists them", arg)
		}
		ids = append(ids, id)
	}
	slices.Sort(ids)
	db, err := openStoreToRead(c) // A store that does not exist has nothing to remove.
	if err != nil {
		return err
	}
	defer db.Close()
	removals, err := db.RemoveImports(c.Context, slices.Compact(ids)...)
	if err != nil {
		return err
	}
	return printRemovals(c, removals)
}

func printRemovals(c *cli.Context, removals []store.Removal) error {
	switch outputFormat(c) {
	case formatJSON:
		type removed struct {
			coverage.Source
			Prices           int `json:"prices"`
			Samples          int `json:"samples"`
			Restored         int `json:"restored_prices"`
			Readings         int `json:"readings"`
			RestoredReadings int `json:"restored_readings"`
		}
		var all []removed
		for _, r := range removals {
			all = append(all, removed{coverage.Source(r.Source), r.Prices, r.Samples, r.Restored, r.Readings, r.RestoredReadings})
		}
		return encode.JSON(c.App.Writer, map[string][]removed{"removed": all})
	case formatCSV:
		out := encode.NewCSV(c.App.Writer, "import", "file", "prices", "samples", "restored_prices", "readings", "restored_readings")
		for _, r := range removals {
			out.Add(r.Source.ID, r.Source.File, r.Prices, r.Samples, r.Restored, r.Readings, r.RestoredReadings)
		}
		return out.Flush()
	}
	for _, r := range removals {
		if r.Readings > 0 {
			printParagraph(c.App.Writer, "Removed import %d, of %s: %s; %s restored.", r.Source.ID, r.Source.File,
				words.Counted(r.Readings, "reading"), words.Counted(r.RestoredReadings, "earlier reading"))
			continue
		}
		printParagraph(c.App.Writer, "Removed import %d (%s): %s and %s; %s restored.", r.Source.ID, r.Source.File,
			words.Counted(r.Prices, "price"), words.Counted(r.Samples, "sample"), words.Counted(r.Restored, "earlier price"))
	}
	return nil
}
