// Package printing prints what each command has to say, as tables, JSON or CSV.
package printing

import (
	"fmt"
	"io"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// The values of --format.
const (
	Table = "table"
	JSON  = "json"
	CSV   = "csv"
)

// Printer prints results in one format.
type Printer struct {
	Out, Err io.Writer
	Format   string
	// Store is the store's name in messages.
	Store string
}

// Warnf prints a warning, on one line for those who search logs.
func (p Printer) Warnf(format string, args ...any) {
	fmt.Fprintf(p.Err, "warning: %s\n", words.PrintableLines(fmt.Sprintf(format, args...)))
}

// warnOf prints a result's warnings, and its assumptions too where the format has no room for them.
func (p Printer) warnOf(audit host.Audit) {
	for _, warning := range audit.Warnings {
		p.Warnf("%s", warning)
	}
	if p.Format == CSV {
		for _, assumption := range audit.Assumptions {
			fmt.Fprintln(p.Err, "assumed:", words.Printable(assumption))
		}
	}
}

// Result prints a result. all asks for every row of its tables.
func (p Printer) Result(result results.Result, all bool) error {
	p.warnOf(result.Audit)
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, result.Value)
	case CSV:
		return result.CSV(p.Out)
	}
	terminal.Brief(p.Out, result.Brief(all))
	return nil
}
