package printing

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// Generated says what data were made up, and what to try on them.
func (p Printer) Generated(data *host.GeneratedData, zone *time.Location, storeIsNamed bool) error {
	switch p.Format {
	case JSON:
		return encode.JSON(p.Out, data)
	case CSV:
		out := encode.NewCSV(p.Out, "import", "from_utc", "to_utc", "seed", "iso", "location", "signal", "generated")
		out.Add(data.Import, data.From, data.To, data.Seed, data.ISO, data.Location, data.Signal, data.Generated)
		return out.Flush()
	}
	p.nextSteps(data, zone, storeIsNamed)
	return nil
}

func (p Printer) nextSteps(data *host.GeneratedData, zone *time.Location, storeIsNamed bool) {
	w, verb := p.Out, "now holds"
	if data.Import == 0 {
		verb = "already holds"
	}
	terminal.Paragraph(w, "%s %s generated PJM prices (location %s) and a generated signal (%s) from %s to %s. "+
		"They are made up: do not bid on them, and keep real files in another store.",
		p.Store, verb, data.Location, data.Signal, words.Local(data.From, zone), words.Local(data.To, zone))
	io.WriteString(w, "\nTry next:\n")
	db := ""
	if storeIsNamed {
		db = " --db " + shellWord(p.Store)
	}
	for _, command := range []string{
		fmt.Sprintf("backtest --from %s --to %s", typedTime(data.From, zone), typedTime(data.To, zone)),
		"report last -o backtest.html",
		"rank --day " + data.To.Add(-time.Hour).In(zone).Format(time.DateOnly),
		"calibrate --all",
	} {
		fmt.Fprintf(w, "  regbid %s%s\n", command, db)
	}
}

// typedTime writes a whole hour as --from and --to take it.
func typedTime(t time.Time, zone *time.Location) string {
	if t = t.In(zone); t.Hour() == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02T15:04Z07:00")
}

// shellWord quotes a file's name if a shell would otherwise split or expand it.
func shellWord(name string) string {
	if !strings.ContainsAny(name, " \t\n\"'`$&|;<>()*?[]{}#!~") {
		return words.Printable(name)
	}
	return "'" + strings.ReplaceAll(words.Printable(name), "'", `'\''`) + "'"
}
