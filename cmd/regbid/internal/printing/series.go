package printing

import (
	"fmt"
	"strconv"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/cmd/regbid/internal/terminal"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Prices prints a series of prices.
func (p Printer) Prices(info store.SeriesInfo, rows []Row) error {
	key, w := info.Key, p.Out
	switch p.Format {
	case JSON:
		return encode.JSON(w, priceList{key.ISO, key.Market, key.Series, key.Location, unitOf(key.Series), info.Generated, rows})
	case CSV:
		out := encode.NewCSV(w, "start_utc", "end_utc", "value", "coverage", "location", "generated")
		for _, row := range rows {
			out.Add(row.Start, row.End, row.Value, row.Coverage, key.Location, info.Generated)
		}
		return out.Flush()
	}
	terminal.Paragraph(w, "%s%s", key, words.GeneratedMark(info.Generated))
	t := terminal.NewTable(terminal.TextColumn("Start (local)"), terminal.TextColumn("Start (UTC)"), terminal.NumberColumn("Minutes"),
		terminal.NumberColumn(unitOf(key.Series)), terminal.TextColumn(""))
	for _, row := range rows {
		note := ""
		if row.Coverage < 1 {
			note = fmt.Sprintf("partly covered: %.3g of 60 minutes", 60*row.Coverage)
		}
		t.Add(words.Local(row.Start, params.ZoneOf(key.ISO)), words.UTC(row.Start),
			strconv.FormatFloat(row.End.Sub(row.Start).Minutes(), 'g', 4, 64), fmt.Sprintf("%.2f", row.Value), note)
	}
	t.Print(w)
	return nil
}

// Readings prints a meter or a weather.
func (p Printer) Readings(stored store.StoredReadings, rows []Row) error {
	w, zone, unit := p.Out, coverage.ZoneOrUTC(stored.Readings), "kW"
	if stored.Kind == marketdata.Weather {
		unit = "°C"
	}
	switch p.Format {
	case JSON:
		return encode.JSON(w, readingList{stored.Kind, stored.Name, unit, zone.String(), stored.Typical, stored.Generated, rows})
	case CSV:
		out := encode.NewCSV(w, "start_utc", "end_utc", "value", "coverage", "unit", "generated")
		for _, row := range rows {
			out.Add(row.Start, row.End, row.Value, row.Coverage, unit, stored.Generated)
		}
		return out.Flush()
	}
	terminal.Paragraph(w, "%s%s", coverage.OfReadings(stored.Readings).Site(), words.GeneratedMark(stored.Generated))
	t := terminal.NewTable(terminal.TextColumn("Start (local)"), terminal.TextColumn("Start (UTC)"), terminal.NumberColumn("Minutes"), terminal.NumberColumn(unit), terminal.TextColumn(""))
	for _, row := range rows {
		note := ""
		if row.Coverage < 1 {
			note = fmt.Sprintf("partly covered: %.3g of 60 minutes", 60*row.Coverage)
		}
		t.Add(words.Local(row.Start, zone), words.UTC(row.Start), strconv.FormatFloat(row.End.Sub(row.Start).Minutes(), 'g', 4, 64),
			fmt.Sprintf("%.2f", row.Value), note)
	}
	t.Print(w)
	return nil
}

// priceList is the output of prices.
type priceList struct {
	ISO       string `json:"iso"`
	Market    string `json:"market"`
	Series    string `json:"series"`
	Location  string `json:"location"`
	Unit      string `json:"unit"`
	Generated bool   `json:"generated"`
	Prices    []Row  `json:"prices"`
}

func unitOf(series string) string {
	switch series {
	case marketdata.Energy:
		return "$/MWh"
	case marketdata.MileageRatio:
		return "ratio"
	}
	return "$/MW"
}

// readingList is the output of readings.
type readingList struct {
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	Unit        string `json:"unit"`
	Zone        string `json:"zone"`
	TypicalYear bool   `json:"typical_year"`
	Generated   bool   `json:"generated"`
	Readings    []Row  `json:"readings"`
}

// Row is a price or a reading over an interval.
type Row struct {
	Start    time.Time `json:"start_utc"`
	End      time.Time `json:"end_utc"`
	Value    float64   `json:"value"`
	Coverage float64   `json:"coverage"` // the share of the interval that had a price
}

// Rows returns intervals as they are stored.
func Rows(intervals []marketdata.Interval) []Row {
	rows := make([]Row, len(intervals))
	for i, x := range intervals {
		rows[i] = Row{x.Start, x.End, x.Value, 1}
	}
	return rows
}

// HourlyRows averages intervals by time over each hour, and warns of those that are partly covered.
func (p Printer) HourlyRows(intervals []marketdata.Interval, from, to time.Time) []Row {
	var rows []Row
	partial, hour := 0, from
	for _, span := range marketdata.Covered(intervals) {
		if first := span.Start.Truncate(time.Hour); first.After(hour) {
			hour = first
		}
		for ; hour.Before(span.End) && (to.IsZero() || hour.Before(to)); hour = hour.Add(time.Hour) {
			mean, covered := marketdata.Average(intervals, hour, hour.Add(time.Hour))
			rows = append(rows, Row{hour, hour.Add(time.Hour), mean, covered.Hours()})
			if covered < time.Hour {
				partial++
			}
		}
	}
	if partial > 0 {
		p.Warnf("%s only partly covered: the average is of the part that is stored", words.Counted(partial, "hour"))
	}
	return rows
}
