package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
)

func dataBackupCommand() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "copy the whole store to one new file",
		ArgsUsage: "FILE",
		Description: cmdline.Describe("Writes a checked copy of the store, also while other commands use it. It replaces no file. "+
			"The copy is a store: give it to --db.", "regbid data backup regbid-june.db"),
		Action: runDataBackup,
	}
}

func runDataBackup(c *cli.Context) error {
	path := c.Args().First()
	if c.NArg() != 1 || path == "" || path == "-" {
		return usageErrorf("data backup needs the name of one new file, such as backup.db")
	}
	if !storeExists(c) {
		return missingStore(c)
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := db.Backup(c.Context, path); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	return printer(c).Backup(path, info.Size())
}
