package marketdata_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// These tests read the ISOs' real replies in place, a second time by hand, and want every price to agree.

func realReply(t *testing.T, name string) []byte {
	return must(os.ReadFile(realFile(t, "../replies/"+name)))
}

func csvRows(content []byte) [][]string {
	if archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content))); err == nil {
		content = must(io.ReadAll(must(archive.File[0].Open())))
	}
	r := csv.NewReader(bytes.NewReader(content))
	r.FieldsPerRecord, r.TrimLeadingSpace = -1, true
	return must(r.ReadAll())
}

// priceSet holds prices by series, start and length.
type priceSet map[string]float64

func (s priceSet) add(key string, start time.Time, length time.Duration, value float64) {
	s[fmt.Sprint(strings.ToUpper(key), " ", start.Unix(), " ", length)] = value
}

func wantPrices(t *testing.T, name string, want priceSet) {
	t.Helper()
	contents, got := readReal(t, "../replies/"+name), priceSet{}
	checkContract(t, contents)
	for _, series := range contents.Prices {
		for _, x := range series.Intervals {
			got.add(series.Key.String(), x.Start, x.End.Sub(x.Start), x.Value)
		}
	}
	if len(got) != len(want) || strings.Contains(told(contents), "untested") {
		t.Errorf("%s: got %d prices, want %d; told %s", name, len(got), len(want), told(contents))
	}
	for key, value := range want {
		if price, found := got[key]; !found || price != value {
			t.Fatalf("%s: %s is %v (found: %v), want %v", name, key, price, found, value)
		}
	}
}

// ercotStart is right for days without a clock change.
func ercotStart(date string, ending, quarter any) time.Time {
	layout := map[bool]string{true: "01/02/2006", false: time.DateOnly}[strings.Contains(date, "/")]
	hours := number(strings.TrimSuffix(fmt.Sprint(ending), ":00")) - 1 + (number(fmt.Sprint(quarter))-1)/4
	return must(time.ParseInLocation(layout, date, must(marketdata.Zone("ercot")))).Add(time.Duration(hours * float64(time.Hour)))
}

func TestERCOTsRealDailyFiles(t *testing.T) {
	const quarter = 15 * time.Minute
	products := map[any]string{"REGUP": "reg_up", "REGDN": "reg_down"}
	realTime := func(want priceSet, r []string) {
		if strings.HasSuffix(r[4], "EW") {
			r[3] += "_EW"
		}
		want.add("ercot rt energy at "+r[3], ercotStart(r[0], r[1], r[2]), quarter, number(r[5]))
	}
	dayAheadCapacity := func(want priceSet, r []string) {
		if series := products[r[2]]; series != "" {
			want.add("ercot da "+series, ercotStart(r[0], r[1], 1), time.Hour, number(r[3]))
		}
	}
	realTimeCapacity := func(want priceSet, r []string) {
		if series := products[r[4]]; series != "" {
			want.add("ercot rt "+series, ercotStart(r[0], r[1], r[2]), quarter, number(r[5]))
		}
	}
	for name, add := range map[string]func(priceSet, []string){
		"00012301_20220131_001705985_820346054.zip": realTime,
		"00012301_20220131_003205343_820347366.zip": realTime,
		"00012329_20220130_123459788_820264514.zip": dayAheadCapacity,
		"api_np4-188-cd_trimmed.json":               dayAheadCapacity,
		"archive_np6-331-cd.csv":                    realTimeCapacity,
		"api_np6-331-cd_trimmed.json":               realTimeCapacity,
		"00012331_20220130_123502006_820264490.zip": func(want priceSet, r []string) {
			want.add("ercot da energy at "+r[2], ercotStart(r[0], r[1], 1), time.Hour, number(r[3]))
		},
	} {
		want, content := priceSet{}, realReply(t, "ercot/"+name)
		var reply struct{ Data [][]any }
		if json.Unmarshal(content, &reply) != nil {
			for _, row := range csvRows(content)[1:] {
				add(want, row)
			}
		}
		for _, row := range reply.Data {
			add(want, strings.Fields(fmt.Sprintln(row...)))
		}
		wantPrices(t, "ercot/"+name, want)
	}
}

func TestMISOsRealReports(t *testing.T) {
	for name, key := range map[string]string{"da_expost_lmp": "miso da energy", "rt_lmp_final": "miso rt energy", "asm_expost_damcp": "miso da reg_capacity"} {
		name, want := "miso/20230101_"+name+".csv", priceSet{}
		rows := csvRows(realReply(t, name))
		for _, kind := range []string{"LMP", "GENREGMCP", "DEMREGMCP"} { // The later takes the place of the earlier.
			for _, row := range slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return len(row) < 27 || row[2] != kind }) {
				for i, cell := range row[3:27] {
					want.add(strings.TrimSuffix(key+" at "+row[0], " at MISO Wide"), utc("2023-01-01T05:00:00Z").Add(time.Duration(i)*time.Hour), time.Hour, number(cell))
				}
			}
		}
		wantPrices(t, name, want)
	}
}

func TestSPPsRealIntervalFile(t *testing.T) {
	name, want := "spp/RTBM-LMP-SL-202503310840.csv", priceSet{}
	for _, row := range csvRows(realReply(t, name))[1:] {
		want.add("spp rt energy at "+row[2], must(time.Parse(usSeconds, row[1])).Add(-5*time.Minute), 5*time.Minute, number(row[4]))
	}
	wantPrices(t, name, want)
}

func TestPJMsRealJSON(t *testing.T) {
	for market, name := range map[string]string{"da": "pjm/da_hrl_lmps_2026-06-09.json", "rt": "pjm/rt_unverified_fivemin_lmps_2026-06-10.json"} {
		var reply struct{ Items []map[string]any }
		must(0, json.Unmarshal(realReply(t, name), &reply))
		want, length := priceSet{}, map[string]time.Duration{"da": time.Hour, "rt": 5 * time.Minute}[market]
		for _, item := range reply.Items {
			want.add(fmt.Sprint("pjm ", market, " energy at ", item["pnode_name"]), utc(fmt.Sprint(item["datetime_beginning_utc"], "Z")), length,
				item["total_lmp_"+market].(float64))
		}
		wantPrices(t, name, want)
	}
}

func TestISONewEnglandsRealJSON(t *testing.T) {
	name, want := "isone/fiveminutelmp_current.json", priceSet{}
	var reply map[string]map[string][]struct {
		BeginDate time.Time
		LmpTotal  float64
		Location  map[string]string
	}
	must(0, json.Unmarshal(realReply(t, name), &reply))
	for _, row := range reply["FiveMinLmps"]["FiveMinLmp"] {
		want.add("isone rt energy at "+row.Location["$"], row.BeginDate, 5*time.Minute, row.LmpTotal)
	}
	wantPrices(t, name, want)
}

func TestRealRepliesWithoutPricesAreRefused(t *testing.T) {
	for name, want := range map[string]string{
		"caiso/INVALID_REQUEST_1001.xml":                "failed download",
		"caiso/SLD_FCST_7DA.zip":                        "no known layout",
		"ercot/api_archive_list_np3-911-er.json":        "without a list",
		"isone/dayaheadhourlydemand_20241103_4001.json": "without a list",
		"isone/fifteenminutelmp_final_current.json":     "empty answer",
		"pjm/da_transconstraints_2023-11-05.json":       "no known layout",
		"spp/missing_file_404.txt":                      "is empty",
	} {
		_, err := readText(t, string(realReply(t, name)), options{})
		wantError(t, err, want)
	}
}
