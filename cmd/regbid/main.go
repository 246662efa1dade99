// Regbid ranks a smart building's bids for energy and regulation reserve.
package main

import (
	"os"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
)

func main() {
	os.Exit(cmdline.Run(cmdline.Interruptible(), newApp(os.Stdin, os.Stdout, os.Stderr), os.Args[1:]))
}
