package marketdata_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func readRecord(t *testing.T, content string, options marketdata.TelemetryOptions) (marketdata.Telemetry, error) {
	options.UsualZone, _ = marketdata.ParseZone("ET")
	return marketdata.ReadTelemetry(t.Context(), "run.csv", strings.NewReader(content), options)
}

func describeRecord(r marketdata.Telemetry) (text string) {
	for _, x := range r.Samples {
		text += fmt.Sprintf("%s %g %g; ", time.UnixMilli(x.UnixMS).UTC().Format("01-02 15:04:05.9"), x.Signal, x.LoadKW)
	}
	return text
}

func TestTelemetryIsReadHoweverItIsLaidOut(t *testing.T) {
	type flags = marketdata.TelemetryOptions
	for content, options := range map[string]flags{
		"time,signal,load_kw\n2025-07-22 15:00:00,0.5,350\n2025-07-22 15:00:02,-1,500\n":                                         {},
		"Test run\n\nLoad (kW);Timestamp;RegD\n350,0;22.07.2025 15:00:00;0,5\n500,0;22.07.2025 15:00:02;-1,0\n":                  {},
		"Date,Time,Signal,Load (MW)\n7/22/2025,3:00:00 PM,0.5,0.35\n7/22/2025,3:00:02 PM,-1,0.5\n":                               {},
		"time,signal,load\n,,MW\n2025-07-22 15:00:00,0.5,0.35\n2025-07-22 15:00:02,-1,0.5\n":                                     {},
		"time (EST),signal,power_w\n2025-07-22 14:00:02,-1,500000\n2025-07-22 14:00:00,0.5,350000\n":                             {},
		"time_utc,signal,load_kw,load_kw:*\n2025-07-22 19:00:00,0.5,350,1\n2025-07-22 19:00:02,-1,500,1\n":                       {Zone: time.FixedZone("", 3600)},
		"time,signal,load_kw\n2025-07-22T19:00:00Z,0.5,\n2025-07-22T19:00:00Z,,350\n2025-07-22T15:00:02-04:00,-1,500\n":          {},
		"when,y,p\n2025-07-22 19:00:00,-50,350\n2025-07-22 19:00:02,100,500\n":                                                   {Zone: time.UTC, TimeColumns: []string{"when"}, SignalColumn: "y", LoadColumn: "3", Scale: 100, Invert: true},
		"2025-07-22 15:00:00,0.5,350\n2025-07-22 15:00:02,-1,500\n":                                                              {TimeColumns: []string{"1"}, SignalColumn: "2", LoadColumn: "3"},
		`[{"time":"2025-07-22T19:00:00Z","signal":0.5,"load_kw":350},{"time":"2025-07-22T19:00:02Z","signal":-1,"load_kw":500}]`: {},
	} {
		got, err := readRecord(t, content, options)
		if want := "07-22 19:00:00 0.5 350; 07-22 19:00:02 -1 500; "; err != nil || describeRecord(got) != want {
			t.Errorf("%q gives %s%v", content, describeRecord(got), err)
		}
	}
}

func TestTelemetryKeepsBothOfARepeatedHourAndEachRowsBid(t *testing.T) {
	rows := []string{"01:30:00,10,400,100,1", "01:59:58,20,400,100,2", "01:00:00,30,300,0,3", "01:30:00,40,300,0,4", "02:00:00,50,400,100,5"}
	for _, newestFirst := range []bool{false, true} {
		content := "time,signal_kw,energy_kw,reserve_kw,load_kw\n"
		for i := range rows {
			if newestFirst {
				i = len(rows) - 1 - i
			}
			content += "2025-11-02 " + rows[i] + "\n"
		}
		got, err := readRecord(t, content, marketdata.TelemetryOptions{})
		want := "11-02 05:30:00 10 1; 11-02 05:59:58 20 2; 11-02 06:00:00 30 3; 11-02 06:30:00 40 4; 11-02 07:00:00 50 5; "
		if err != nil || describeRecord(got) != want || !got.SignalInKW || len(got.Bids) != 3 ||
			got.Bids[1] != (marketdata.TelemetryBid{UnixMS: got.Samples[2].UnixMS, EnergyKW: 300}) {
			t.Errorf("newest first %v: got %s%v, %v", newestFirst, describeRecord(got), got.Bids, err)
		}
	}
}

func TestBadTelemetryIsRefusedWithItsCause(t *testing.T) {
	const header, first = "time,signal,load_kw\n", "2025-07-22 15:00:00,0.5,350\n"
	for content, want := range map[string]string{
		"time,price\n2025-07-22 15:00:00,3\n":                              "--signal-column",
		"time,signal,load_kw,load_kw\n":                                    "two columns are named",
		"time,signal,load\n,,kWh\n" + first:                                "which is energy",
		header + first:                                                     "fewer than two rows",
		header + first + "2025-07-22 15:00:02,40,350\n":                    "line 3: the signal 40 is beyond",
		header + first + "2025-07-22 15:00:02,0.5,off\n":                   `line 3: "off"`,
		header + first + "2025-07-22 15:00:02,0.5,1e30\n":                  "limit of 10 GW",
		header + first + "2025-07-22 15:00:02Z,0.5,350\n":                  "not written like",
		header + "15:00:00,0.5,350\n":                                      "has no date",
		header + first + "2025-03-09 02:30:00,0.5,350\n":                   "skip",
		header + first + "time,load_kw,signal\n":                           "second header",
		header + first + "2025-07-22 15:00,0.6,1\n2025-07-22 15:00,1,2\n":  "lost their seconds",
		"time,signal,load_kw,reserve_kw\n2025-07-22 15:00:00,0.5,350,-5\n": "negative",
	} {
		if _, err := readRecord(t, content, marketdata.TelemetryOptions{}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "run.csv: ") {
			t.Errorf("%q gives %v, want %q", content, err, want)
		}
	}
}

func FuzzReadTelemetry(f *testing.F) {
	f.Add("time,signal,load_kw\n2025-11-02 01:59:58,0.5,350\n2025-11-02 01:00:00,-1,\n")
	f.Add("time_utc;signal_mw;energy_kw;reserve_kw;load_kw\n1762063200;0,1;400;100;350\n1762063204;0;;0;1\n")
	f.Fuzz(func(t *testing.T, content string) {
		got, _ := readRecord(t, content, marketdata.TelemetryOptions{})
		for i, x := range got.Samples {
			if i > 0 && x.UnixMS <= got.Samples[i-1].UnixMS || math.IsInf(x.Signal, 0) || math.IsInf(x.LoadKW, 0) {
				t.Fatalf("sample %d is %v", i, x)
			}
		}
	})
}

func TestTelemetryGivesTheAmountsSoldUpAndDown(t *testing.T) {
	for bids, want := range map[[3]string]string{
		{"reserve_up_kw,reserve_down_kw", "300,100", "100,300"}:                    "200 300; 200 100; ",
		{"reserve_kw,reserve_down_kw,reserve_up_kw", "50,100,0", "0,,"}:            "50 0; 0 0; ",
		{"reserve_kw,reserve_up_kw,reserve_down_kw", "300,300,100", "200,300,100"}: "must be the mean",
		{"reserve_up_kw,reserve_down_kw", "300,-100", "300,100"}:                   "negative",
		{"reserve_kw,reserve_up_kw", "100,200", "100,200"}:                         "only one of the columns",
	} {
		record, err := readRecord(t, fmt.Sprintf("time,signal,load_kw,%s\n2025-07-22 15:00:00,0.5,350,%s\n2025-07-22 15:00:02,-1,500,%s\n",
			bids[0], bids[1], bids[2]), marketdata.TelemetryOptions{})
		got := ""
		for _, bid := range record.Bids {
			got += fmt.Sprintf("%g %g; ", bid.ReserveKW, bid.ReserveKW+bid.LeanKW)
		}
		if got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %q (%v), want %q", bids, got, err, want)
		}
	}
}
