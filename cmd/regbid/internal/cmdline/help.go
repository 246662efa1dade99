package cmdline

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
)

// Describe makes a command's Description from its text and example command lines.
func Describe(text string, examples ...string) string {
	const helpIndent = 3
	var paragraphs []string
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		paragraphs = append(paragraphs, strings.Join(terminal.Wrap(paragraph, terminal.PageWidth-helpIndent), "\n"))
	}
	heading := "Examples:"
	if len(examples) == 1 {
		heading = "Example:"
	}
	return strings.Join(paragraphs, "\n\n") + "\n\n" + heading + "\n  " + strings.Join(examples, "\n  ")
}

// foldHelp wraps the lines of help that are too wide, under their last column.
func foldHelp(help string) string {
	var folded strings.Builder
	for line := range strings.Lines(help) {
		line = strings.TrimRight(line, " \n")
		column := strings.LastIndex(line, "  ") + 2
		if terminal.Width(line) > terminal.PageWidth && column > 1 && column < terminal.PageWidth-20 {
			line = line[:column] + strings.Join(terminal.Wrap(line[column:], terminal.PageWidth-column), "\n"+strings.Repeat(" ", column))
		}
		folded.WriteString(line + "\n")
	}
	return folded.String()
}

func init() {
	cli.HelpPrinter = func(w io.Writer, template string, data any) {
		var help strings.Builder
		cli.HelpPrinterCustom(&help, template, data, nil)
		fmt.Fprint(w, foldHelp(help.String()))
	}
}
