package marketdata_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/regbid/regbid/marketdata"
)

// Every file that these tests write is generated.

func zoneNamed(name string) *time.Location { return must(marketdata.ParseZone(name)) }

func readSite(t testing.TB, kind, content string, o options) (marketdata.Readings, marketdata.Contents, error) {
	return marketdata.ReadReadings(t.Context(), "test", strings.NewReader(content), marketdata.ReadingOptions{Kind: kind, Name: "x", ReadOptions: o})
}

func outlineReadings(r marketdata.Readings) string {
	var parts []string
	for _, x := range r.Intervals {
		parts = append(parts, fmt.Sprintf("%s+%g=%.6g", x.Start.Format("02T15:04"), x.End.Sub(x.Start).Minutes(), x.Value))
	}
	return strings.Join(parts, " ")
}

// readingCase wants an outline, or after "!" a part of an error.
type readingCase struct {
	name, content string
	options       options
	want          string
}

func checkReadings(t *testing.T, kind string, cases []readingCase) {
	for _, c := range cases {
		r, _, err := readSite(t, kind, c.content, c.options)
		if part, fails := strings.CutPrefix(c.want, "!"); fails {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s: got %s and the error %v, want one with %q", c.name, outlineReadings(r), err, part)
			}
		} else if got := outlineReadings(r); err != nil || got != c.want {
			t.Errorf("%s: got %s (%v), want %s", c.name, got, err, c.want)
		}
	}
}

func TestMeterTables(t *testing.T) {
	const account = "\ufeffName,A PERSON\nAddress,\"1 ANY ST, ANYTOWN\"\nAccount Number,1234567890\n\n"
	const opower = account + "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES\n"
	const texas = "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,ESTIMATED_ACTUAL,CONSUMPTION_SURPLUSGENERATION\n"
	east, inUTC := options{Zone: zoneNamed("EPT")}, options{Zone: time.UTC}
	day, header := "2024-01-15", "Date"
	for h := 1; h <= 24; h++ {
		day, header = day+fmt.Sprint(",", strings.Repeat("7", h/24)), header+fmt.Sprintf(",%d:00", h%24)
	}
	checkReadings(t, marketdata.Meter, []readingCase{
		{"Opower in autumn", opower + "Electric usage,2023-11-05,00:00,00:59,1,kWh,$0.10,\nElectric usage,2023-11-05,01:00,01:59,2,kWh,$0.10\n" +
			"Electric usage,2023-11-05,01:00,01:59,3,kWh,$0.10,\nElectric usage,2023-11-05,23:00,23:59,4,kWh,$0.10,\n", east,
			"05T04:00+60=1 05T05:00+60=2 05T06:00+60=3 06T04:00+60=4"},
		{"Opower in spring", account + "TYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),COST,NOTES\n" +
			"Electric usage,2024-03-10,01:45,01:59,1,0.25,$1,\nElectric usage,2024-03-10,03:00,03:14,0,0.5,$1,\n", east, "10T06:45+15=3 10T07:00+15=-2"},
		{"Opower without a zone", opower + "Electric usage,2023-11-05,00:00,00:59,1,kWh,,\n", options{}, "!--zone"},
		{"gas", opower + "Natural gas usage,2023-11-05,00:00,23:59,1,therms,,\n", east, "!no readings of this kind"},
		{"gas beside electricity", zipped("gas.csv", account+"TYPE,DATE,START TIME,END TIME,USAGE (therms),COST\nGas,2023-11-05,00:00,23:59,1,$1\n",
			"el.csv", account+"TYPE,DATE,START TIME,END TIME,USAGE (kWh),COST\nElectric usage,2023-11-05,00:00,00:29,1,$1\n"), east, "05T04:00+30=2"},
		{"bills", "TYPE,START DATE,END DATE,USAGE,UNITS\nElectric billing,2023-01-01,2023-01-31,900,kWh\n", east, "!not bills"},
		{"Texas", texas + "'1001,03/01/2022,03/02/2022 07:10:11,23:30,23:45,.145,A,Consumption\n'1001,03/01/2022,03/02/2022 07:10:11,23:45,00:00,.5,A,Consumption\n" +
			"'1001,03/01/2022,03/02/2022 07:10:11,23:45,00:00,.25,A,Surplus Generation\n", options{}, "02T05:30+15=0.58 02T05:45+15=1"},
		{"Texas in autumn", texas + "1,11/06/2022,,01:45,02:00,1,A,Consumption\n1,11/06/2022,,01:45,02:00,2,A,Consumption\n1,11/06/2022,,02:00,02:15,3,A,Consumption\n",
			options{}, "06T06:45+15=4 06T07:45+15=8 06T08:00+15=12"},
		{"two meters", texas + "1,03/01/2022,,00:00,00:15,1,A,Consumption\n2,03/01/2022,,00:15,00:30,2,A,Consumption\n", options{}, "!--location"},
		{"one of two", texas + "1,03/01/2022,,00:00,00:15,1,A,Consumption\n2,03/01/2022,,00:15,00:30,2,A,Consumption\n",
			options{Locations: []string{"2"}}, "01T06:15+15=8"},
		{"a gap stays", "time,kWh\n2024-01-15 00:00,1\n2024-01-15 00:15,\n2024-01-15 00:30,2\n2024-01-15 01:15,-9999\n2024-01-15 01:30,3\n", inUTC,
			"15T00:00+15=4 15T00:30+15=8 15T01:30+15=12"},
		{"ends, newest first", "Interval End;Demand (MW)\n15.01.2024 01:00;1,5\n15.01.2024 00:30;2,5\n", inUTC, "15T00:00+30=2500 15T00:30+30=1500"},
		{"ends in autumn", "end,kw\n2023-11-05 01:00,1\n2023-11-05 02:00,2\n2023-11-05 02:00,3\n2023-11-05 03:00,4\n", east,
			"05T04:00+60=1 05T05:00+60=2 05T06:00+60=3 05T07:00+60=4"},
		{"an offset in the header", "Date Time (GMT-05:00),kW\n2024-07-15 00:00,1\n2024-07-15 01:00,2\n", options{}, "15T05:00+60=1 15T06:00+60=2"},
		{"24:00 shows ends", "Date,Time,kWh\n1/15/2024,23:45,1\n1/15/2024,24:00,2\n", inUTC, "15T23:30+15=4 15T23:45+15=8"},
		{"00:00 closes its date", "Date,End Time,kW\n1/15/2024,23:30,1\n1/15/2024,23:45,2\n1/15/2024,00:00,3\n1/16/2024,00:15,4\n", inUTC,
			"15T23:15+15=1 15T23:30+15=2 15T23:45+15=3 16T00:00+15=4"},
		{"offsets", "timestamp,load_kw\n2024-01-15T00:00:00-06:00,1\n2024-01-15T01:00:00-06:00,2\n", options{}, "15T06:00+60=1 15T07:00+60=2"},
		{"no header", "1705276800,40000\n1705277700,41000\n", options{Unit: "w"}, "15T00:00+15=40 15T00:15+15=41"},
		{"hours ending", "Date,Hour,kWh\n2024-01-15,1,5\n2024-01-15,24,6\n", east, "15T05:00+60=5 16T04:00+60=6"},
		{"a row a day", "Unit,kWh\n" + header + "\n" + day + "\n", inUTC, "15T23:00+60=7"},
		{"a workbook", workbook("Notes", "read me", "Data", "Date,Time,Usage kWh\n45306,0,1\n45306,0.5,2"), inUTC, "15T00:00+720=0.0833333 15T12:00+720=0.166667"},
		{"no unit", "time,Building W\n2024-01-15 00:00,1\n2024-01-15 01:00,1\n", inUTC, "!--unit kw or --unit kwh"},
		{"two columns", "time,kW,kWh\n2024-01-15 00:00,4,1\n2024-01-15 00:15,4,1\n", inUTC, "!--value-column"},
		{"day or month", "time,kW\n01/02/2024 00:00,1\n01/02/2024 01:00,1\n", inUTC, "!--date-order"},
		{"two values", "time,kW\n2024-01-15 00:00,1\n2024-01-15 00:00,2\n", inUTC, "!line 2 and line 3"},
		{"the skipped hour", "time,kW\n2024-03-10 01:00,1\n2024-03-10 02:00,2\n", east, "!--zone UTC-05:00"},
		{"text", "time,kW\n2024-01-15 00:00,1\n2024-01-15 01:00,2\n2024-01-15 02:00,high\n", inUTC, "!line 4"},
		{"text in a first row", "2024-01-15 00:00,about 1\n2024-01-15 01:00,2\n2024-01-15 02:00,3\n", options{Zone: time.UTC, Unit: "kw"}, "!line 1"},
		{"too much", "time,kW\n2024-01-15 00:00,1\n2024-01-15 01:00,1e300\n", inUTC, "!limit"},
		{"one row", "time,kW\n2024-01-15 00:00,1\n", inUTC, "!--step"},
	})
}

// The oracle is the time package: rows are written from instants, and must come back as those.
func TestEveryIntervalSurvivesClockChangesAndGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 120 {
		zone := zoneNamed([]string{"EPT", "PPT", "EST"}[trial%3])
		step, style := []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute}[random.IntN(3)], random.IntN(4)
		if style == 3 {
			step = time.Hour
		}
		start := time.Date(2023, []time.Month{time.March, time.November}[trial%2], []int{11, 4}[trial%2], 0, 0, 0, 0, zone)
		var want []marketdata.Interval
		var lines []string
		for at := start; at.Before(start.AddDate(0, 0, 3)); at = at.Add(step) {
			if at.Day() == start.Day()+2 && random.IntN(8) == 0 {
				continue
			}
			kW, end, midnight := float64(1+random.IntN(999)), at.Add(step), time.Date(2023, at.Month(), at.Day(), 0, 0, 0, 0, zone)
			want = append(want, marketdata.Interval{Start: at.UTC(), End: end.UTC(), Value: kW})
			lines = append(lines, fmt.Sprint([]string{
				at.Format("2006-01-02 15:04"), end.Format("2006-01-02 15:04"), at.Format("2006-01-02,15:04,") + end.Format("15:04"),
				fmt.Sprint(at.Format("2006-01-02,"), at.Sub(midnight).Hours()+1),
			}[style], ",", kW*step.Hours()))
		}
		if random.IntN(2) == 0 {
			slices.Reverse(lines)
		}
		header := []string{"start", "end", "date,start time,end time", "date,hour"}[style] + ",kWh\n"
		got, _, err := readSite(t, marketdata.Meter, header+strings.Join(lines, "\n")+"\n", options{Zone: zone})
		if err != nil || !slices.Equal(got.Intervals, want) {
			t.Fatalf("trial %d, %s every %v in %s: %v\ngot  %s\nwant %s", trial, header, step, zone, err,
				outlineReadings(got), outlineReadings(marketdata.Readings{Intervals: want}))
		}
	}
}

func greenButton(entries ...string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?><a:feed xmlns:a="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">` +
		"<a:title>Caf\xe9</a:title>" + strings.Join(entries, "\n") + "</a:feed>"
}

// espiChannel puts its reading type last, so that only the links can tie the two.
func espiChannel(point, id int, fields string, start, seconds int, values ...int) (blocks, readingType string) {
	self := fmt.Sprintf("/UsagePoint/%d/MeterReading/%d", point, id)
	blocks = fmt.Sprintf(`<a:entry><a:link rel="self" href="%s"/><a:link rel="related" href="/ReadingType/%d"/></a:entry>`+
		`<a:entry><a:link rel="self" href="%[1]s/IntervalBlock/1"/><a:content><e:IntervalBlock>`, self, id)
	for i, value := range values {
		blocks += fmt.Sprintf("<e:IntervalReading><e:cost>9</e:cost><e:timePeriod><e:duration>%d</e:duration><e:start>%d</e:start></e:timePeriod>"+
			"<e:value>%d</e:value></e:IntervalReading>\n", seconds, start+i*seconds, value)
	}
	for field := range strings.FieldsSeq(fields) {
		name, value, _ := strings.Cut(field, "=")
		readingType += fmt.Sprintf("<e:%s>%s</e:%[1]s>", name, value)
	}
	return blocks + "</e:IntervalBlock></a:content></a:entry>",
		fmt.Sprintf(`<a:entry><a:link rel="self" href="/ReadingType/%d"/><e:ReadingType>%s</e:ReadingType></a:entry>`, id, readingType)
}

func TestGreenButton(t *testing.T) {
	const midnight, five = 1705276800, 1705276800 + 5*3600
	drawn, drawnType := espiChannel(1, 1, "uom=72 flowDirection=1 powerOfTenMultiplier=-3", five, 900, 1_000_000, 2_000_000)
	sent, sentType := espiChannel(1, 2, "uom=72 flowDirection=19 powerOfTenMultiplier=3", five+900, 900, 3)
	daily, dailyType := espiChannel(1, 3, "uom=72 flowDirection=1", five, 86400, 50_000)
	gas, gasType := espiChannel(2, 4, "uom=169", five, 3600, 7)
	other, otherType := espiChannel(3, 5, "uom=38", midnight, 3600, 7000)
	const noOffset = "<a:entry><e:LocalTimeParameters><e:tzOffset>0</e:tzOffset></e:LocalTimeParameters></a:entry>"
	whole := greenButton(gas, daily, sent, drawn, gasType, sentType, drawnType, dailyType)
	checkReadings(t, marketdata.Meter, []readingCase{
		{"channels", whole, options{}, "15T05:00+15=4 15T05:15+15=-4"},
		{"packed", zipped("a/usage.xml", whole, "style.xslt", `<xsl:stylesheet xmlns:espi="http://naesb.org/espi"></xsl:stylesheet>`),
			options{Zone: zoneNamed("PT")}, "15T05:00+15=4 15T05:15+15=-4"},
		{"cut short", whole[:len(whole)-300], options{}, "!cut short"},
		{"gas alone", greenButton(gas, gasType), options{}, "!electricity"},
		{"no unit", greenButton(drawn), options{}, "!ReadingType"},
		{"two meters", greenButton(drawn, other, drawnType, otherType), options{}, "!--location 1 to 2"},
		{"the second", greenButton(drawn, other, drawnType, otherType), options{Locations: []string{"2"}}, "15T00:00+60=7"},
		{"local time as UTC", greenButton(noOffset, other, otherType), options{Zone: zoneNamed("PT")}, "15T08:00+60=7"},
		{"too deep", greenButton(strings.Repeat("<x>", 100)), options{}, "!limit"},
	})
}

func isdLine(when, temperature string) string {
	return "0000999999999992024" + when + "4+40000-075000FM-15+0010XXXX V020" + strings.Repeat("9", 27) + temperature + "+99999999999\n"
}

func TestWeatherFiles(t *testing.T) {
	const lcd = "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature,REM,REPORT_TYPE\n"
	const epw = "LOCATION,Nowhere,,,made up,0,40,-75,-5.0,10\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
	east := options{Zone: zoneNamed("EPT")}
	checkReadings(t, marketdata.Weather, []readingCase{
		{"LCD 1 keeps standard time", lcd + "99999912345,2024-07-15T00:52:00,FM-15,68,,\n99999912345,2024-07-15T01:10:00,FM-16,50,,\n" +
			"99999912345,2024-07-15T02:52:00,FM-15,99s,,\n99999912345,2024-07-15T23:59:00,SOD  ,,,\n", east, "15T05:52+18=20 15T06:10+60=10"},
		{"LCD 2", lcd + "USW00012345,2024-07-15T00:52:00,FM-15,20.6,,\n", east, "15T05:52+60=20.6"},
		{"LCD by its reports", lcd + "99999912345,2024-01-15T20:52:00,FM-15,-3,METAR XXXX 160252Z 00000KT 1/2SM M03/M05 A3000,\n", options{}, "16T02:52+60=-3"},
		{"LCD against its reports", lcd + "1,2024-01-15T20:52:00,FM-15,41,METAR XXXX 160252Z 05/M05 A3000,\n", options{Unit: "c"}, "!leave out --unit"},
		{"LCD in doubt", lcd + "99999912345,2024-07-15T00:52:00,FM-15,20.6,,\n", east, "!--unit f or --unit c"},
		{"LCD without a zone", lcd + "99999912345,2024-07-15T00:52:00,FM-15,68,,\n", options{}, "!--zone"},
		{"ISD", gzipped(isdLine("01150051", "-00155") + isdLine("01150151", "+99999") + isdLine("01150251", "+04003")), east, "15T00:51+60=-1.5"},
		{"ISD cut short", isdLine("01150051", "-00155") + isdLine("01150151", "+00105")[:90], east, "!line 2"},
		{"ISD as CSV", "STATION,DATE,SOURCE,TMP\n1,2024-01-15T00:51:00,4,\"+0123,5\"\n1,2024-01-15T01:51:00,4,\"+9999,9\"\n", east, "15T00:51+60=12.3"},
		{"EPW", epw + "1986,1,15,1,0,?,-2.5,0\n1977,1,15,24,60,?,3,0\n1988,2,29,1,0,?,4,0\n1988,3,1,1,0,?,99.9,0\n", options{}, "15T05:00+60=-2.5 16T04:00+60=3"},
		{"a table", "time,Dew point (°F),Temp (°F)\n2024-01-15 00:00,10,32\n2024-01-15 01:00,10,50\n", east, "15T05:00+60=0 15T06:00+60=10"},
		{"no unit", "time,temperature\n2024-01-15 00:00,32\n2024-01-15 01:00,50\n", east, "!--unit c or --unit f"},
		{"the wrong unit", "time,temp_c\n2024-01-15 00:00,32\n2024-01-15 01:00,95\n", east, "!line 3"},
	})
	checkReadings(t, marketdata.Meter, []readingCase{{"weather", epw + "1986,1,15,1,0,?,-2.5,0\n", options{}, "!--weather"}})

	typical, _, err := readSite(t, marketdata.Weather, epw+"1986,2,28,24,0,?,1,0\n1986,3,1,1,0,?,2,0\n", options{})
	typical.Intervals = typical.During(utc("2023-03-01T05:00:00Z"), utc("2025-01-01T00:00:00Z"))
	if got, want := outlineReadings(typical), "01T05:00+60=2 29T04:00+60=1 01T04:00+60=1 01T05:00+60=2"; err != nil || got != want {
		t.Errorf("a typical year on 2023 and 2024 gives %s (%v), want %s", got, err, want)
	}
}

// The figures are those of the README beside the files.
func TestRealSiteFiles(t *testing.T) {
	pacific := zoneNamed("PT")
	for _, c := range []struct {
		file         string
		options      options
		count        int
		first        string
		want, within float64 // kWh in all, or the readings' mean in °C
	}{
		{"meter/bdg2_dc_offices.csv", options{Zone: zoneNamed("ET"), Unit: "kwh", ValueColumn: "Rat_office_Adele"}, 17517, "2016-01-01T05:00", 10_504_001.68, 0.005},
		{"meter/building6pre.csv", options{Zone: pacific}, 8735, "2009-01-02T08:00", 313_931.60, 0.005},
		{"meter/lbnl_loadshape_kw.csv", options{Zone: pacific, Unit: "kw"}, 5472 - 743, "2013-08-01T07:00", 8519.43, 0.005},
		{"meter/nist_espi_sample.xml", options{}, 216, "2014-01-01T05:00", 199.563, 0.0005},
		{"meter/sdge_espi.xml", options{Zone: pacific}, 552, "2019-10-01T07:00", 351.425, 0.0005},
		{"meter/sdge_60min_2022-11.csv", options{Zone: pacific}, 721, "2022-11-01T07:00", 817.415, 0.0005},
		// Two of its 1,945 reports, of 47 and 37 °F, share their minute with another.
		{"weather/lcd_v1_72219013874_2020.csv", options{}, 1943, "2020-01-01T05:52", ((1945*50.875-47-37)/1943 - 32) / 1.8, 0.0005},
		{"weather/isd.gz", options{}, 11107 - 388, "2007-01-01T00:47", 17.347, 0.0005},
		{"weather/chicago_tmy3.epw", options{}, 8760, "2001-01-01T06:00", 9.988, 0.0005},
	} {
		kind := filepath.Dir(c.file)
		r, _, err := readSite(t, kind, string(must(os.ReadFile(realFile(t, "../sites/"+c.file)))), c.options)
		if err != nil {
			t.Errorf("%s: %v", c.file, err)
			continue
		}
		got := 0.0
		for _, x := range r.Intervals {
			if kind == marketdata.Meter {
				got += x.Value * x.End.Sub(x.Start).Hours()
			} else {
				got += x.Value / float64(len(r.Intervals))
			}
		}
		if first := r.Intervals[0].Start.Format("2006-01-02T15:04"); len(r.Intervals) != c.count || first != c.first || !scalar.EqualWithinAbs(got, c.want, c.within) {
			t.Errorf("%s: %d readings from %s give %v, want %d from %s and %v", c.file, len(r.Intervals), first, got, c.count, c.first, c.want)
		}
	}
}

func FuzzReadings(f *testing.F) {
	blocks, readingType := espiChannel(1, 1, "uom=72", 1705276800, 900, 1, 2)
	for _, seed := range []string{
		greenButton(blocks, readingType), isdLine("01150051", "-00155"), "date,start time,end time,kWh\n2023-11-05,01:00,01:59,1\n2023-11-05,01:00,01:59,2\n",
		"Date,Hour,temp_f\n2023-11-05,1,5\n2023-11-05,25,6\n", "LOCATION,,,,,,,,-5\nDATA PERIODS,1,1\n1986,1,15,1,0,?,-2.5,0\n",
		"STATION,DATE,HourlyDryBulbTemperature,REM\n1,2024-01-15T20:52:00,41,160252Z 05/M05 A\n", "1705276800,4\n1705277700,5\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, kind := range []string{marketdata.Meter, marketdata.Weather} {
			r, _, err := readSite(t, kind, content, options{Zone: zoneNamed("ET")})
			if err == nil && len(r.Intervals) == 0 {
				t.Fatal("no error, and no readings")
			}
			for i, x := range r.Intervals {
				if !x.End.After(x.Start) || i > 0 && x.Start.Before(r.Intervals[i-1].End) || math.IsNaN(x.Value) || math.IsInf(x.Value, 0) {
					t.Fatalf("interval %d is %v", i, x)
				}
			}
		}
	})
}
