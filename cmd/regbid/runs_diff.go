package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// shownResults is how many differences in the results the table shows without --all.
const shownResults = 20

func init() { runsSubcommands = append(runsSubcommands, runsDiffCommand) }

func runsDiffCommand() *cli.Command {
	return &cli.Command{
		Name:      "diff",
		Usage:     "compare two runs' inputs and results",
		ArgsUsage: "ID ID",
		Description: describe("Lists what differed in the scenario, the data, the plugins and the request, and then in the results. "+
			"A change is the second run's value less the first's.", "regbid runs diff 1 2"),
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "all", Usage: "show every difference in the table, as JSON and CSV do", DisableDefaultText: true}},
		Action: diffRuns,
	}
}

func diffRuns(c *cli.Context) error {
	runs, err := loadRuns(c, 2)
	if err != nil {
		return err
	}
	db, err := openStoreToRead(c)
	if err != nil {
		return err
	}
	defer db.Close()
	diff, err := host.DiffRuns(c.Context, db, runs[0], runs[1])
	if err != nil {
		return err
	}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, diff)
	case formatCSV:
		out := encode.NewCSV(c.App.Writer, "part", "name", "first", "second", "change")
		for _, d := range diff.Inputs {
			out.Add("input", d.Name, d.First, d.Second, d.Change)
		}
		for _, d := range diff.Results {
			out.Add("result", d.Name, d.First, d.Second, d.Change)
		}
		return out.Flush()
	}
	printDiffTable(c.App.Writer, diff, c.Bool("all"))
	return nil
}

func printDiffTable(w io.Writer, diff *host.RunDiff, all bool) {
	runs := fmt.Sprintf("Runs %d and %d", diff.Runs[0], diff.Runs[1])
	answer := fmt.Sprintf("%s differ in %s and %s.", runs, words.Counted(len(diff.Inputs), "input"), words.Counted(len(diff.Results), "result"))
	if len(diff.Inputs)+len(diff.Results) == 0 {
		answer = runs + " have the same inputs and the same results."
	}
	fmt.Fprintln(w, styled(w, styleGood, answer))
	results := diff.Results
	if !all {
		results = results[:min(len(results), shownResults)]
	}
	printDifferences(w, "Input", diff.Runs, diff.Inputs)
	printDifferences(w, "Result", diff.Runs, results)
	if hidden := len(diff.Results) - len(results); hidden > 0 {
		fmt.Fprintln(w, styled(w, styleFaint, "--all shows "+words.Counted(hidden, "more result")+"."))
	}
}

func printDifferences(w io.Writer, title string, runs [2]int64, differences []host.Difference) {
	if len(differences) == 0 {
		return
	}
	t := newTable(textColumn(title), textColumn(fmt.Sprint("Run ", runs[0])), textColumn(fmt.Sprint("Run ", runs[1])), numberColumn("Change"))
	for _, d := range differences {
		first, second, change := diffCell(d.Name, d.First), diffCell(d.Name, d.Second), ""
		if first == second {
			first, second = fmt.Sprint(d.First), fmt.Sprint(d.Second)
		}
		if d.Change != nil {
			if change = diffCell(d.Name, *d.Change); *d.Change > 0 {
				change = "+" + change
			}
		}
		t.add(d.Name, first, second, change)
	}
	fmt.Fprintln(w)
	t.print(w)
}

func diffCell(name string, value any) string {
	const digestDigits = 12
	switch value := value.(type) {
	case nil:
		return words.Absent
	case float64:
		if strings.Contains(name, "_usd") && math.Abs(value) < 1e-9 {
			return "0" // Rounding error in a sum that cancels.
		}
		if strings.HasSuffix(name, "_usd") && math.Abs(value) >= 0.01 {
			return words.Fixed(value, 2)
		}
		if math.Abs(value) >= 1e5 {
			return words.Fixed(value, 0)
		}
		return strconv.FormatFloat(value, 'g', 5, 64)
	case string:
		if (strings.HasSuffix(name, "digest") || strings.HasSuffix(name, "checksum")) && len(value) > digestDigits {
			return value[:digestDigits]
		}
	}
	return fmt.Sprint(value)
}
