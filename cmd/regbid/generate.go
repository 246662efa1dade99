package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
)

func init() { register(55, generateCommand) }

func generateCommand() *cli.Command {
	return &cli.Command{
		Name:  "generate",
		Usage: "store a month of made-up prices and signal, to try a backtest",
		Description: describe("Makes up hourly prices and a 2-second signal that resemble PJM's, and stores them marked as generated. "+
			"They show how regbid works, not what a building would earn. A store that holds real data is refused.",
			"regbid generate", "regbid generate --db demo.db --from 2025-01-01 --to 2025-04-01 --seed 7"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "the first `DATE`, in PJM's local time", DefaultText: "2025-06-01"},
			&cli.StringFlag{Name: "to", Usage: "the `DATE` after the last", DefaultText: "a month later"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the same `NUMBER` gives the same data"},
		},
		Action: runGenerate,
	}
}

func runGenerate(c *cli.Context) error {
	zone, err := marketdata.Zone("pjm")
	if err != nil {
		return err
	}
	request, err := generateRequest(c, zone)
	if err != nil {
		return err
	}
	data, err := withSession(c, func(s *host.Session) (*host.GeneratedData, error) { return s.Generate(c.Context, request) })
	if err != nil {
		return err
	}
	switch outputFormat(c) {
	case formatJSON:
		return encode.JSON(c.App.Writer, data)
	case formatCSV:
		out := encode.NewCSV(c.App.Writer, "import", "from_utc", "to_utc", "seed", "iso", "location", "signal", "generated")
		out.Add(data.Import, data.From, data.To, data.Seed, data.ISO, data.Location, data.Signal, data.Generated)
		return out.Flush()
	}
	printGenerated(c, data, zone)
	return nil
}

func generateRequest(c *cli.Context, zone *time.Location) (host.GenerateRequest, error) {
	from, to, err := periodFlags(c, zone)
	switch {
	case err != nil:
		return host.GenerateRequest{}, err
	case from.IsZero() && to.IsZero():
		from = time.Date(2025, time.June, 1, 0, 0, 0, 0, zone)
	case from.IsZero():
		from = to.In(zone).AddDate(0, -1, 0)
	}
	if to.IsZero() {
		to = from.In(zone).AddDate(0, 1, 0)
	}
	request := host.GenerateRequest{From: from, To: to, Seed: c.Uint64("seed")}
	if err := request.Validate(); err != nil {
		return request, usageErrorf("%w", err)
	}
	return request, nil
}

func printGenerated(c *cli.Context, data *host.GeneratedData, zone *time.Location) {
	w, verb := c.App.Writer, "now holds"
	if data.Import == 0 {
		verb = "already holds"
	}
	printParagraph(w, "%s %s generated PJM prices (location %s) and a generated signal (%s) from %s to %s. "+
		"They are made up: do not bid on them, and keep real files in another store.",
		storePath(c), verb, data.Location, data.Signal, words.Local(data.From, zone), words.Local(data.To, zone))
	io.WriteString(w, "\nTry next:\n")
	db := ""
	if c.IsSet("db") {
		db = " --db " + shellWord(storePath(c))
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
