package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func init() { register(82, exportCommand) }

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:  "export-lp",
		Usage: "write a bid's linear program as MPS, for any LP solver to check",
		Description: describe("Writes the program that the lp solver solves, in free MPS format. The file minimises -J, where J is "+
			"the controller's objective in $/h, and the command prints the optimum to expect. Under an ISO's rules the hour's "+
			"prices decide the penalty, as they do in evaluate.\n\n"+
			"Real programs run to gigabytes. To check one in seconds, give the scenario a few [signal] levels.",
			"regbid export-lp -s small.toml --energy-kw 5 --reserve-kw 3 --price-steps 4 -o bid.mps",
			"glpsol --freemps bid.mps"),
		Flags: append(bidFlags(),
			&cli.IntFlag{Name: "price-steps", Usage: "the grid has `M` equal steps from zero to the highest price", DefaultText: "the scenario's, or 10"},
			&cli.IntFlag{Name: "max-entries", Usage: "refuse a program with over `N` coefficients, of about 40 bytes each", DefaultText: "20000000"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, Usage: "the `FILE` to write, or - for standard output", DefaultText: "required"},
		),
		Action: runExport,
	}
}

func exportRequest(c *cli.Context) (request host.ExportRequest, err error) {
	if c.String("output") == "" {
		return request, usageErrorf("export-lp needs -o and a file's name, such as bid.mps")
	}
	for _, name := range []string{"price-steps", "max-entries"} {
		if c.IsSet(name) && c.Int(name) <= 0 {
			return request, usageErrorf("--%s must be above zero", name)
		}
	}
	request = host.ExportRequest{PriceSteps: c.Int("price-steps"), MaxEntries: c.Int("max-entries")}
	if request.BidRequest, err = bidRequest(c); err != nil {
		return request, err
	}
	if err := request.Validate(); err != nil {
		return request, usageError{err}
	}
	return request, nil
}

func runExport(c *cli.Context) error {
	request, err := exportRequest(c)
	if err != nil {
		return err
	}
	program, err := withSession(c, func(s *host.Session) (*host.LinearProgram, error) { return s.LinearProgram(c.Context, request) })
	if err != nil {
		return err
	}
	path, summary := c.String("output"), c.App.Writer
	write := func(w io.Writer) error { return program.WriteMPS(c.Context, w) }
	if path == "-" {
		summary, err = c.App.ErrWriter, write(c.App.Writer)
	} else {
		err = saveMPS(path, write)
	}
	if err != nil {
		return err
	}
	warnOf(c, program.Audit)
	return printExport(summary, outputFormat(c), path, program)
}

func printExport(w io.Writer, format, path string, p *host.LinearProgram) error {
	switch format {
	case formatJSON:
		return encode.JSON(w, struct {
			File string `json:"file"`
			*host.LinearProgram
		}{path, p})
	case formatCSV:
		out := encode.NewCSV(w, "file", "energy_kw", "reserve_kw", "penalty", "price_steps", "variables", "constraints", "entries", "objective_usd", "expected_optimum")
		out.Add(path, p.EnergyKW, p.ReserveKW, p.Penalty, p.PriceSteps, p.Variables, p.Constraints, p.Entries, p.ObjectiveUSD, p.ExpectedOptimum)
		return out.Flush()
	}
	if path == "-" {
		path = "standard output"
	}
	printParagraph(w, "Wrote the program for %s kW of energy and %s kW of reserve, at a penalty of %.4g and %s, to %s: "+
		"%s, %s and %s.", words.Kilowatts(p.EnergyKW), words.Kilowatts(p.ReserveKW), p.Penalty, words.Counted(p.PriceSteps, "price step"), path,
		words.Counted(p.Variables, "variable"), words.Counted(p.Constraints, "constraint"), words.Counted(p.Entries, "coefficient"))
	printParagraph(w, "It is in free MPS format and minimises -J. Expect an optimum of %.7g, since J is %.7g $/h.", p.ExpectedOptimum, p.ObjectiveUSD)
	printList(w, "Assumed", p.Audit.Assumptions)
	return nil
}
