package prices

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/xrash/smetrics"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// fileReader gathers the series of all the tables in one file.
type fileReader struct {
	options   Options
	report    table.Report
	parts     []part
	room      int                     // for so many more prices
	tables    []func(line int) string // names a line of each table that was read
	locations map[[2]string]bool      // the name and number of every location with energy prices
	leftOut   map[string]string       // by name in upper case, the number of a node that --location leaves out
	repeats   map[[2]int32]bool       // the table and line of each row that repeats another
}

// Read returns the series in a file, in order of key.
func Read(ctx context.Context, name string, content *io.SectionReader, options Options) ([]Series, table.Report, error) {
	f := &fileReader{options: options, room: int(min(maxPrices, freePrices+pricesPerByte*content.Size())),
		locations: map[[2]string]bool{}, leftOut: map[string]string{}, repeats: map[[2]int32]bool{}}
	err := table.ReadEach(ctx, name, content, &f.report, func(sheets []*table.Source) ([]*table.Source, error) {
		return table.ChooseSheet(sheets, options.Sheet)
	}, func(source *table.Source) error {
		return source.Read(ctx, options.Conventions, f.readTable)
	})
	if err != nil {
		return nil, f.report, err
	}
	series, err := f.series()
	return series, f.report, err
}

func (f *fileReader) readTable(t *table.Table) error {
	l, p, err := recognise(t, f.options)
	if err != nil {
		return err
	}
	r := newTableReader(l, p, f.room, len(f.tables))
	if err := r.readRows(); err != nil {
		return err
	}
	parts, err := r.parts()
	if err != nil {
		return err
	}
	r.describe()
	f.report.Add(t.Report)
	f.parts, f.room, f.tables = append(f.parts, parts...), r.room, append(f.tables, t.Placer())
	for _, where := range r.places {
		if !where.wanted && where.id != "" {
			f.leftOut[strings.ToUpper(where.name)] = where.id
		}
	}
	if slices.ContainsFunc(l.values, func(v value) bool { return v.series == energy }) {
		for _, where := range r.places {
			f.locations[[2]string{where.name, where.id}] = true
		}
	}
	return nil
}

// describe reports the layout, and what was assumed in reading it.
func (r *tableReader) describe() {
	r.table.Formats = []string{r.name}
	if r.roundedSeconds > 0 {
		r.table.Notef("Times up to %d s off the minute were rounded to it.", r.roundedSeconds)
	}
	if r.untested {
		r.table.Notef("The layout %q is untested on real files: compare a few prices with `regbid prices`.", r.name)
	}
	if r.zoneAssumed && r.timer.localSeen {
		r.table.Notef("Times without an offset were read in %s; --zone says otherwise.", r.when.zone)
	}
}

func (f *fileReader) series() ([]Series, error) {
	if err := f.checkLocations(); err != nil {
		return nil, err
	}
	if err := f.keepMarket(); err != nil {
		return nil, err
	}
	if len(f.parts) == 0 {
		return nil, f.nothingFound()
	}
	f.tellNamesakesApart()
	slices.SortStableFunc(f.parts, func(a, b part) int { return compareKeys(a.key, b.key) })
	var all []Series
	for rest := f.parts; len(rest) > 0; {
		whole := rest[0]
		for rest[0], rest = (part{}), rest[1:]; len(rest) > 0 && compareKeys(rest[0].key, whole.key) == 0; rest = rest[1:] {
			if whole.readings = append(whole.readings, rest[0].readings...); rest[0].id != whole.id {
				whole.id = ""
			}
		}
		intervals, err := f.intervals(whole)
		if err != nil {
			return nil, err
		}
		all = append(all, Series{whole.key, whole.id, intervals})
	}
	f.reportRepeats()
	return all, nil
}

func (f *fileReader) reportRepeats() {
	if len(f.repeats) == 0 {
		return
	}
	first := slices.MinFunc(slices.Collect(maps.Keys(f.repeats)), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	f.report.Skips = append(f.report.Skips,
		table.Skip{Reason: "the same time and price as another row", Rows: len(f.repeats), First: f.tables[first[0]](int(first[1]))})
}

// intervals drops the rows that repeat another, and refuses those that contradict one.
func (f *fileReader) intervals(p part) ([]Interval, error) {
	slices.SortStableFunc(p.readings, byTime)
	intervals := make([]Interval, 0, len(p.readings))
	var kept reading
	for i, x := range p.readings {
		switch {
		case i == 0 || x.at >= kept.at+int64(kept.length):
			intervals, kept = append(intervals, Interval{x.at, x.at + int64(x.length), x.value}), x
		case x.at != kept.at || x.length != kept.length || x.value != kept.value:
			return nil, fmt.Errorf("%s and %s give two prices (%v and %v) for %s at %s: %s",
				f.place(kept), f.place(x), kept.value, x.value, strings.TrimSpace(p.key.Location+" "+p.key.Series),
				time.Unix(x.at, 0).UTC().Format(time.RFC3339), remedyForTwoPrices(p.key, x))
		case !p.merged:
			f.repeats[[2]int32{x.table, x.line}] = true
		}
	}
	return intervals, nil
}

func remedyForTwoPrices(key Key, x reading) string {
	if key.ISO == "nyiso" && x.length < hour { // Two of its dispatches can end within one minute.
		return "if a spreadsheet has dropped the seconds of their times, import the file as it was downloaded; otherwise delete the wrong one"
	}
	return "delete the wrong one, or if they are for different places, name that column with --location-column"
}

func (f *fileReader) place(x reading) string { return f.tables[x.table](int(x.line)) }

// keepMarket applies the user's choice of market to a file that names its own.
func (f *fileReader) keepMarket() error {
	other := func(p part) bool { return f.options.Market != "" && p.key.Market != f.options.Market }
	if !slices.ContainsFunc(f.parts, other) {
		return nil
	}
	market := f.parts[slices.IndexFunc(f.parts, other)].key.Market
	if f.parts = slices.DeleteFunc(f.parts, other); len(f.parts) == 0 {
		return fmt.Errorf("it holds %s prices, but --market says %s: leave --market out", market, f.options.Market)
	}
	f.report.Notef("Its %s prices were left out, since --market says %s.", market, f.options.Market)
	return nil
}

// checkLocations refuses a choice of locations of which the file has none, and notes each that it lacks.
func (f *fileReader) checkLocations() error {
	delete(f.locations, [2]string{})
	var missing []string
	for _, wanted := range f.options.Locations {
		if nearest, found := f.nearestLocation(wanted); !found && nearest != "" {
			missing = append(missing, fmt.Sprintf("no location %q: did you mean %q?", wanted, nearest))
		}
	}
	if len(missing) > 0 && len(missing) == len(f.options.Locations) {
		return errors.New("it has " + missing[0])
	}
	for _, message := range missing {
		f.report.Notef("It has %s", message)
	}
	return nil
}

func (f *fileReader) nearestLocation(wanted string) (nearest string, found bool) {
	best := -1.0
	for location := range f.locations {
		if names(wanted, location[0], location[1]) {
			return location[0], true
		}
		name, typed := strings.ToUpper(location[0]), strings.ToUpper(wanted)
		likeness := smetrics.JaroWinkler(typed, name, 0.7, 4)
		if strings.Contains(name, typed) {
			likeness++
		}
		if likeness > best || likeness == best && location[0] < nearest {
			nearest, best = location[0], likeness
		}
	}
	return nearest, false
}

func (f *fileReader) nothingFound() error {
	if len(f.report.Skips) == 0 {
		return errors.New("it has a header but no rows: download it again, for a period that has data")
	}
	if slices.ContainsFunc(f.report.Skips, func(skip table.Skip) bool { return skip.Reason == otherLocation }) {
		return errors.New("it has no price for the locations that --location names: leave --location out, or add one of its own, " +
			"such as a reserve zone")
	}
	for _, skip := range f.report.Skips {
		switch {
		case strings.HasPrefix(skip.Reason, otherRun):
			return fmt.Errorf("its rows are from %s: download the market run DAM, RTM or RTPD", skip.Reason)
		case skip.Reason == looksAhead:
			return fmt.Errorf("its rows have %s: download the five-minute prices", skip.Reason)
		}
	}
	var reasons []string
	for _, skip := range f.report.Skips[:min(len(f.report.Skips), 4)] {
		reasons = append(reasons, fmt.Sprintf("%d have %s", skip.Rows, skip.Reason))
	}
	if f.options.namesColumns() {
		return fmt.Errorf("it gives no %s price: of its rows, %s. Check --series, --market and the columns that the flags name",
			f.options.Series, strings.Join(reasons, ", "))
	}
	return fmt.Errorf("it holds no regulation price and no energy price: of its rows, %s. "+
		"`regbid import --help` names the files to download", strings.Join(reasons, ", "))
}
