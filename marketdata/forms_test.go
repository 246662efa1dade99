package marketdata_test

import (
	"testing"

	"github.com/regbid/regbid/marketdata"
)

func TestLessCommonFormsOfPriceFiles(t *testing.T) {
	const spp = "GMTIntervalEnd,Settlement Location,LMP\n"
	const interval = "2024-07-22 00:00:00+00:00,2024-07-22 01:00:00+00:00,"
	const fiveMinutes = "H,Local Time,Location ID,LMP\nH,Time,String,Number\n"
	for name, test := range map[string]struct {
		content string
		options options
		want    string
	}{
		"SPP's file for each interval": {zipped("RTBM-LMP-SL-1.csv", spp+"07/22/2024 05:30:00,A,1\n", "RTBM-LMP-SL-2.csv", spp+"07/22/2024 05:55:00,A,2\n",
			"RTBM-LMP-SL-3.csv", spp+"07/22/2024 06:00:00,A,3\n"), options{}, "spp rt energy at A: 22T05:25+5=1 22T05:50+5=2 22T05:55+5=3"},
		"SPP's hourly averages": {spp + "07/22/2024 06:00:00,A,1\n07/22/2024 07:00:00,A,2\n", options{Market: marketdata.RealTime},
			"spp rt energy at A: 22T05:00+60=1 22T06:00+60=2"},
		"PJM's two names for one price": {"datetime_beginning_utc,performance_clearing_price,mileage_clearing_price\n" +
			"2025-10-01 03:55,1,\n2025-10-01 04:00,,2\n", options{}, "pjm rt reg_mileage: 01T03:55+5=1 01T04:00+5=2"},
		"ISO-NE's date in the title": {"C,Report for: 07/22/2024 - 07/22/2024\nC,Report generated: 07/23/2024 04:00:00 EDT\n" + fiveMinutes +
			"D,00:00:00,4000,1\nD,00:05:00,4000,2\nD,00:00:00,77,3\nT,3 lines\n", options{},
			"isone rt energy at .H.INTERNAL_HUB: 22T04:00+5=1 22T04:05+5=2\nisone rt energy at 77: 22T04:00+5=3"},
		"ISO-NE's date in the rows": {"C,Report for: 07/21/2024\n" + fiveMinutes + "D,07/22/2024 00:00:00,4001,1\nT\n", options{},
			"isone rt energy at .Z.MAINE: 22T04:00+5=1"},
		"NYISO's first header": {"Time Stamp,Regulation ($/MWHr)\n07/22/2000 00:00,1\n07/22/2000 01:00,2\n", options{},
			"nyiso da reg_capacity: 22T04:00+60=1 22T05:00+60=2"},
		"NYISO's time-weighted report": {"Eastern Date Hour,Zone Name,TWI Zonal LBMP\n2024/07/22 00:00:00,A,1\n2024/07/22 01:00:00,A,2\n", options{},
			"nyiso rt energy at A: 22T04:00+60=1 22T05:00+60=2"},
		"ERCOT's hours through a spreadsheet": {"Delivery Date,Hour Ending,REGUP\n07/22/2024,1899-12-31 23:00:00,1\n07/22/2024,1900-01-01 00:00:00,2\n",
			options{}, "ercot da reg_up: 23T03:00+60=1 23T04:00+60=2"},
		"MISO's five minutes": {"MKTHOUR_EST,PNODENAME,LMP,CON_LMP,LOSS_LMP\n07/22/2024 00:00,A,1,0,0\n", options{},
			"miso rt energy at A: 22T05:00+5=1"},
		"gridstatus's energy-weighted zone": {"Interval Start,Interval End,Location,Location Type,Market,SPP\n" +
			interval + "LZ_A,Load Zone,DAM,1\n" + interval + "LZ_A,Load Zone Energy Weighted,DAM,2\n", options{ISO: "ercot"},
			"ercot da energy at LZ_A: 22T00:00+60=1\nercot da energy at LZ_A_EW: 22T00:00+60=2"},
		"gridstatus's row a product": {"Interval Start,Interval End,Market,AS Type,MCPC\n" + interval + "DAM,REGUP,1\n" + interval + "DAM,RRS,2\n",
			options{ISO: "ercot"}, "ercot da reg_up: 22T00:00+60=1"},
		"gridstatus's PJM reserves": {"Interval Start,Interval End,Service,Regulation Capability Clearing Price\n" +
			interval + "Regulation,1\n" + interval + "Primary Reserve,0\n", options{ISO: "pjm", Market: "rt"}, "pjm rt reg_capacity: 22T00:00+60=1"},
		"gridstatus's SPP services": {"Interval Start,Interval End,Reserve Zone,Reg Up Service\n" + interval + "SPP,1\n",
			options{ISO: "spp", Market: "rt"}, "spp rt reg_up: 22T00:00+60=1"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := outline(mustRead(t, test.content, test.options)); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestAFiveMinuteReportOfTwoDaysNeedsDatesInItsRows(t *testing.T) {
	_, err := readText(t, "C,Report for: 07/22/2024 - 07/23/2024\nH,Local Time,Location ID,LMP\nD,00:00:00,4000,1\nT\n", options{})
	wantError(t, err, "has no date")
}
