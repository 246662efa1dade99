package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/host"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:  "export-lp",
		Usage: "write a bid's linear program as MPS, for any LP solver to check",
		Description: cmdline.Describe("Writes the program that the lp solver solves, in free MPS format. The file minimises -J, where J is "+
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
		return request, cmdline.WrongCall(err)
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
	path := c.String("output")
	write := func(w io.Writer) error { return program.WriteMPS(c.Context, w) }
	if path == "-" {
		err = write(c.App.Writer)
	} else {
		err = save.MPS(path, write)
	}
	if err != nil {
		return err
	}
	return printer(c).Export(path, program)
}
