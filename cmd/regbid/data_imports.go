package main

import (
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
)

func dataImportsCommand() *cli.Command {
	return &cli.Command{
		Name:        "imports",
		Usage:       "list the files that were imported",
		Description: cmdline.Describe("Lists each import that changed the store, with its file and checksum.", "regbid data imports"),
		Action:      runDataImports,
	}
}

func dataRemoveCommand() *cli.Command {
	return &cli.Command{
		Name:      "remove",
		Usage:     "remove a mistaken import",
		ArgsUsage: "IMPORT...",
		Description: cmdline.Describe("Removes imports by their numbers, and brings back the prices, samples and readings that they replaced. "+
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
	return printer(c).Imports(sources)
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
	return printer(c).Removals(removals)
}
