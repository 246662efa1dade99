package marketdata_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// slot is an interval of a generated table, with the ways in which the ISOs write its time.
type slot struct {
	start, end time.Time // local
	nth        int       // hour of the day, from 1
	price      int
}

func (s slot) date() string   { return s.start.Format("01/02/2006") }
func (s slot) ending() int    { return s.start.Hour() + 1 }
func (s slot) repeated() bool { return s.start.Add(-time.Hour).Hour() == s.start.Hour() }
func (s slot) quarter() int   { return s.start.Minute()/15 + 1 }

func (s slot) ifRepeated(yes, no string) string {
	if s.repeated() {
		return yes
	}
	return no
}

// newEnglandEnding names the spring hour from 1:00 after the clock at its end.
func (s slot) newEnglandEnding() string {
	if s.start.Hour() == 1 && s.start.Add(time.Hour).Hour() == 3 {
		return "03"
	}
	return fmt.Sprintf("%02d%s", s.ending(), s.ifRepeated("X", ""))
}

const (
	dataMiner = "1/2/2006 3:04:05 PM"
	usSeconds = "01/02/2006 15:04:05"
)

// writer writes a layout.
type writer struct {
	name, key string
	step      time.Duration
	options   options
	header    string
	row       func(slot) []any
	footer    string
}

func described(o options) options {
	o.ISO, o.Market, o.Series, o.ValueColumn = "pjm", "rt", "energy", "Price"
	return o
}

var writers = []writer{
	{"PJM by UTC", "pjm rt energy at DOM", time.Hour, options{}, "datetime_beginning_utc,pnode_id,pnode_name,total_lmp_rt",
		func(s slot) []any { return []any{s.start.UTC().Format(dataMiner), 7, "DOM"} }, ""},
	{"PJM by local time", "pjm da energy at DOM", time.Hour, options{}, "datetime_beginning_ept,pnode_name,total_lmp_da",
		func(s slot) []any { return []any{s.start.Format(dataMiner), "DOM"} }, ""},
	{"PJM reg_prices", "pjm rt reg_mileage", 5 * time.Minute, options{}, "datetime_beginning_ept,area,mileage_clearing_price",
		func(s slot) []any { return []any{s.start.Format(dataMiner), "PJM_RTO"} }, ""},
	{"PJM mileage", "pjm rt mileage_ratio", 30 * time.Minute, options{}, "datetime_beginning_utc,rega_hourly,regd_hourly",
		func(s slot) []any { return []any{s.start.UTC().Format(dataMiner), 1} }, ""},
	{"PJM ancillary", "pjm rt reg_capacity", time.Hour, options{}, "datetime_beginning_utc,ancillary_service,unit,value",
		func(s slot) []any {
			return []any{s.start.UTC().Format(dataMiner), "RTO Regulation Capability", "Price"}
		}, ""},
	{"ISO-NE SMD with 02X", "isone rt reg_capacity", time.Hour, options{}, "Date,Hr_End,Reg_Capacity_Price",
		func(s slot) []any { return []any{s.start.Format(time.DateOnly), s.newEnglandEnding()} }, ""},
	{"ISO-NE report", "isone rt energy at .Z.MAINE", time.Hour, options{},
		"C,Real-Time Energy Market Hourly LMP Report\nH,Date,Hour Ending,Location Name,Locational Marginal Price",
		func(s slot) []any { return []any{"D", s.date(), s.newEnglandEnding(), ".Z.MAINE"} }, "T\n"},
	{"ISO-NE regulation", "isone rt reg_capacity", 5 * time.Minute, options{}, "Local Time,Regulation Capacity Clearing Price",
		func(s slot) []any { return []any{s.start.Format(usSeconds)} }, ""},
	{"NYISO day-ahead", "nyiso da energy at WEST", time.Hour, options{}, "Time Stamp,Name,LBMP ($/MWHr)",
		func(s slot) []any { return []any{s.start.Format("01/02/2006 15:04"), "WEST"} }, ""},
	{"NYISO real-time", "nyiso rt energy at WEST", 5 * time.Minute, options{}, "Time Stamp,Name,LBMP ($/MWHr)",
		func(s slot) []any { return []any{s.end.Format(usSeconds), "WEST"} }, ""},
	{"NYISO with a zone", "nyiso rt reg_mileage", 5 * time.Minute, options{}, "Time Stamp,Time Zone,Name,NYCA Regulation Movement ($/MW)",
		func(s slot) []any { return []any{s.end.Format(usSeconds), s.end.Format("MST"), "WEST"} }, ""},
	{"NYISO before 2016", "nyiso da reg_capacity", time.Hour, options{}, "Time Stamp,East Regulation ($/MWHr)",
		func(s slot) []any { return []any{s.start.Format("01/02/2006 15:04")} }, ""},
	{"ERCOT with Y and N", "ercot da reg_up", time.Hour, options{}, "Delivery Date,Hour Ending,Repeated Hour Flag,REGUP ",
		func(s slot) []any { return []any{s.date(), fmt.Sprintf("%02d:00", s.ending()), s.ifRepeated("Y", "N")} }, ""},
	{"ERCOT with true and false", "ercot da reg_down", time.Hour, options{}, "deliveryDate,hourEnding,DSTFlag,ancillaryType,MCPC",
		func(s slot) []any { return []any{s.date(), s.ending(), s.repeated(), "REGDN"} }, ""},
	{"ERCOT counting to 25", "ercot da energy at HB_WEST", time.Hour, options{}, "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice",
		func(s slot) []any { return []any{s.date(), s.nth, "HB_WEST"} }, ""},
	{"ERCOT with hours as fractions", "ercot da reg_up", time.Hour, options{}, "Delivery Date,Hour Ending,REGUP",
		func(s slot) []any { return []any{s.date(), float64(s.ending()) / 24} }, ""},
	{"ERCOT real-time", "ercot rt energy at HB_WEST", 15 * time.Minute, options{},
		"DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,SettlementPointName,SettlementPointPrice",
		func(s slot) []any { return []any{s.date(), s.ending(), s.quarter(), s.ifRepeated("Y", "N"), "HB_WEST"} }, ""},
	{"CAISO", "caiso rt energy at N1", 5 * time.Minute, options{}, "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,NODE,MARKET_RUN_ID,LMP_TYPE,VALUE",
		func(s slot) []any {
			return []any{s.start.UTC().Format(time.RFC3339), s.end.UTC().Format(time.RFC3339), "N1", "RTM", "LMP"}
		}, ""},
	{"CAISO ancillary", "caiso da reg_up", time.Hour, options{}, "INTERVALSTARTTIME_GMT,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,XML_DATA_ITEM,MW",
		func(s slot) []any {
			return []any{s.start.UTC().Format(time.RFC3339), "RU", "AS_CAISO_EXP", "DAM", "RU_CLR_PRC"}
		}, ""},
	{"SPP day-ahead", "spp da energy at HUB", time.Hour, options{}, "GMTIntervalEnd,Settlement Location,LMP",
		func(s slot) []any { return []any{s.end.UTC().Format(usSeconds), "HUB"} }, ""},
	{"SPP real-time", "spp rt reg_down", 5 * time.Minute, options{}, "GMTIntervalEnd,Reserve Zone,RegDNService",
		func(s slot) []any { return []any{s.end.UTC().Format(usSeconds), "SPP"} }, ""},
	{"gridstatus", "caiso rt energy at N1", 15 * time.Minute, options{ISO: "caiso"}, "Interval Start,Interval End,Market,Location,LMP",
		func(s slot) []any {
			return []any{s.start.Format("2006-01-02 15:04:05Z07:00"), s.end.Format("2006-01-02 15:04:05Z07:00"), "REAL_TIME_15_MIN", "N1"}
		}, ""},
	{"gridstatus without offsets", "ercot da energy at N1", time.Hour, options{ISO: "ercot", Market: "da"}, "Interval Start,Interval End,Location,SPP",
		func(s slot) []any { return []any{s.start.Format(time.DateTime), s.end.Format(time.DateTime), "N1"} }, ""},
	{"ends on the new clock", "pjm rt energy", time.Hour, described(options{TimeColumns: []string{"When"}, Stamps: "end"}), "When,Price",
		func(s slot) []any { return []any{s.end.Format(time.DateTime)} }, ""},
	{"ends on the old clock", "pjm rt energy", 15 * time.Minute, described(options{TimeColumns: []string{"When"}, Stamps: "end"}), "When,Price",
		func(s slot) []any { return []any{s.end.In(time.FixedZone(s.start.Zone())).Format(time.DateTime)} }, ""},
	{"a date and a time", "pjm rt energy", 30 * time.Minute, described(options{TimeColumns: []string{"1", "2"}}), "Day,Time,Price",
		func(s slot) []any { return []any{s.start.Format("2-Jan-06"), s.start.Format("3:04 PM")} }, ""},
	{"a date and an hour", "pjm rt energy", time.Hour, described(options{TimeColumns: []string{"Day"}, HourColumn: "H", Stamps: "begin"}), "Day,H,Price",
		func(s slot) []any { return []any{s.start.Format("20060102"), s.start.Hour()} }, ""},
}

// write returns a table for three local days about a date, and the intervals that it stands for.
func (w writer) write(date string, newestFirst bool) (string, []marketdata.Interval) {
	zone := must(marketdata.Zone(strings.Fields(w.key)[0]))
	middle := must(marketdata.ParseTime(date, zone)).In(zone)
	var rows []string
	var want []marketdata.Interval
	for start := middle.AddDate(0, 0, -1); start.Before(middle.AddDate(0, 0, 2)); start = start.Add(w.step) {
		midnight := time.Date(start.Year(), start.Month(), start.Day(), 0, 0, 0, 0, zone)
		s := slot{start, start.Add(w.step), int(start.Sub(midnight).Hours()) + 1, len(want) - 5}
		cells := fmt.Sprintf(strings.Repeat("%v,", len(w.row(s))), w.row(s)...)
		rows = append(rows, fmt.Sprintln(cells+fmt.Sprint(s.price)))
		want = append(want, marketdata.Interval{Start: s.start.UTC(), End: s.end.UTC(), Value: float64(s.price)})
	}
	if newestFirst {
		slices.Reverse(rows)
	}
	return w.header + "\n" + strings.Join(rows, "") + w.footer, want
}

// TestEveryLayoutKeepsTheContract writes known intervals in each layout, across
// days of 23, 24 and 25 hours, and wants the very same ones back.
func TestEveryLayoutKeepsTheContract(t *testing.T) {
	for _, w := range writers {
		for _, date := range []string{"2024-03-10", "2024-07-22", "2024-11-03"} {
			for _, newestFirst := range []bool{false, true} {
				t.Run(fmt.Sprint(w.name, " ", date, " ", newestFirst), func(t *testing.T) {
					content, want := w.write(date, newestFirst)
					contents := mustRead(t, content, w.options)
					got := contents.Prices[0]
					if len(contents.Prices) != 1 || got.Key.String() != w.key || len(contents.Skipped) > 0 || len(got.Intervals) != len(want) {
						t.Fatalf("got %s with %d of %d intervals, skipping %v", got.Key, len(got.Intervals), len(want), contents.Skipped)
					}
					for i := range want {
						if got.Intervals[i] != want[i] {
							t.Fatalf("got %v, want %v", got.Intervals[i], want[i])
						}
					}
				})
			}
		}
	}
}

func TestMISOKeepsStandardTimeWhenTheClocksChange(t *testing.T) {
	hours, prices := "", ""
	for ending := 1; ending <= 24; ending++ {
		hours, prices = hours+fmt.Sprint(",HE ", ending), prices+fmt.Sprint(",", ending)
	}
	for key, content := range map[string]string{
		"miso rt energy at HUB": "Real Time Market LMPs\n03/10/2024\n\nNode,Type,Value" + hours + "\nHUB,Hub,LMP" + prices + "\nHUB,Hub,MCC" + prices,
		"miso da reg_capacity":  "Dayahead Market MCPs.\n03/10/2024,,EST\n,,MCP Type" + hours + "\nMISO Wide,-,GENREGMCP" + prices,
	} {
		series := mustRead(t, content+"\n", options{}).Prices[0]
		for i, x := range series.Intervals {
			if want := utc("2024-03-10T05:00:00Z").Add(time.Duration(i) * time.Hour); x != (marketdata.Interval{Start: want, End: want.Add(time.Hour), Value: float64(i + 1)}) {
				t.Errorf("%s: hour %d is %v", key, i+1, x)
			}
		}
		if series.Key.String() != key || len(series.Intervals) != 24 {
			t.Errorf("got %s with %d hours, want %s", series.Key, len(series.Intervals), key)
		}
	}
}
