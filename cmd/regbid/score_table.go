package main

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func printScore(c *cli.Context, score *host.ResponseScore) error {
	warnOf(c, score.Audit)
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, score)
	case formatCSV:
		out := encode.NewCSV(c.App.Writer, "start_utc", "end_utc", "score", "coverage", "paid_share", "energy_kw", "reserve_kw", "mean_load_kw",
			"tracking_error_kw", "bias_kw", "rules", "delay_seconds", "lag_seconds")
		for _, x := range score.Intervals {
			out.Add(x.Start, x.End, x.Score, x.Coverage, x.PaidShare, x.EnergyKW, x.ReserveKW, x.MeanLoadKW,
				x.TrackingErrorKW, x.BiasKW, x.Rules, score.DelaySeconds, score.LagSeconds)
		}
		return out.Flush()
	}
	printScoreTable(c.App.Writer, score, c.Bool("all"))
	return nil
}

func printScoreTable(w io.Writer, score *host.ResponseScore, all bool) {
	const most, lowest = 48, 12
	fmt.Fprintln(w, styled(w, styleBold, score.Verdict()))
	printParagraph(w, "%s", score.Spread())
	intervals := score.Intervals
	if len(intervals) > most && !all {
		intervals = score.Lowest(lowest)
		printParagraph(w, "These are the lowest %d; --all shows every one.", lowest)
	}
	zone, err := time.LoadLocation(score.TimeZone)
	if err != nil {
		zone = time.UTC
	}
	t := newTable(numberColumn("\nStart"), numberColumn("\nScore"), numberColumn("Paid\n%"), numberColumn("Covered\n%"), numberColumn("Energy\nkW"),
		numberColumn("Reserve\nkW"), numberColumn("Mean load\nkW"), numberColumn("Mean error\nkW"), numberColumn("Bias\nkW"))
	tenths := func(x float64) string { return fmt.Sprintf("%.1f", math.Round(10*x)/10+0) } // Adding zero drops the sign of −0.
	for _, x := range intervals {
		t.add(words.Local(x.Start, zone), fmt.Sprintf("%.4f", x.Score), tenths(100*x.PaidShare), tenths(100*x.Coverage),
			tenths(x.EnergyKW), tenths(x.ReserveKW), tenths(x.MeanLoadKW), tenths(x.TrackingErrorKW), tenths(x.BiasKW))
	}
	fmt.Fprintln(w)
	t.print(w)
	if lines := score.ScenarioLines(); lines != nil {
		fmt.Fprintln(w)
		printParagraph(w, "%s For a scenario:", score.Fit())
		fmt.Fprintln(w)
		for _, line := range lines {
			fmt.Fprintln(w, line)
		}
	}
	printAssumptions(w, score.Audit, score.Run)
}
