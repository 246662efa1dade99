package readings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// join puts the parts' readings in order, and checks them.
func join(parts []part, report *table.Report) (Series, error) {
	var all Series
	for i, p := range parts {
		if i > 0 && p.Typical != all.Typical {
			return all, errors.New("it holds both a typical year and actual weather: unpack it, and import them under two names")
		}
		all.Zone, all.Typical = cmp.Or(all.Zone, p.Zone), p.Typical
		for _, x := range p.Intervals {
			x.part = int32(i)
			all.Intervals = append(all.Intervals, x)
		}
	}
	if len(all.Intervals) == 0 {
		return all, errNoValues
	}
	var err error
	all.Intervals, err = distinct(all.Intervals, report, func(x Interval) string { return parts[x.part].place(int(x.line)) })
	return all, err
}

// distinct sorts intervals and drops copies. Two that overlap in any other way are an error.
func distinct(intervals []Interval, report *table.Report, place func(Interval) string) ([]Interval, error) {
	const year1971, year2100 = 31_536_000, 4_102_444_800
	slices.SortStableFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) })
	kept, copies := intervals[:0], table.Skip{Reason: repeatedRow}
	for _, x := range intervals {
		last := len(kept) - 1
		switch {
		case x.Start < year1971 || x.Start >= year2100:
			return nil, fmt.Errorf("%s: its time lies outside the years 1971 to 2099", place(x))
		case x.End <= x.Start:
			return nil, fmt.Errorf("%s: the reading does not end after it starts: correct its times", place(x))
		case x.End-x.Start > maxLength:
			return nil, fmt.Errorf("%s: the reading lasts %.0f hours, and the limit is a day: download interval data, not bills",
				place(x), float64(x.End-x.Start)/hour)
		case last < 0 || x.Start >= kept[last].End:
			kept = append(kept, x)
		case x.Start != kept[last].Start || x.End != kept[last].End || !sameValue(x.Value, kept[last].Value):
			return nil, conflict(place(kept[last]), place(x), x.Start)
		default:
			if copies.Rows++; copies.Rows == 1 {
				copies.First = place(x)
			}
		}
	}
	if copies.Rows > 0 {
		report.Add(table.Report{Skips: []table.Skip{copies}})
	}
	return kept, nil
}

const repeatedRow = "the same time and value as another"

// sameValue allows for the rounding of a change of unit.
func sameValue(a, b float64) bool { return scalar.EqualWithinRel(a, b, 1e-12) }

func conflict(first, second string, unix int64) error {
	return fmt.Errorf("%s and %s give different readings for %s: keep one meter or station to a file, "+
		"name the time of day with --time-column or --hour-column, or if the clocks go back then, give a --zone that has daylight saving time, such as America/New_York",
		first, second, time.Unix(unix, 0).UTC().Format("2006-01-02 15:04 UTC"))
}

// lessExports takes what a site sent to the grid from what it drew in the same intervals.
func lessExports(drawn, sent []Interval, report *table.Report, place func(int) string) ([]Interval, error) {
	if len(sent) == 0 {
		return drawn, nil
	}
	placeOf := func(x Interval) string { return place(int(x.line)) }
	drawn, drawnErr := distinct(drawn, report, placeOf)
	sent, sentErr := distinct(sent, report, placeOf)
	if err := cmp.Or(drawnErr, sentErr); err != nil {
		return nil, err
	}
	for _, x := range sent {
		i, found := slices.BinarySearchFunc(drawn, x.Start, func(d Interval, start int64) int { return cmp.Compare(d.Start, start) })
		switch {
		case found && drawn[i].End == x.End:
			drawn[i].Value -= math.Abs(x.Value)
		case found || i > 0 && drawn[i-1].End > x.Start:
			return nil, fmt.Errorf("%s: energy sent to the grid has other intervals than energy drawn: download both at one step", placeOf(x))
		default:
			report.Add(table.Report{Skips: []table.Skip{{Reason: "energy sent to the grid but no reading of energy drawn", Rows: 1, First: placeOf(x)}}})
		}
	}
	report.Notef(netNote)
	return drawn, nil
}

const netNote = "The load is net: energy drawn less energy sent to the grid."

// remarkOnMeter notes readings that are stored as they stand but deserve a look.
func remarkOnMeter(series Series, report *table.Report) {
	var zeros, negative, long, rises, falls int
	for i, x := range series.Intervals {
		zeros, negative, long = zeros+count(x.Value == 0), negative+count(x.Value < 0), long+count(x.End-x.Start > hour)
		if i > 0 {
			rises, falls = rises+count(x.Value > series.Intervals[i-1].Value), falls+count(x.Value < series.Intervals[i-1].Value)
		}
	}
	if zeros > 0 {
		report.Notef("Readings of zero are stored as they stand (%d of them); `regbid baseline` says where the meter seems dead.", zeros)
	}
	if negative > 0 {
		report.Notef("Readings below zero are stored as power sent to the grid (%d of them).", negative)
	}
	if long > 0 {
		report.Notef("Readings longer than an hour (%d of them) are of no use to forecasts and bids: download hourly or finer data.", long)
	}
	if rises >= 24 && falls <= rises/100 {
		report.Notef("The values hardly ever fall, like a register's running total. If they are one, these kW are wrong: " +
			"remove this import, and import the differences.")
	}
	if series.Zone == nil {
		report.Notef("Nothing tells the site's zone, so its days and hours will be counted in UTC: import the file with --zone to set it.")
	}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
