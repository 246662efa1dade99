package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/regbid/regbid/host"
)

// shownGaps is how many stretches without prices or readings the table lists. JSON has them all.
const shownGaps = 10

func printBacktestTable(w io.Writer, b *host.Backtest) {
	zone, generated := auditZone(b.Audit), ""
	if b.Generated {
		generated = ", on generated data"
	}
	printBrief(w, b.Brief(), fmt.Sprintf("%s to %s%s: %s, %s with a recorded signal; rules %s; forecast %s.", localText(b.From, zone), localText(b.To, zone),
		generated, counted(b.SettledHours, "hour"), grouped(b.RecordedHours), strings.Join(b.Rules, " then "), b.Forecast))
	printLeftOut(w, b)
	printAssumptions(w, b.Audit, b.Run)
}

func printLeftOut(w io.Writer, b *host.Backtest) {
	if len(b.Missing) == 0 {
		return
	}
	zone := auditZone(b.Audit)
	fmt.Fprintln(w, "\n"+styled(w, styleBold, "Left out"))
	for _, gap := range b.Missing[:min(len(b.Missing), shownGaps)] {
		lacks := "price"
		if gap.Series == "meter" || gap.Series == "weather" {
			lacks = "reading"
		}
		printHanging(w, "- ", fmt.Sprintf("%s to %s (%s): no %s %s.",
			localText(gap.From, zone), localText(gap.To, zone), counted(gap.Hours, "hour"), gap.Series, lacks))
	}
	if more := len(b.Missing) - shownGaps; more > 0 {
		printHanging(w, "- ", "--format json lists "+counted(more, "more gap")+".")
	}
}
