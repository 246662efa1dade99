package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// shownGaps is how many stretches without prices or readings the table lists. JSON has them all.
const shownGaps = 10

func printBacktestTable(w io.Writer, b *host.Backtest) {
	zone, generated := results.Zone(b.Audit), ""
	if b.Generated {
		generated = ", on generated data"
	}
	printBrief(w, b.Brief(), fmt.Sprintf("%s to %s%s: %s, %s with a recorded signal; rules %s; forecast %s.", words.Local(b.From, zone), words.Local(b.To, zone),
		generated, words.Counted(b.SettledHours, "hour"), words.Grouped(b.RecordedHours), strings.Join(b.Rules, " then "), b.Forecast))
	printLeftOut(w, b)
	printAssumptions(w, b.Audit, b.Run)
}

func printLeftOut(w io.Writer, b *host.Backtest) {
	if len(b.Missing) == 0 {
		return
	}
	zone := results.Zone(b.Audit)
	fmt.Fprintln(w, "\n"+styled(w, styleBold, "Left out"))
	for _, gap := range b.Missing[:min(len(b.Missing), shownGaps)] {
		lacks := "price"
		if gap.Series == "meter" || gap.Series == "weather" {
			lacks = "reading"
		}
		printHanging(w, "- ", fmt.Sprintf("%s to %s (%s): no %s %s.",
			words.Local(gap.From, zone), words.Local(gap.To, zone), words.Counted(gap.Hours, "hour"), gap.Series, lacks))
	}
	if more := len(b.Missing) - shownGaps; more > 0 {
		printHanging(w, "- ", "--format json lists "+words.Counted(more, "more gap")+".")
	}
}
