package printing

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

// Paper prints the paper's figures beside the computed ones.
func (p Printer) Paper(result *host.PaperResult) error {
	w, audit := p.Out, host.Audit{Assumptions: result.Assumptions}
	switch p.Format {
	case JSON:
		return encode.JSON(w, result)
	case CSV:
		for _, section := range result.Sections {
			for _, note := range section.Notes {
				audit.Assumptions = append(audit.Assumptions, section.Name+": "+note)
			}
		}
		p.warnOf(audit)
		return printPaperCSV(w, result)
	}
	terminal.Paragraph(w, "%s. Each difference is the computed figure less the paper's.", result.Source)
	for _, section := range result.Sections {
		printPaperSection(w, section)
	}
	terminal.List(w, "Assumed", audit.Assumptions)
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
	fmt.Fprintf(w, "\n%s\n", terminal.Styled(w, terminal.Bold, section.Name+": "+section.Title))
	rows := terminal.NewTable(terminal.TextColumn("Case"), terminal.TextColumn("Figure"), terminal.TextColumn("Unit"),
		terminal.NumberColumn("Paper"), terminal.NumberColumn("Computed"), terminal.NumberColumn("Difference"), terminal.TextColumn(""))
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
		rows.Add(row.Case, row.Quantity, row.Unit, printed, words.Fixed(row.Computed, row.Decimals), difference, note)
	}
	rows.Print(w)
	printPaperCurves(w, section)
	for _, note := range section.Notes {
		terminal.Hanging(w, "- ", note)
	}
}

func printPaperCurves(w io.Writer, section host.PaperSection) {
	if len(section.Curves) == 0 {
		return
	}
	const every = 2
	errorsKW, columns := section.Curves[0].ErrorsKW, []terminal.Column{terminal.TextColumn("Price in U_M at an error in kW of")}
	for i := 0; i < len(errorsKW); i += every {
		columns = append(columns, terminal.NumberColumn(words.Kilowatts(errorsKW[i])))
	}
	curves := terminal.NewTable(columns...)
	for _, curve := range section.Curves {
		cells := []string{fmt.Sprint("y = ", curve.Signal)}
		for i := 0; i < len(errorsKW); i += every {
			cells = append(cells, words.Fixed(curve.Prices[i], 1))
		}
		curves.Add(cells...)
	}
	fmt.Fprintln(w)
	curves.Print(w)
}
