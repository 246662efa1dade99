package marketdata_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

func madeUp(name string) string { return string(must(os.ReadFile(filepath.Join("testdata", name)))) }

// outcome is what reading a table has to give: prices or samples, or else an error.
type outcome struct {
	content     string
	options     options
	want, tells string // without want, tells is part of the error
}

func checkOutcomes(t *testing.T, outcomes map[string]outcome) {
	for name, test := range outcomes {
		t.Run(name, func(t *testing.T) {
			if test.want == "" {
				_, err := readText(t, test.content, test.options)
				wantError(t, err, test.tells)
				return
			}
			contents := mustRead(t, test.content, test.options)
			got := outline(contents)
			if contents.Signal != nil {
				got = strings.Join(samplesOf(contents), " ")
			}
			if got != test.want || !strings.Contains(told(contents), test.tells) {
				t.Errorf("got  %s\nwant %s\ntold %s", got, test.want, told(contents))
			}
		})
	}
}

func byFlags(iso, market, series, value string, timeColumns ...string) options {
	return options{ISO: iso, Market: market, Series: series, ValueColumn: value, TimeColumns: timeColumns}
}

var whenAndPrice = byFlags("pjm", "rt", "energy", "Price", "When")

func TestStraySecondsDoNotMoveAnHoursMean(t *testing.T) {
	contents := mustRead(t, madeUp("isone_rcp_one_second_intervals.csv"), options{})
	intervals := intervalsOf(contents, marketdata.SeriesKey{ISO: "isone", Market: "rt", Series: "reg_capacity"})
	mean, covered := marketdata.Average(intervals, utc("2025-10-10T04:00:00Z"), utc("2025-10-10T05:00:00Z"))
	if fmt.Sprintf("%.9g", mean) != "47.5" || covered != time.Hour || len(intervals) != 12 || !strings.Contains(told(contents), "rounded") {
		t.Errorf("got %v over %v, told %s", mean, covered, told(contents))
	}
}

func TestStraySecondsAreRoundedOffInEveryLayout(t *testing.T) {
	withSeconds := slices.DeleteFunc(slices.Clone(writers), func(w writer) bool {
		at := utc("2024-07-22T00:00:00Z")
		return slices.Equal(w.row(slot{start: at, end: at}), w.row(slot{start: at.Add(time.Second), end: at.Add(time.Second)})) ||
			strings.Contains(w.name, "old clock") // That one takes its offset from the start.
	})
	rapid.Check(t, func(rt *rapid.T) {
		w := rapid.SampledFrom(withSeconds).Draw(rt, "layout")
		strays, row := rapid.SliceOfN(rapid.IntRange(-2, 2), 7, 7).Draw(rt, "seconds"), w.row
		stray := func(at time.Time) time.Time { return at.Add(time.Duration(strays[at.Unix()/300%7]) * time.Second) }
		w.row = func(s slot) []any {
			s.start, s.end = stray(s.start), stray(s.end)
			return row(s)
		}
		content, want := w.write(rapid.SampledFrom([]string{"2024-03-10", "2024-07-22", "2024-11-03"}).Draw(rt, "date"), false)
		contents, err := readText(t, content, w.options)
		if err != nil || contents.Prices[0].Key.String() != w.key || !slices.Equal(contents.Prices[0].Intervals, want) {
			rt.Fatalf("%s gave %.200s (%v)", w.name, outline(contents), err)
		}
	})
}

func TestAJitteringSignalLosesNoSample(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		step := rapid.SampledFrom([]time.Duration{6 * time.Second, 10 * time.Second, time.Minute}).Draw(rt, "step")
		o, content := signalOptions(options{}), "time,y\n"
		if rapid.Bool().Draw(rt, "step given") {
			o.Step = step
		}
		var want []float64
		for i, stray := range rapid.SliceOfN(rapid.IntRange(-1000, 1000), 120, 120).Draw(rt, "ms") {
			want = append(want, float64(i)/128)
			content += fmt.Sprintf("%s,%v\n", midnight.Add(time.Duration(i)*step+time.Duration(stray)*time.Millisecond).Format(time.RFC3339Nano), want[i])
		}
		contents, err := readText(t, content, o)
		if err != nil {
			rt.Fatal(err)
		}
		var got []float64
		for segment := range contents.Signal.Segments() {
			got = append(got, segment.Values...)
		}
		if s := contents.Signal; !slices.Equal(got, want) || s.Step != step || len(s.Covered) != 1 || s.Covered[0].Start.Sub(midnight).Abs() > time.Second {
			rt.Fatalf("got %d samples every %v over %v", len(got), s.Step, s.Covered)
		}
	})
}

func secondsPast(seconds ...int) (content string) {
	for i, s := range seconds {
		content += fmt.Sprintf("%d,0.%d\n", int(midnight.Unix())+s, i+1)
	}
	return content
}

func TestTimesOffTheGrid(t *testing.T) {
	const everyTwo = "16T04:00:00=0.1 16T04:00:02=0.2 16T04:00:04=0.3 16T04:00:06=0.4 16T04:00:08=0.5 16T04:00:10=0.6"
	const regulation = "datetime_beginning_utc,area,rmccp\n"
	checkOutcomes(t, map[string]outcome{
		"ends a second early": {"Interval Start,Interval End,LMP\n2024-07-22 00:00:00Z,2024-07-22 00:59:59Z,1\n", options{ISO: "pjm", Market: "rt"},
			"pjm rt energy: 22T00:00+60=1", "rounded"},
		"twenty seconds late": {regulation + rowsAt("RTO", "00:00:14", "00:05:20", "00:10:11", "00:15:17"), options{},
			"pjm rt reg_capacity: 22T00:00+5=0 22T00:05+5=1 22T00:10+5=2 22T00:15+5=3", "rounded"},
		"a last row a minute late": {regulation + rowsAt("RTO", "00:00", "00:05", "00:10", "00:15", "00:21"), options{},
			"pjm rt reg_capacity: 22T00:00+5=0 22T00:05+5=1 22T00:10+5=2 22T00:15+5=3 22T00:21+5=4", "off the grid"},
		"two rows in one minute": {regulation + rowsAt("RTO", "00:00", "00:05", "00:05:01", "00:10"), options{}, "", "two prices"},
		"rows that are seconds apart": {regulation + rowsAt("RTO", "00:00:00", "00:00:15", "00:00:30", "00:00:45", "00:01:00"), options{},
			"pjm rt reg_capacity: 22T00:00+0.25=0 22T00:00+0.25=1 22T00:00+0.25=2 22T00:00+0.25=3 22T00:01+0.25=4", ""},
		"a dispatch a second after another": {"Time Stamp,Name,LBMP ($/MWHr)\n" + rowsAt("A", "00:05", "00:05:01", "00:10"), options{},
			"nyiso rt energy at A: 22T04:00+5=0 22T04:05+0.016666666666666666=1 22T04:05+4.983333333333333=2", ""},
		"a late sample":         {secondsPast(0, 2, 5, 6, 8, 10), signalOptions(options{}), everyTwo, "moved onto it"},
		"an early sample":       {secondsPast(0, 2, 3, 6, 8, 10), signalOptions(options{}), everyTwo, "moved onto it"},
		"a late first sample":   {secondsPast(1, 2, 4, 6, 8, 10), signalOptions(options{}), everyTwo, "moved onto it"},
		"an early first sample": {secondsPast(-1, 2, 4, 6, 8, 10), signalOptions(options{}), everyTwo, "moved onto it"},
		"every other one late":  {secondsPast(0, 3, 4, 7, 8, 10), signalOptions(options{Step: 2 * time.Second}), everyTwo, "moved onto it"},
		"a new grid after a gap": {secondsPast(1, 3, 5, 7, 12, 14), signalOptions(options{}),
			"16T04:00:01=0.1 16T04:00:03=0.2 16T04:00:05=0.3 16T04:00:07=0.4 16T04:00:12=0.5 16T04:00:14=0.6", ""},
		"a short serial number": {"44028.002476851855,0.1\n44028.0025,0.2\n44028.002523148149,0.3\n", signalOptions(options{}),
			"16T04:03:34=0.1 16T04:03:36=0.2 16T04:03:38=0.3", ""},
	})
}

func TestRowsThatLookAhead(t *testing.T) {
	const nyiso = "Time Stamp,Name,LBMP ($/MWHr)\n"
	const caiso = "INTERVALSTARTTIME_GMT,NODE,MARKET_RUN_ID,LMP_TYPE,MW\n"
	today := madeUp("nyiso_20260813realtime_zone.csv")
	const capital = "nyiso rt energy at CAPITL: 13T09:15+5=101 13T09:20+5=102 13T09:25+5=103 13T09:30+5=104"
	named := byFlags("nyiso", "rt", "energy", "LBMP ($/MWHr)", "Time Stamp")
	named.Locations = []string{"61757"}
	checkOutcomes(t, map[string]outcome{
		"today's file": {today, options{Locations: []string{"CAPITL"}}, capital, "looks ahead"},
		"by flags":     {today, named, capital, "looks ahead"},
		"one row":      {nyiso + rowsAt("A", "00:05", "00:10", "00:15", "00:20", "00:30"), options{}, "nyiso rt energy at A: 22T04:00+5=0 22T04:05+5=1 22T04:10+5=2 22T04:15+5=3", "looks ahead"},
		"newest first": {nyiso + rowsAt("A", "00:45", "00:30", "00:15", "00:10"), options{}, "nyiso rt energy at A: 22T04:05+5=3 22T04:10+5=2", "may be the first"},
		"a gap within": {nyiso + rowsAt("A", "00:05", "00:15", "00:30", "00:35"), options{},
			"nyiso rt energy at A: 22T04:00+5=0 22T04:10+5=1 22T04:25+5=2 22T04:30+5=3", ""},
		"joined to the next day": {nyiso + rowsAt("A", "00:05", "00:15", "00:30", "00:45") + "2024-07-23 00:05,A,9\n", options{},
			"nyiso rt energy at A: 22T04:00+5=0 23T04:00+5=9", "looks ahead"},
		"marked by gridstatus":   {"Interval Start,Market,LMP\n" + rowsAt("REAL_TIME_15_MIN", "00:00", "00:15"), options{ISO: "nyiso"}, "", "looks ahead"},
		"CAISO's hour-ahead run": {caiso + rowsAt("N,HASP,LMP", "00:00", "00:15"), options{}, "", "(HASP): download the market run DAM, RTM or RTPD"},
		"that beside another": {caiso + rowsAt("N,HASP,LMP", "00:30") + rowsAt("N,RTPD,LMP", "00:00", "00:15"), options{},
			"caiso rt energy at N: 22T00:00+15=0 22T00:15+15=1", "HASP"},
	})
}

func TestNoRowIsDroppedInSilence(t *testing.T) {
	const rest = "2020-07-16 00:00:02,0.2\n2020-07-16 00:00:04,0.3\n"
	const samples = "16T04:00:02=0.2 16T04:00:04=0.3"
	const hours = "2024-07-22 00:00,1,a\n2024-07-22 01:00,2,b\n"
	const header, prices = "datetime_beginning_utc,rmccp,note\n", "pjm rt reg_capacity: 22T00:00+60=1 22T01:00+60=2"
	signal, byNumber := signalOptions(options{}), byFlags("pjm", "rt", "reg_capacity", "2", "1")
	byNumber.Zone = time.UTC
	late := "[" + strings.Repeat(`{"datetime_beginning_utc": "2024-07-22T00:00:00", "rmccp": 1},`, 1500) +
		`{"datetime_beginning_utc": "2024-07-22T01:00:00", "rmccp": 9, "row_is_current": false},` +
		`{"datetime_beginning_utc": "2024-07-22T01:00:00", "rmccp": 2}]`
	checkOutcomes(t, map[string]outcome{
		"text for the first sample":      {madeUp("signal_text_in_first_row.csv"), signal, "", `line 2: "about 0.1"`},
		"that without a header":          {"2020-07-16 00:00:00,high\n" + rest, signal, "", `line 1: "high"`},
		"that in a workbook":             {workbook("S", "time,y\n0,high\n2.3148148148148147E-5,0.2\n4.6296296296296294E-5,0.3"), signalOptions(options{Start: midnight}), "", `row 2: "high"`},
		"that beside an index":           {"n,y\n1,high\n2,low\n3,0.3\n4,0.4\n5,0.5\n", signalOptions(undated), "", `line 2: "high"`},
		"that in one column":             {"y\nabout 0.1\n0.2\n0.3\n", signalOptions(undated), "", `line 2: "about 0.1"`},
		"a word in one column":           {"y\nhigh\n0.2\n", signalOptions(undated), "16T04:00:00=0.2", `line 3, below "high"`},
		"a first sample missing":         {"y\nNA\n0.2\n0.3\n", signalOptions(undated), samples, "no value"},
		"a mistyped first time":          {"time,y\n2020-07-1x 00:00:00,0.1\n" + rest, signal, "", "line 2"},
		"a word for the first time":      {"time,y\nmidnight,0.1\n" + rest, signal, samples, "no time, as in a total or a remark 1 line 2"},
		"a mistyped day":                 {",7/16/2020,7/32/2020\n0:00:00,0.1,0.2\n0:00:02,0.1,0.2\n", signal, "", `"7/32/2020" above column 3`},
		"a column without a day":         {",7/16/2020,\n0:00:02,0.2,1\n0:00:04,0.3,1\n", signal, samples, "Column 3"},
		"joined days":                    {",7/16/2020\n0:00:00,0.1\n0:00:02,0.1\n,7/17/2020\n0:00:04,0.1\n", signal, "", "second header"},
		"joined signals":                 {"time,regd\n" + rest + rest + "time,rega\n2020-07-16 00:00:06,0.2\n", signal, "", "second header"},
		"rows above the header":          {"2024-07-21 23:00,7,c\n" + header + hours, options{}, prices, "data above the header 1 line 1"},
		"a mistyped first row":           {"2024-07-2x 23:00,7,c\n" + hours, byNumber, "", "line 1"},
		"a first price of 1 or 2":        {hours, byNumber, prices, ""},
		"a title above numbered columns": {"Prices, July\nt,p,a,b\n" + strings.ReplaceAll(hours, "\n", ",c\n"), byNumber, prices, ""},
		"a quote that stays open":        {header + "2024-07-21 23:00,7,\"c\n" + hours, options{}, "", "line 2: a quotation mark is never closed"},
		"a note of two lines":            {header + strings.Replace(hours, ",a", ",\"a\nb, c\"", 1), options{}, prices, ""},
		"joined in another order":        {"datetime_beginning_utc,rmccp,rmpcp\n2024-07-22 00:00,1,2\ndatetime_beginning_utc,rmpcp,rmccp\n", options{}, "", "line 3: it is a second header"},
		"joined to another market":       {cleanPrices + edited("_rt", "_da", "7/22", "7/23"), options{}, "", "second header"},
		"a key that comes late":          {late, options{}, prices, "superseded"},
		"a key twice":                    {`[{"datetime_beginning_utc": "2024-07-22T00:00:00", "rmccp": 1, "rmccp": 2}]`, options{}, "", `item 1 has the key "rmccp" twice`},
		"two lists":                      {`{"items": [{"a": 1}], "items": [{"a": 2}]}`, options{}, "", "more follows"},
	})
}

func TestNodesOfOneNameStayApart(t *testing.T) {
	two := madeUp("pjm_two_nodes_one_name.csv")
	const first, second = "pjm rt energy at MILL (777): 01T04:00+60=30 01T05:00+60=31", "pjm rt energy at MILL (778): 01T04:00+60=40 01T05:00+60=41"
	lines := strings.SplitAfter(two, "\n")
	named := byFlags("pjm", "rt", "energy", "total_lmp_rt", "datetime_beginning_utc")
	named.LocationColumn = "pnode_name"
	checkOutcomes(t, map[string]outcome{
		"one by its number":      {two, options{Locations: []string{"777"}}, first, "share a name"},
		"in two files of a zip":  {zipped("a", lines[0]+lines[1]+lines[3], "b", lines[0]+lines[2]+lines[4]), options{Locations: []string{"778"}}, second, ""},
		"typed with its number":  {lines[0] + lines[2] + lines[4], options{Locations: []string{"mill (778)"}}, second, ""},
		"by flags":               {two, named, first + "\n" + second, ""},
		"by a column of numbers": {two, options{LocationColumn: "pnode_id", Locations: []string{"777"}}, strings.Replace(first, "MILL (777)", "777", 1), ""},
	})
}

func TestKnownColumnsKeepTheirMeaningBesideFlags(t *testing.T) {
	const report = "C,Hourly prices\nH,Date,Hour Ending,Location Name,Cost\nH,Date,HE,String,Number\nD,07/22/2024,01,A,5\n"
	renamed := byFlags("pjm", "rt", "energy", "Price", "datetime_beginning_utc")
	relabelled := renamed
	relabelled.Locations = []string{"Office"}
	checkOutcomes(t, map[string]outcome{
		"row_is_current": {madeUp("pjm_renamed_with_superseded.csv"), byFlags("pjm", "rt", "energy", "value", "datetime_beginning_utc"),
			"pjm rt energy at PJM-RTO: 13T04:00+60=20 13T05:00+60=21", "superseded"},
		"that in a plain table": {"datetime_beginning_utc,row_is_current,rt_lmp\n" + rowsAt("FALSCH", "00:00") + rowsAt("WAHR", "01:00", "02:00"),
			options{ISO: "pjm"}, "pjm rt energy: 22T01:00+60=0 22T02:00+60=1", "superseded"},
		"that in doubt":     {"datetime_beginning_utc,row_is_current,rmccp\n" + rowsAt("maybe", "00:00"), options{}, "", `line 2: row_is_current is "maybe"`},
		"a trailer":         {report + "T,1 lines\n", byFlags("isone", "da", "energy", "Cost", "Date"), "isone da energy at A: 22T04:00+60=5", ""},
		"a missing trailer": {report, byFlags("isone", "da", "energy", "5", "2"), "", `closing "T" line`},
		"an interval's end": {"Interval Start,Interval End,Price\n2024-07-22 00:00Z,2024-07-22 00:05Z,1\n2024-07-22 01:00Z,2024-07-22 01:05Z,2\n",
			byFlags("pjm", "rt", "energy", "Price", "Interval Start"), "pjm rt energy: 22T00:00+5=1 22T01:00+5=2", ""},
		"an interval's start": {"Interval Start,Interval End,Price\n2024-07-22 00:00Z,2024-07-22 00:15Z,1\n",
			byFlags("pjm", "rt", "energy", "Price", "Interval End"), "pjm rt energy: 22T00:00+15=1", ""},
		"SPP's ends": {"Interval,GMTIntervalEnd,Price\n" + rowsAt("x", "01:00", "02:00"), byFlags("spp", "da", "energy", "Price", "Interval"),
			"spp da energy: 22T05:00+60=0 22T06:00+60=1", ""},
		"NYISO's hours and zone": {"Time Stamp,Time Zone,PTID,Price\n11/03/2024 01:00,EST,1,5\n11/03/2024 02:00,EST,1,6\n",
			byFlags("nyiso", "rt", "reg_capacity", "Price", "Time Stamp"), "nyiso rt reg_capacity: 03T06:00+60=5 03T07:00+60=6", ""},
		"ERCOT's quarters and flag": {"DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,SettlementPoint,SettlementPointType,Price\n11/03/2024,2,3,Y,LZ_A,LZEW,5\n",
			options{ISO: "ercot", Market: "rt", Series: "energy", ValueColumn: "Price", TimeColumns: []string{"1"}},
			"ercot rt energy at LZ_A_EW: 03T07:30+15=5", ""},
		"CAISO's components and runs": {"INTERVALSTARTTIME_GMT,MARKET_RUN_ID,LMP_TYPE,Price\n" + rowsAt("DAM,LMP", "00:00", "01:00") +
			rowsAt("DAM,MCC", "02:00") + rowsAt("RTM,LMP", "03:00"), byFlags("caiso", "da", "energy", "Price", "1"),
			"caiso da energy: 22T00:00+60=0 22T01:00+60=1", "of the rt market"},
		"PJM's services": {"datetime_beginning_utc,service,mcp\n" + rowsAt("REG", "00:00", "01:00") + rowsAt("SR", "02:00"),
			byFlags("pjm", "rt", "reg_capacity", "mcp", "1"), "pjm rt reg_capacity: 22T00:00+60=0 22T01:00+60=1", "(SR)"},
		"a node under a name of the user's": {"datetime_beginning_utc,pnode_name,Price\n" + rowsAt("A", "00:00", "01:00"), relabelled,
			"pjm rt energy at Office: 22T00:00+60=0 22T01:00+60=1", ""},
		"a signal's date": {"Date,Time,y\n2020-07-16,00:00:00,0.1\n2020-07-16,00:00:02,0.2\n", signalOptions(options{TimeColumns: []string{"Time"}}),
			"16T04:00:00=0.1 16T04:00:02=0.2", ""},
		"a signal's time of day": {"Date,Time,y\n2020-07-16,00:00:00,0.1\n2020-07-16,00:00:02,0.2\n", signalOptions(options{TimeColumns: []string{"Date"}}),
			"16T04:00:00=0.1 16T04:00:02=0.2", ""},
		"a signal's ends": {"Interval End,y\n2020-07-16 00:00:02,0.1\n2020-07-16 00:00:04,0.2\n", signalOptions(options{}),
			"16T04:00:00=0.1 16T04:00:02=0.2", "end its interval"},
	})
}

func TestOrdinaryLayoutsAreRead(t *testing.T) {
	const hub = "isone rt energy at .H.INTERNAL_HUB: "
	const lmp = `{"BeginDate": "2024-07-22T00:05:00.000-04:00", "LmpTotal": 5, "Location": {"@LocId": "4000", "$": ".H.INTERNAL_HUB"}}`
	const hour = "2024-07-22 00:00:00Z,2024-07-22 01:00:00Z,"
	checkOutcomes(t, map[string]outcome{
		"ISO-NE's hours as local time": {madeUp("isone_hourly_local_time.csv"), options{}, hub + "18T02:00+60=41 18T03:00+60=42 18T04:00+60=43", ""},
		"those with the date in the title": {"C,Real-Time\nC,Report for: 11/03/2024\nH,Local Time,Location ID,LMP\nD,02,4000,1\nD,02X,4000,2\nT\n",
			options{}, hub + "03T05:00+60=1 03T06:00+60=2", ""},
		"ISO-NE's JSON":            {`{"FiveMinLmps": {"FiveMinLmp": [` + lmp + `]}}`, options{}, hub + "22T04:05+5=5", ""},
		"its lone row":             {`{"FiveMinLmps": {"FiveMinLmp": ` + lmp + `}}`, options{}, hub + "22T04:05+5=5", ""},
		"its empty answer":         {`{"FiveMinLmps": ""}`, options{}, "", "a period that has data"},
		"its answer in a sentence": {"No data exists for this period.\n", options{}, "", "a period that has data"},
		"a page of ERCOT's JSON": {`{"_meta": {"totalRecords": 4}, "fields": [{"name": "deliveryDate"}, {"name": "deliveryHour"}, {"name": "deliveryInt"},
			{"name": "ASType"}, {"name": "MCPC"}], "data": [["2026-01-22", 1, 2, "REGUP", 1.125]]}`, options{}, "ercot rt reg_up: 22T06:15+15=1.125", "1 of 4 rows"},
		"gridstatus's PJM regulation": {madeUp("gridstatus_pjm_regulation_5min.csv"), options{ISO: "pjm", Market: "rt"},
			"pjm rt reg_capacity: 01T04:00+5=1 01T04:05+5=2 01T04:10+5=3\npjm rt reg_mileage: 01T04:00+5=0.5 01T04:05+5=0.5 01T04:10+5=0.5", ""},
		"MISO's mileage, and a load's price": {"Realtime Market MCPs.\n07/22/2024\n,,MCP Type,HE 1\nMISO Wide,-,GENREGMCP,1\nMISO Wide,-,DEMREGMCP,2\n" +
			"MISO Wide,-,REGMILEAGEMCP,3\nPnode,Zone,MCP Type,HE 1\nA,Zone 1,GENREGMCP,4\n", options{},
			"miso rt reg_capacity: 22T05:00+60=2\nmiso rt reg_capacity at A: 22T05:00+60=4\nmiso rt reg_mileage: 22T05:00+60=3", "GENREGMCP"},
		"CAISO's mileage": {"INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,XML_DATA_ITEM,MW\n" +
			hour + "RMU,AS_CAISO_EXP,DAM,RMU_CLR_PRC,1\n" + hour + "RMD,AS_CAISO_EXP,DAM,RMD_CLR_PRC,2\n", options{},
			"caiso da reg_mileage_down: 22T00:00+60=2\ncaiso da reg_mileage_up: 22T00:00+60=1", ""},
		"that from gridstatus": {"Interval Start,Interval End,Region,Market,Regulation Mileage Up\n" + hour + "AS_CAISO_EXP,DAM,1\n", options{ISO: "caiso"},
			"caiso da reg_mileage_up: 22T00:00+60=1", ""},
		"SPP's mileage": {"GMTIntervalEnd,Reserve Zone,RegUpMile, RegDNMile\n07/22/2024 00:05:00,SPP,1,2\n", options{},
			"spp rt reg_mileage_down: 22T00:00+5=2\nspp rt reg_mileage_up: 22T00:00+5=1", ""},
	})
}

func TestPJMsWorkbookWithASheetADay(t *testing.T) {
	const want = "14T03:59:56=0.1 14T03:59:58=0.2 14T04:00:00=0.3 14T04:00:02=0.4 14T04:00:04=0.5"
	const first = "Time,RegA\n23:59:56,0.1\n23:59:58,0.2\n0:00:00,0.9"
	const second = "Time,RegA\n0,0.3\n2.3148148148148147E-5,0.4\n4.6296296296296294E-5,0.5"
	named := signalOptions(options{Signal: "new"})
	outcomes := map[string]outcome{
		"dates in the rows": {workbook("Day 1", "Time,RegA\n45943.9999537037,0.1\n45943.99997685185,0.2\n45944,0.9",
			"Day 2", "Time,RegA\n45944,0.3\n45944.00002314815,0.4\n45944.0000462963,0.5"), signalOptions(options{Signal: "pjm/rega"}), want, "closing midnight"},
		"no dates at all": {workbook("Day 1", first, "Day 2", second), named, "", "name each sheet by its date"},
		"one sheet and its date": {workbook("Day 1", first, "Day 2", second), options{Signal: "pjm/new", Sheet: "Day 2", Start: utc("2025-10-14T04:00:00Z")},
			want[strings.Index(want, "14T04"):], ""},
		"the day first": {workbook("12-10-2025", second, "13-10-2025", first), named,
			"12T04:00:00=0.3 12T04:00:02=0.4 12T04:00:04=0.5 14T03:59:56=0.1 14T03:59:58=0.2 14T04:00:00=0.9", "12 October"},
	}
	for _, name := range []string{"2025-10-%d", "10-%d-2025", "10.%d.25", "10_%d_2025", "202510%d", "10%d2025", "Oct %d, 2025", "RegA %dOct2025", "October %dth 2025"} {
		outcomes[name] = outcome{workbook("Notes", "About", fmt.Sprintf(name, 13), first, fmt.Sprintf(name, 14), second), named, want, "14 October 2025"}
	}
	checkOutcomes(t, outcomes)
}

func TestAColumnForEachHour(t *testing.T) {
	o := byFlags("pjm", "da", "energy", "", "Day")
	for _, name := range []string{"HE %d", "%02d:00", "%d", "Hour%d"} {
		rows := []string{"Day,2X", "2024-03-10,", "2024-11-03,2.5"}
		for ending := 1; ending <= 24; ending++ {
			rows[0] += "," + fmt.Sprintf(name, ending)
			rows[1] += map[bool]string{true: ",", false: fmt.Sprint(",", ending)}[ending == 3]
			rows[2] += fmt.Sprint(",", ending)
		}
		contents := mustRead(t, strings.Join(rows, "\n")+"\n", o)
		for _, want := range []string{": 10T05:00+60=1 10T06:00+60=2 10T07:00+60=4 ", " 11T03:00+60=24 03T04:00+60=1 03T05:00+60=2 03T06:00+60=2.5 03T07:00+60=3 "} {
			if got := outline(contents); !strings.Contains(got, want) || len(contents.Prices[0].Intervals) != 23+25 {
				t.Errorf("%s gave %s", name, got)
			}
		}
		_, err := readText(t, strings.Replace(strings.Join(rows, "\n"), "2X", "25", 1), o)
		wantError(t, err, "hour 25")
	}
	_, err := readText(t, "Day,Price\n2024-07-22,1\n", o)
	wantError(t, err, "--value-column")
}
