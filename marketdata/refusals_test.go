package marketdata_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/regbid/regbid/marketdata"
)

func TestBadFilesAreRefusedWithCauseAndRemedy(t *testing.T) {
	const regulation = "datetime_beginning_utc,rmccp\n"
	const plain = "Interval Start,Location,LMP\n2024-07-22 00:00,A,1\n2024-07-22 01:00,A,2\n"
	when := described(options{TimeColumns: []string{"When"}})
	packed := zipped("a.csv", cleanPrices)
	for name, test := range map[string]struct {
		content string
		options options
		want    string
	}{
		"empty":             {"", options{}, "is empty"},
		"header only":       {regulation, options{}, "no rows"},
		"error page":        {"\n<!DOCTYPE html><html><body>503, try later</body></html>", options{}, "HTML"},
		"error as JSON":     {`{"message": "Access denied"}`, options{}, `without a list of "items"`},
		"old workbook":      {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", options{}, "save it as .xlsx"},
		"picture":           {"\x89PNG\r\n\x1a\n\x00\x00\x00\x0dIHDR", options{}, "not a table"},
		"cut in a line":     {cleanPrices[:len(cleanPrices)-6], options{}, "line 4: it has 3 of 4 columns, so the file is cut short"},
		"cut in a number":   {regulation + strings.Repeat("2024-07-22 00:00,12.50\n", 30) + "2024-07-22 01:00,1", options{}, "line 32: its last value is shorter"},
		"cut at a point":    {regulation + "2024-07-22 00:00,12.5\n2024-07-22 01:00,11.", options{}, "line 3: its last value is shorter"},
		"cut at a sign":     {regulation + "2024-07-22 00:00,12.5\n2024-07-22 01:00,-", options{}, "line 3: its last value is shorter"},
		"JSON of lists":     {`{"data": [["2024-07-22", 5]]}`, options{}, "download it as CSV"},
		"no more mileage":   {"datetime_beginning_utc,rega_hourly,regd_hourly\n2025-11-20 00:00,,\n", options{}, "from October 2025"},
		"padded with zeros": {cleanPrices + "\x00\x00\x00\x00", options{}, "zero bytes"},
		"cut zip":           {packed[:len(packed)-30], options{}, "cut short or damaged"},
		"cut gzip":          {gzipped(cleanPrices)[:100], options{}, "cut short or damaged"},
		"cut JSON":          {`{"items": [{"datetime_beginning_utc": "2024-07-22T00:00:00", "rmccp": 1}`, options{}, "cut short"},
		"cut report":        {"C,Day-Ahead\nH,Date,Hour Ending,Location Name,LMP\nD,07/22/2024,01,A,5\n", options{}, `closing "T" line`},
		"one bad member":    {zipped("a.csv", cleanPrices, "b.csv", edited("7.125", "x")), options{}, `b.csv: line 4: "x" in column 3 is not a number`},
		"long line":         {regulation + strings.Repeat("9", 3<<20), options{}, "longer than the limit"},
		"many columns":      {strings.Repeat("1,", 20_000), options{}, "limit of 16384 columns"},
		"open quote":        {regulation + `"` + strings.Repeat("1,2\n", 1<<19), options{}, "never closed"},
		"zip bomb":          {zipped("a.csv", strings.Repeat("0", 17<<20)), options{}, "unpacks to more than the limit"},
		"gzip bomb":         {gzipped(regulation + strings.Repeat("x,"+strings.Repeat("y", 1<<16)+"\n", 300)), options{}, "unpacks to more than the limit"},
		"prices bomb": {gzipped("Day Ahead\n07/22/2024\nNode,Type,Value,HE 1,HE 2,HE 3,HE 4,HE 5,HE 6\n" + strings.Repeat("A,H,LMP,1,1,1,1,1,1\n", 100_000)),
			options{}, "for each of its bytes"},
		"deep archives":    {gzipped(gzipped(gzipped(gzipped(gzipped(cleanPrices))))), options{}, "deep"},
		"unknown layout":   {"a,b\n1,20\n", options{}, "--time-column"},
		"a signal":         {",7/16/2020\n0:00:00,0.5\n0:00:02,0.4\n", options{}, "--signal"},
		"which ISO":        {plain, options{Market: "rt"}, "add --iso"},
		"which market":     {plain, options{ISO: "pjm"}, "add --market"},
		"another ISO":      {cleanPrices, options{ISO: "spp"}, "--iso says spp"},
		"another market":   {cleanPrices, options{Market: "da"}, "holds rt prices"},
		"unknown location": {cleanPrices, options{Locations: []string{"zoe"}}, `did you mean "Zoë"`},
		"no reserve zone":  {"GMTIntervalEnd,Reserve Zone,RegUP\n07/22/2024 06:00:00,1,5\n", options{Locations: []string{"A"}}, "such as a reserve zone"},
		"lost seconds":     {"Time Stamp,Name,LBMP ($/MWHr)\n" + rowsAt("A", "00:05", "00:10", "00:10"), options{}, "dropped the seconds"},
		"unknown sheet":    {workbook("Data", cleanPrices), options{Sheet: "Date"}, `"Data"`},
		"day or month":     {"When,Price\n01/02/2024 00:00,1\n01/02/2024 01:00,1\n", when, "--date-order"},
		"days in a row":    {regulation + "01/02/2024 23:00,1\n02/02/2024 00:00,1\n", options{}, "--date-order"},
		"both orders":      {regulation + "01/13/2024 00:00,1\n14/01/2024 00:00,1\n", options{}, "does not fit the order"},
		"half converted":   {regulation + "45627.958333333,1\n01/13/2024 00:00,1\n", options{}, "swapped day and month"},
		"no such day":      {regulation + "2023-02-29 00:00,1\n", options{}, "not a day of the calendar"},
		"no such hour":     {"When,Price\n2024-03-10 01:00,1\n2024-03-10 02:00,1\n", when, "--zone"},
		"thousands or not": {"datetime_beginning_utc;rmccp\n2024-07-22 00:00;1,234\n", options{}, "--decimal"},
		"both marks":       {"datetime_beginning_utc;rmccp\n2024-07-22 00:00;1,5\n2024-07-22 01:00;1.5\n", options{}, "decimal comma"},
		"unquoted comma":   {edited("1234.50", "1,234.50"), options{}, "put quotes"},
		"infinite price":   {regulation + "2024-07-22 00:00,Inf\n", options{}, "not a number"},
		"two prices":       {regulation + "2024-07-22 00:00,1\n2024-07-22 00:00,2\n", options{}, "line 2 and line 3 give two prices"},
		"twin columns":     {"datetime_beginning_utc,rmccp,RMCCP\n2024-07-22 00:00,1,2\n", options{}, "two columns"},
		"daily rows":       {"When,Price\n2024-07-22,1\n2024-07-23,1\n", when, "--step"},
		"per kWh":          {"t,USD per kWh\n2024-07-22,1\n", options{ISO: "pjm", Market: "rt", Series: "energy", TimeColumns: []string{"t"}, ValueColumn: "2"}, "--unit"},
		"hours from 0":     {"Delivery Date,Hour Ending,REGUP\n07/22/2024,0,1\n", options{}, "not an hour ending"},
		"hour 25 in July":  {"Delivery Date,Hour Ending,REGUP\n07/22/2024,25,1\n", options{}, "do not go back"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readText(t, test.content, test.options)
			wantError(t, err, "test.csv: ", test.want)
		})
	}
}

func TestCancellingStopsTheWaitForASilentPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, w := io.Pipe()
	defer w.Close()
	if _, err := marketdata.Read(ctx, "-", silent, options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
