package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// readingsFlags reads whichever of --meter and --weather is set. The kind is empty if neither is.
func readingsFlags(c *cli.Context) (kind, name string, err error) {
	switch {
	case c.IsSet(marketdata.Meter) && c.IsSet(marketdata.Weather):
		return "", "", usageErrorf("%s takes --meter or --weather, not both: give the command once for each", c.Command.Name)
	case c.IsSet(marketdata.Meter):
		kind = marketdata.Meter
	case c.IsSet(marketdata.Weather):
		kind = marketdata.Weather
	default:
		return "", "", nil
	}
	if name = c.String(kind); name == "" {
		return "", "", usageErrorf("--%s needs a name, such as hq", kind)
	}
	return kind, name, nil
}

// recallZone looks up the zone of the site's earlier files, and leaves no new store behind.
func (s *importSession) recallZone() error {
	if s.options.Kind == "" || !storeExists(s.c) {
		return nil
	}
	db, err := openStoreToRead(s.c)
	if err != nil {
		return err
	}
	defer db.Close()
	s.options.UsualZone, err = db.ReadingsZone(s.c.Context, s.options.Kind, s.options.Name)
	return err
}

func (s *importSession) importReadings(name string, input io.Reader) (fileSummary, error) {
	readings, contents, err := marketdata.ReadReadings(s.c.Context, name, input, s.options)
	if err != nil {
		return fileSummary{}, err
	}
	result, err := s.store(name, store.ImportRequest{SHA256: contents.SHA256, Readings: &readings})
	if err != nil {
		return fileSummary{}, err
	}
	if usual := s.options.UsualZone; usual != nil && readings.Zone != nil && usual.String() != readings.Zone.String() {
		contents.Notes = append(contents.Notes, fmt.Sprintf("This file gives the %s the zone %s. Earlier imports keep the times that they were "+
			"given in %s: if that was wrong, take them out with `regbid data remove`.", readings.Kind, readings.Zone, usual))
	}
	covered := readingsCoverage(readings)
	contents.Notes = append([]string{covered.totals()}, contents.Notes...)
	summary := summarise(name, contents, result)
	summary.changeCounts = changeCounts(result.Readings)
	summary.Series = []importedSeries{{covered, summary.changeCounts}}
	if result.ID == 0 && summary.Added+summary.Replaced > 0 {
		summary.Status = statusDryRun
	}
	return summary, nil
}
