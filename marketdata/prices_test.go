package marketdata_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/regbid/regbid/marketdata"
)

// told joins all that a result tells the user beside its data.
func told(contents marketdata.Contents) string { return fmt.Sprint(contents.Skipped, contents.Notes) }

func TestTrapsInPriceFiles(t *testing.T) {
	const smd = "Date,Hour,DA_DEMD,RegCP\n"
	const nodes = "datetime_beginning_utc,datetime_ending_utc,pnode_id,pnode_name,total_lmp_rt\n" +
		"2024-07-22 13:00,2024-07-22 14:00,1,ALPHA,10\n2024-07-22 13:00,2024-07-22 14:00,2,ALPHA,20\n2024-07-22 13:00,2024-07-22 14:00,3,BETA,30\n"
	for _, test := range []struct {
		name, content string
		options       options
		want, tells   string
	}{
		{"an invented spring row", smd + "2019-03-10,1,5,10\n2019-03-10,2,5,15\n2019-03-10,3,5,20\n2019-03-10,4,5,30\n", options{},
			"isone rt reg_capacity: 10T05:00+60=10 10T06:00+60=20 10T07:00+60=30", "placeholder for the hour that spring skips 1 line 3"},
		{"a summed autumn row", smd + "2014-11-02,1,5,10\n2014-11-02,2,9,44\n2014-11-02,3,5,30\n", options{},
			"isone rt reg_capacity: 02T04:00+60=10 02T07:00+60=30", "sum or mean"},
		{"a zone's sheet as CSV", "Date,Hr_End,DA_Demand,RT_LMP\n2019-01-20,1,5,10\n", options{Locations: []string{"ME"}},
			"isone rt energy at ME: 20T05:00+60=10", ""},
		{"one market of two", "Date,Hour,DA_DEMD,DA_LMP,RT_LMP,SYSLoad\n2019-01-20,1,5,10,20,5\n", options{Market: "da"},
			"isone da energy: 20T05:00+60=10", "rt prices were left out"},
		{"a change of step", "datetime_beginning_utc,locale,service,reg_ccp\n" + rowsAt("PJM_RTO,REG", "00:00", "01:00", "02:00", "03:00",
			"04:00", "04:05", "04:10", "04:15", "04:25", "05:25") + "2024-07-22 00:00,PJM_RTO,SR,99\n", options{},
			"pjm rt reg_capacity: 22T00:00+60=0 22T01:00+60=1 22T02:00+60=2 22T03:00+60=3 22T04:00+5=4 22T04:05+5=5 22T04:10+5=6 " +
				"22T04:15+5=7 22T04:25+5=8 22T05:25+5=9", "(SR)"},
		{"a location with one row", "datetime_beginning_utc,pnode_name,total_lmp_rt\n" + rowsAt("A", "00:00", "00:05") + rowsAt("B", "00:00"),
			options{}, "pjm rt energy at A: 22T00:00+5=0 22T00:05+5=1\npjm rt energy at B: 22T00:00+5=0", ""},
		{"blank and zero mileage", "datetime_beginning_utc,rega_hourly,regd_hourly\n2024-07-22 00:00,4,10\n2024-07-22 00:30,0,10\n" +
			"2024-07-22 01:00,,\n2024-07-22 01:30,5,10\n", options{}, "pjm rt mileage_ratio: 22T00:00+30=2.5 22T01:30+30=2", "mileage of zero"},
		{"uneven dispatch", "Time Stamp,Name,LBMP ($/MWHr)\n" + rowsAt("WEST", "00:05", "00:06:30", "00:10", "00:30"), options{},
			"nyiso rt energy at WEST: 22T04:00+5=0 22T04:05+1.5=1 22T04:06+3.5=2 22T04:25+5=3", ""},
		{"hourly NYISO prices", "Time Stamp,Name,LBMP ($/MWHr)\n" + rowsAt("WEST", "00:00", "01:00"), options{},
			"nyiso da energy at WEST: 22T04:00+60=0 22T05:00+60=1", "add --market rt"},
		{"hourly real-time NYISO prices", "Time Stamp,Name,LBMP ($/MWHr)\n" + rowsAt("WEST", "00:00", "01:00"), options{Market: "rt"},
			"nyiso rt energy at WEST: 22T04:00+60=0 22T05:00+60=1", ""},
		{"a lone repeated hour", "datetime_beginning_ept,rmccp\n2024-11-03 00:00,1\n2024-11-03 01:00,2\n2024-11-03 02:00,3\n", options{},
			"pjm rt reg_capacity: 03T04:00+60=1 03T05:00+60=2 03T07:00+60=3", "appears once"},
		{"a repeated hour sorted by the clock", "datetime_beginning_ept,rmccp\n2024-11-03 01:00,1\n2024-11-03 01:00,3\n" +
			"2024-11-03 01:30,2\n2024-11-03 01:30,4\n", options{},
			"pjm rt reg_capacity: 03T05:00+30=1 03T05:30+30=2 03T06:00+30=3 03T06:30+30=4", ""},
		{"nodes of one name", nodes, options{},
			"pjm rt energy at ALPHA (1): 22T13:00+60=10\npjm rt energy at ALPHA (2): 22T13:00+60=20\npjm rt energy at BETA: 22T13:00+60=30", "share a name"},
		{"chosen locations", nodes, options{Locations: []string{"2", "beta"}},
			"pjm rt energy at ALPHA (2): 22T13:00+60=20\npjm rt energy at BETA: 22T13:00+60=30", "--location leaves out 1"},
		{"a choice keeps system-wide prices", "datetime_beginning_utc,rmccp\n2024-07-22 00:00,1\n2024-07-22 01:00,2\n", options{Locations: []string{"DOM"}},
			"pjm rt reg_capacity: 22T00:00+60=1 22T01:00+60=2", ""},
		{"an energy-weighted zone", "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,SettlementPointPrice\n" +
			"07/22/2024,1,1,LZ_WEST,LZ,10\n07/22/2024,1,1,LZ_WEST,LZEW,11\n", options{},
			"ercot rt energy at LZ_WEST: 22T05:00+15=10\nercot rt energy at LZ_WEST_EW: 22T05:00+15=11", ""},
		{"another zone and unit", "When,Price\n2024-07-22 01:00,2.5\n2024-07-22 02:00,n/a\n",
			described(options{TimeColumns: []string{"when"}, Zone: must(marketdata.ParseZone("EST")), Stamps: "end", Unit: "cents/kwh"}),
			"pjm rt energy: 22T05:00+60=25", "no value"},
		{"no header", "2024-07-22 01:00,2.5\n", options{ISO: "spp", Market: "da", Series: "reg_up", TimeColumns: []string{"1"},
			ValueColumn: "2", Step: time.Hour}, "spp da reg_up: 22T06:00+60=2.5", "America/Chicago"},
		{"a page of JSON", `{"totalRows": 9, "items": [{"datetime_beginning_utc": "2024-07-22T00:00:00", "rmccp": 1}]}`, options{},
			"pjm rt reg_capacity: 22T00:00+60=1", "1 of 9 rows"},
		{"a last value that may be cut", "datetime_beginning_utc,rmccp\n2024-07-22 00:00,1\n2024-07-22 01:00,2", options{},
			"pjm rt reg_capacity: 22T00:00+60=1 22T01:00+60=2", "no line end"},
	} {
		t.Run(test.name, func(t *testing.T) {
			contents := mustRead(t, test.content, test.options)
			if got := outline(contents); got != test.want || !strings.Contains(told(contents), test.tells) {
				t.Errorf("got  %s\nwant %s\ntold %s", got, test.want, told(contents))
			}
		})
	}
}

// rowsAt writes rows on one day whose prices count from 0.
func rowsAt(cells string, times ...string) (rows string) {
	for i, at := range times {
		rows += fmt.Sprintf("2024-07-22 %s,%s,%d\n", at, cells, i)
	}
	return rows
}

func TestAMissingRowStaysAGap(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		w := rapid.SampledFrom(writers).Draw(rt, "layout")
		content, want := w.write("2024-07-22", false)
		lines := strings.SplitAfter(content, "\n")
		headerLines := strings.Count(w.header, "\n") + 1
		for range rapid.IntRange(1, 4).Draw(rt, "gaps") {
			from := rapid.IntRange(0, len(want)-14).Draw(rt, "from")
			to := from + rapid.IntRange(1, 13).Draw(rt, "length")
			want, lines = slices.Delete(want, from, to), slices.Delete(lines, headerLines+from, headerLines+to)
		}
		contents, err := readText(t, strings.Join(lines, ""), w.options)
		if err != nil || !slices.Equal(contents.Prices[0].Intervals, want) {
			rt.Fatalf("%s gave %s (%v)", w.name, outline(contents), err)
		}
	})
}
