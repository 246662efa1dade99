package marketdata_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func signalOptions(o options) options {
	if o.Signal == "" {
		o.Signal = "pjm/regd"
	}
	return o
}

var (
	midnight   = utc("2020-07-16T04:00:00Z")
	undated    = options{Start: midnight, Step: 2 * time.Second}
	pjmMonthly = workbook("Dynamic", ",44028\n0,0.5\n2.3148148148148147E-5,-0.25\n4.6296296296296294E-5,1.02",
		"Traditional", ",44028\n0,0\n2.3148148148148147E-5,0\n4.6296296296296294E-5,0")
)

type signalForm struct {
	content string
	options options
}

func signalForms() map[string]signalForm {
	return map[string]signalForm{
		"a column a day":            {",7/16/2020\n0:00:00,0.5\n0:00:02,-0.25\n0:00:04,1.02\n", options{}},
		"monthly workbook":          {pjmMonthly, options{}},
		"a chosen sheet":            {pjmMonthly, options{Signal: "pjm/rega", Sheet: "dynamic"}},
		"time and value":            {"time,regd\n2020-07-16 00:00:00,0.5\n2020-07-16 00:00:02,-0.25\n2020-07-16 00:00:04,1.02\n", options{}},
		"times after a filler date": {",7/16/2020\n1899-12-31 00:00:00,0.5\n1899-12-31 00:00:02,-0.25\n1899-12-31 00:00:04,1.02\n", options{}},
		"the column of its name": {"Time,RegA,RegD\n2020-07-16 00:00:00,0,0.5\n2020-07-16 00:00:02,0,-0.25\n2020-07-16 00:00:04,0,1.02\n",
			options{}},
		"newest first": {"2020-07-16T04:00:04Z,1.02\n2020-07-16T04:00:02Z,-0.25\n2020-07-16T04:00:00Z,0.5\n", options{}},
		"with a row number": {",time_utc,y\n0,2020-07-16 04:00:00,0.5\n1,2020-07-16 04:00:02,-0.25\n2,2020-07-16 04:00:04,1.02\n",
			options{}},
		"date, time, value": {"Date;Time;y\n16.07.2020;00:00:00;0,5\n16.07.2020;00:00:02;-0,25\n16.07.2020;00:00:04;1,02\n", options{}},
		"times of day":      {"Exported,2025-01-01\nTime,y\n0:00:00,0.5\n0:00:02,-0.25\n0:00:04,1.02\n", options{Start: midnight}},
		"Unix times":        {"1594872000,0.5\n1594872002,-0.25\n1594872004,1.02\n", options{Signal: "mine"}},
		"jittering times": {"2020-07-16T04:00:00Z,0.5\n2020-07-16T04:00:01.9Z,-0.25\n2020-07-16T04:00:04.1Z,1.02\n",
			options{Step: 2 * time.Second}},
		"index and value":      {"1,0.5\n2,-0.25\n3,1.02\n", undated},
		"one column":           {"0.5\n-0.25\n1.02\n", undated},
		"one column, a title":  {"RegD\n\nsignal\n0.5\n-0.25\n1.02\n", undated},
		"one column of commas": {"0,5\n-0,25\n1,02\n", undated},
		"another sign": {"a,b\n-50,1\n25,1\n-102,1\n",
			options{Start: midnight, Step: 2 * time.Second, Scale: 100, Invert: true, ValueColumn: "a"}},
		"MW by seconds": {workbook("About", "Simulated", "Fleet", ",,R1\ntimestep [sec],Fleet ATRR dispatch [MW],4\n0,2,1\n2,-1,1\n4,4.08,1"),
			options{Start: midnight, Scale: 4}},
	}
}

func TestSignalLayoutsGiveTheSameSamples(t *testing.T) {
	const want = "[16T04:00:00=0.5 16T04:00:02=-0.25 16T04:00:04=1.02]"
	for name, form := range signalForms() {
		t.Run(name, func(t *testing.T) {
			if got := fmt.Sprint(samplesOf(mustRead(t, form.content, signalOptions(form.options)))); got != want {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestTrapsInSignalFiles(t *testing.T) {
	for name, test := range map[string]struct {
		content     string
		options     options
		want, tells string
	}{
		"a closing midnight is the next day's": {",7/16/2020\n23:59:56,0.1\n23:59:58,0.2\n0:00:00,0.3\n", options{},
			"[17T03:59:56=0.1 17T03:59:58=0.2 17T04:00:00=0.3]", ""},
		"the next day's own sample wins": {",7/16/2020,7/17/2020\n0:00:00,0.1,0.2\n0:00:02,,\n0:00:04,,\n24:00:00,0.9,\n", options{},
			"[16T04:00:00=0.1 17T04:00:00=0.2]", "no value"},
		"spring in a column": {",3/8/2020\n1:59:56,0.1\n1:59:58,0.2\n2:00:00,0\n3:00:00,0.3\n", options{},
			"[08T06:59:56=0.1 08T06:59:58=0.2 08T07:00:00=0.3]", "spring skips"},
		"autumn in a column": {",11/1/2020\n1:59:56,0.1\n1:59:58,0.2\n2:00:00,0.3\n", options{},
			"[01T05:59:56=0.1 01T05:59:58=0.2 01T07:00:00=0.3]", "appears once"},
		"autumn by time": {"2020-11-01 01:59:56,0.1\n2020-11-01 01:59:58,0.2\n2020-11-01 01:00:00,0.3\n2020-11-01 01:00:02,0.4\n", options{},
			"[01T05:59:56=0.1 01T05:59:58=0.2 01T06:00:00=0.3 01T06:00:02=0.4]", ""},
		"missing samples": {"1,\n2,0.1\n3,NaN\n5,0.2\n6,0.3\n", undated, "[16T04:00:02=0.1 16T04:00:08=0.2 16T04:00:10=0.3]", "no value"},
		"a ramp":          {"1,0\n2,0.001\n3,0.002\n", undated, "[16T04:00:00=0 16T04:00:02=0.001 16T04:00:04=0.002]", ""},
		"an empty row":    {"0.1\n\n0.2\n", undated, "[16T04:00:00=0.1 16T04:00:02=0.2]", "Empty rows"},
		"files that overlap": {zipped("b", "1594872002,0.2\n1594872004,0.3\n", "a", "1594872000,0.1\n1594872002,0.2\n"), options{},
			"[16T04:00:00=0.1 16T04:00:02=0.2 16T04:00:04=0.3]", "same time and sample"},
	} {
		t.Run(name, func(t *testing.T) {
			contents := mustRead(t, test.content, signalOptions(test.options))
			if got := fmt.Sprint(samplesOf(contents)); got != test.want || !strings.Contains(told(contents), test.tells) {
				t.Errorf("got %s, told %s", got, told(contents))
			}
		})
	}
}

func TestBadSignalsAreRefused(t *testing.T) {
	for name, test := range map[string]struct {
		content string
		options options
		want    string
	}{
		"no date":         {"0.1\n0.2\n", options{}, "--date; it has no times"},
		"a date too many": {",7/16/2020\n0:00:00,0.5\n0:00:02,0.5\n", undated, "leave --date out"},
		"no zone":         {"2020-07-16 00:00:00,0.5\n2020-07-16 00:00:02,0.5\n", options{Signal: "mine"}, "--zone"},
		"in MW":           {"t [sec],dispatch [MW]\n0,0.5\n4,0.5\n", options{Start: midnight}, "--scale"},
		"out of range":    {"0.1\n7.5\n", undated, "line 2: 7.5 is beyond a full request"},
		"which sheet":     {pjmMonthly, options{Signal: "pjm/mine"}, `--sheet one of "Dynamic", "Traditional"`},
		"which column":    {"time,slow,fast\n1594872000,0.1,0.2\n1594872002,0.1,0.2\n", options{}, "--value-column"},
		"lost seconds":    {strings.Repeat("7/16/2020 0:00,0.5\n", 30) + "7/16/2020 0:01,0.5\n", options{}, "lost the seconds"},
		"lost hours":      {"t,y\n00:00.0,0.1\n00:02.0,0.2\n", options{Start: midnight, TimeColumns: []string{"t"}}, "neither times"},
		"another step":    {"1594872000,0.1\n1594872004,0.2\n", options{Step: 2 * time.Second}, "4s apart"},
		"hourly prices":   {"2020-07-16 00:00,0.5\n2020-07-16 01:00,0.5\n", options{}, "leave --signal out"},
		"two samples":     {"1594872000,0.1\n1594872002,0.2\n1594872004,0.2\n1594872002,0.3\n", options{}, "two samples"},
		"cut short":       {",7/16/2020,7/17/2020\n0:00:00,0.1,0.2\n0:00:02,0.1,0.2\n0:00:04,0.", options{}, "cut short"},
		"endless breaks":  {gzipped(strings.Repeat("0\nNA\n", 250_000)), undated, "for each of its bytes"},
		"a word":          {",7/16/2020\n0:00:00,0.1\n0:00:02,high\n", options{}, `line 3: "high"`},
		"a word at first": {"1,0.1\n2,high\n3,0.1\n4,0.1\n", undated, `line 2: "high"`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readText(t, test.content, signalOptions(test.options))
			wantError(t, err, test.want)
		})
	}
}
