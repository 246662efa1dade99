package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
)

func init() { register(80, paperCommand) }

func paperCommand() *cli.Command {
	return &cli.Command{
		Name:  "paper",
		Usage: "recompute the tables of the paper that the model comes from",
		Description: describe("Sets Tables I to VII, the policy of Figure 3 and the base case's tracking error beside the figures "+
			"that Bilgin, Caramanis, Paschalidis and Cassandras printed in 2016. It needs no scenario or data, and uses no store.",
			"regbid paper", "regbid paper --times --format csv"),
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "times", Usage: "add how long Table VII's solves take here", DisableDefaultText: true}},
		Action: runPaper,
	}
}

func runPaper(c *cli.Context) error {
	if c.IsSet("scenario") || c.IsSet("example") {
		warnf(c, "paper has its own cases, and does not read the scenario")
	}
	bars := &taskBars{c: c}
	session := host.NewSession(host.Options{Builtins: plugins.Builtins(), Progress: bars.update})
	result, err := session.Paper(c.Context, host.PaperRequest{Times: c.Bool("times")})
	bars.finish()
	if err = errors.Join(err, session.Close()); err != nil {
		return err
	}
	w, audit := c.App.Writer, host.Audit{Assumptions: result.Assumptions}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(w, result)
	case formatCSV:
		for _, section := range result.Sections {
			for _, note := range section.Notes {
				audit.Assumptions = append(audit.Assumptions, section.Name+": "+note)
			}
		}
		warnOf(c, audit)
		return printPaperCSV(w, result)
	}
	printParagraph(w, "%s. Each difference is the computed figure less the paper's.", result.Source)
	for _, section := range result.Sections {
		printPaperSection(w, section)
	}
	printList(w, "Assumed", audit.Assumptions)
	return nil
}

func printPaperCSV(w io.Writer, result *host.PaperResult) error {
	out := encode.NewCSV(w, "section", "case", "quantity", "unit", "paper", "computed", "difference", "standard_error")
	for _, section := range result.Sections {
		for _, row := range section.Rows {
			out.Add(section.Name, row.Case, row.Quantity, row.Unit, results.KnownOrNil(row.Paper), row.Computed, results.KnownOrNil(row.Difference), row.StandardError)
		}
		for _, curve := range section.Curves {
			for i, errorKW := range curve.ErrorsKW {
				out.Add(section.Name, fmt.Sprint("y = ", curve.Signal), fmt.Sprintf("price at an error of %g kW", errorKW), "U_M", nil, curve.Prices[i], nil, 0)
			}
		}
	}
	return out.Flush()
}

func printPaperSection(w io.Writer, section host.PaperSection) {
	fmt.Fprintf(w, "\n%s\n", styled(w, styleBold, section.Name+": "+section.Title))
	rows := newTable(textColumn("Case"), textColumn("Figure"), textColumn("Unit"),
		numberColumn("Paper"), numberColumn("Computed"), numberColumn("Difference"), textColumn(""))
	for _, row := range section.Rows {
		printed, difference, note := words.Absent, words.Fixed(row.Difference, row.Decimals), ""
		if row.Paper.Known() {
			// The paper's own digits, so that 0.07 does not pass for 0.0700.
			short, _ := strconv.ParseFloat(words.Fixed(row.Paper, row.Decimals), 64)
			printed = strconv.FormatFloat(short, 'f', -1, 64)
		}
		if row.Difference > 0 && strings.Trim(difference, "0.") != "" {
			difference = "+" + difference
		}
		if row.StandardError > 0 {
			note = "standard error " + words.Fixed(row.StandardError, row.Decimals+1)
		}
		rows.add(row.Case, row.Quantity, row.Unit, printed, words.Fixed(row.Computed, row.Decimals), difference, note)
	}
	rows.print(w)
	printPaperCurves(w, section)
	for _, note := range section.Notes {
		printHanging(w, "- ", note)
	}
}

func printPaperCurves(w io.Writer, section host.PaperSection) {
	if len(section.Curves) == 0 {
		return
	}
	const every = 2
	errorsKW, columns := section.Curves[0].ErrorsKW, []column{textColumn("Price in U_M at an error in kW of")}
	for i := 0; i < len(errorsKW); i += every {
		columns = append(columns, numberColumn(words.Kilowatts(errorsKW[i])))
	}
	curves := newTable(columns...)
	for _, curve := range section.Curves {
		cells := []string{fmt.Sprint("y = ", curve.Signal)}
		for i := 0; i < len(errorsKW); i += every {
			cells = append(cells, words.Fixed(curve.Prices[i], 1))
		}
		curves.add(cells...)
	}
	fmt.Fprintln(w)
	curves.print(w)
}
