package marketdata_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

func readSessions(t *testing.T, content string, zone *time.Location) (sessions, notes string, err error) {
	path := filepath.Join(t.TempDir(), "log")
	must(0, os.WriteFile(path, []byte(content), 0o600))
	rows, all, err := marketdata.ReadSessions(path, zone)
	var lines []string
	for _, row := range rows {
		lines = append(lines, fmt.Sprintf("%s %s %g", onClock(row[0]), onClock(row[1]), row[2]))
	}
	return strings.Join(lines, "; "), strings.Join(all, " "), err
}

func onClock(seconds float64) string {
	return time.Unix(int64(seconds), 0).UTC().Format("060102T15:04")
}

func TestSessionsInTheirUsualLayouts(t *testing.T) {
	const night = "240722T18:30 240723T06:00 41.5"
	const acn = `{"_id": "a", "connectionTime": "Tue, 23 Jul 2024 01:30:00 GMT", "disconnectTime": "Tue, 23 Jul 2024 13:00:00 GMT",
		"doneChargingTime": null, "kWhDelivered": 41.5, "timezone": "America/Los_Angeles", "userID": "77", "userInputs": [{"kWhRequested": 60}]}`
	const plain = "arrival,departure,energy_kwh\n2024-07-22 18:30,2024-07-23 06:00,41.5\n"
	page := `{"_items": [` + acn + `], "_meta": {"page": 1, "total": 2}}`
	for _, c := range []struct{ content, want, note string }{
		{"[" + acn + "]", night, "clock of America/Los_Angeles"},
		{page, night, "1 of 2 sessions"},
		{"\ufeff" + `{"_meta": {"site": "x"}, "_items": [` + strings.Repeat(acn+",", 5000) + acn + `]}`, night, "Left out 5000 rows with the ID"},
		{zipped("1.json", page, "2.json", strings.ReplaceAll(page, "41.5", "3")), "240722T18:30 240723T06:00 3; " + night, ""},
		{plain, night, "as they stand"},
		{gzipped(plain), night, ""},
		{workbook("About", "A depot", "Log", "Plug in,Plug out,kWh\n45495.7708333333,45496.25,41.5"), night, `Passed over`},
		{"Start Date,Start Time Zone,End Date,End Time Zone,Energy (kWh),Driver\n7/22/2024 18:30,PDT,7/23/2024 6:00,PDT,41.5,Ann\n", night, ""},
		{"Start Date;Start Time;End Date;End Time;Total kWh\n22/07/2024;18:30;23/07/2024;06:00;41,5\n", night, ""},
		{"Date,Arrival,Departure,Energy (Wh)\n2024-07-22,6:30 PM,6:00 AM,41500\n", night, "shorter than a day"},
		{"UTCTransactionStart,UTCTransactionStop,TotalEnergy\n2024-07-22 22:30,2024-07-23 10:00,41.5\n", night, "read as kWh"},
		{"start,end,kwh,timezone\n2024-07-22 22:30,2024-07-23 10:00,41.5,UTC\n", night, "clock of America/New_York"},
		{"session_start,session_end,kwh\n2024-07-22T22:30:00Z,1721728800,41.5\n", night, "clock of America/New_York"},
		{"arrival_clock_seconds,departure_clock_seconds,energy_kwh\n1721673000,1721714400,41.5\n", night, ""},
		{"start,end,connected,disconnected,kwh\n2024-07-22 23:00,2024-07-23 01:00,2024-07-22 18:30,2024-07-23 06:00,41.5\n", night, ""},
		{plain + "2024-07-22 18:30,2024-07-23 06:00,41.5\nTotal,,83\n", night + "; " + night, ""},
		{plain + "2024-07-23 18:30,,12.0\n", night, "1 row with no departure, first at line 3"},
		{plain + ",2024-07-23 18:30,12.0\n", night, "1 row with no arrival"},
		{plain + "2024-07-23 18:30,2024-07-23 19:30,n/a\n", night, "1 row with no energy"},
		{"start,end,kwh\n2024-11-03T05:50Z,2024-11-03T06:10Z,2\n", "241103T01:50 241103T02:10 2", "clocks went back"},
		{"start,end,kwh\n2024-11-03 01:50,2024-11-03 01:10,2\n", "241103T01:50 241103T02:10 2", "clocks went back"},
	} {
		got, notes, err := readSessions(t, c.content, must(time.LoadLocation("America/New_York")))
		if err != nil || got != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%.200q:\ngot %q, %q, %v\nwant %q and a note with %q", c.content, got, notes, err, c.want, c.note)
		}
	}
	if got, notes, _ := readSessions(t, "start,end,kwh\n2024-07-22T18:30-07:00,2024-07-23T06:00-07:00,41.5\n", nil); got != night || !strings.Contains(notes, "No zone") {
		t.Errorf("with no zone: got %q, %q", got, notes)
	}
}

func TestBadSessionsNameTheirPlaceAndRemedy(t *testing.T) {
	const header, stay = "arrival,departure,energy_kwh\n", "2024-07-22 18:30,2024-07-23 06:00,"
	for content, parts := range map[string][]string{
		header:                                                                   {"no session"},
		`{"_items": []}`:                                                         {"no rows"},
		`{"_items": [{"a": 1},`:                                                  {"cut short"},
		"start,kw\n2024-07-22,1\n":                                               {"no column for the departure or the energy"},
		header + stay + "-1\n":                                                   {"line 2", "negative"},
		header + stay + "41500\n":                                                {"line 2", "energy_wh"},
		header + stay + "lots\n":                                                 {"line 2", "lots"},
		header + "18:30,06:00,41\n":                                              {"line 2", "no date"},
		header + "2024-07-22,2024-07-23,41\n":                                    {"line 2", "no time of day"},
		header + "2024-07-23 18:30,2024-07-23 06:00,41\n":                        {"line 2", "before the arrival"},
		header + "2023-07-22 18:30,2024-07-23 06:00,41\n":                        {"line 2", "limit is 90"},
		header + "1/2/2024 18:30,1/2/2024 19:00,4\n":                             {"day or the month first: write the dates with the year first"},
		"start,end,kwh,kwh\n" + stay + "1,2\n":                                   {"two columns"},
		"start,end,kwh,tz\n" + stay + "1,Mars\n":                                 {"line 2", "no known zone"},
		header + stay + "4\ndeparture,arrival,energy_kwh\n" + stay + "4\n":       {"line 3", "second header"},
		"start,end,kwh\n" + strings.Repeat("1721673000,1721714400,1\n", 500_001): {"limit of 500000"},
	} {
		_, _, err := readSessions(t, content, time.UTC)
		wantError(t, err, append(parts, "log: ")...)
	}
}

func TestRealSessions(t *testing.T) {
	rows, notes, err := marketdata.ReadSessions(realFile(t, "../sites/ev/acndata_sessions.json"), time.UTC)
	must(0, err)
	kWh := 0.0
	for _, row := range rows {
		kWh += row[2]
	}
	if len(rows) != 2114 || !(math.Abs(kWh-26217.09) < 0.005) || onClock(rows[0][0]) != "210501T13:42" || len(notes) != 1 {
		t.Errorf("got %d sessions of %v kWh from %s, with the notes %q", len(rows), kWh, onClock(rows[0][0]), notes)
	}
}
