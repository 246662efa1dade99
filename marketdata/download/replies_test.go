package download

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/regbid/regbid/marketdata"
)

// realFile reads one of the ISOs' files in place.
func realFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(cmp.Or(os.Getenv("REGBID_TEST_DATA"), "../../../shared/data"), name))
	if err != nil && os.Getenv("REGBID_REQUIRE_ALL") == "1" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("set REGBID_TEST_DATA to the folder of real ISO files: %v", err)
	}
	return string(content)
}

func TestFetchedPricesEqualTheRealFilesImportedByHand(t *testing.T) {
	const replies, ercotFile = "../replies/", "../replies/ercot/000123"
	for _, c := range []struct {
		iso, location, market, series, from, to string
		address, file                           string // a part of the request, and its reply
		count                                   int
	}{
		{"pjm", "DOM", "da", "", "2026-06-09", "2026-06-10", "/api/v1/da_hrl_lmps?", replies + "pjm/da_hrl_lmps_2026-06-09.json", 24},
		{"pjm", "BGE", "rt", "energy", "2026-06-10T14:40", "2026-06-10T15:15", "/rt_unverified_fivemin_lmps?", replies + "pjm/rt_unverified_fivemin_lmps_2026-06-10.json", 7},
		{"nyiso", "", "da", "energy", "2024-04-13", "2024-04-14", "/public/csv/damlbmp/20240413damlbmp_zone.csv", "nyiso/20240413damlbmp_zone.csv", 15 * 24},
		{"nyiso", "WEST", "da", "energy", "2017-11-05", "2017-11-06", "/damlbmp/20171101damlbmp_zone_csv.zip", "nyiso/20171105damlbmp_zone.csv", 25},
		{"nyiso", "", "da", "regulation", "2024-04-13", "2024-04-14", "/damasp/20240413damasp.csv", "nyiso/20240413damasp.csv", 24},
		{"nyiso", "", "rt", "regulation", "2024-04-13", "2024-04-14", "/rtasp/20240401rtasp_csv.zip", "nyiso/20240413rtasp.csv", 2 * 290},
		{"ercot", "", "da", "regulation", "2026-09-03", "2026-09-03T02:00", "/np4-188-cd/dam_clear_price_for_cap?", replies + "ercot/api_np4-188-cd_trimmed.json", 4},
		{"ercot", "", "rt", "regulation", "2026-09-03", "2026-09-03T00:30", "/np6-331-cd/rt_clear_price_cap?", replies + "ercot/api_np6-331-cd_trimmed.json", 4},
		{"ercot", "HB_HOUSTON", "da", "energy", "2022-01-31", "2022-02-01", "/archive/np4-190-cd?download=1049861718", ercotFile + "31_20220130_123502006_820264490.zip", 24},
		{"ercot", "", "da", "regulation", "2022-01-31", "2022-02-01", "/archive/np4-188-cd?download=1049861718", ercotFile + "29_20220130_123459788_820264514.zip", 48},
		{"caiso", "NP15SLAK_5_N001", "da", "energy", "2019-11-01", "2019-12-01", "queryname=PRC_LMP&", "caiso/20191101_20191201_PRC_LMP_DAM.csv", 721},
		{"spp", "AEC", "da", "energy", "2022-03-13", "2022-03-14", "path=/2022/03/By_Day/DA-LMP-SL-202203130100.csv", "spp/DA-LMP-SL-202203130100.csv", 23},
		{"spp", "", "da", "regulation", "2022-03-13", "2022-03-14", "da-mcp?path=/2022/03/DA-MCP-202203130100.csv", "spp/DA-MCP-202203130100.csv", 6 * 2 * 23},
		{"spp", "AEC", "rt", "energy", "2025-03-31T08:35", "2025-03-31T08:40", "/2025/03/By_Interval/31/RTBM-LMP-SL-202503310840.csv", replies + "spp/RTBM-LMP-SL-202503310840.csv", 1},
	} {
		t.Run(filepath.Base(c.file), func(t *testing.T) {
			content, list := realFile(t, c.file), realFile(t, replies+"ercot/api_archive_list_np3-911-er.json")
			b := newBench(t, c.iso, c.to).ask(c.market, c.series, c.from, c.to)
			b.clock.at, b.request.Location = b.clock.at.Add(10*day), c.location
			b.onData(func(w http.ResponseWriter, r *http.Request) {
				switch asked := r.URL.RequestURI(); {
				case strings.Contains(asked, c.address):
					fmt.Fprint(w, choose(c.iso == "caiso" || strings.HasSuffix(asked, ".zip"), zipped(filepath.Base(c.file), content), content))
				case strings.Contains(asked, "postDatetimeFrom=2022-01-30T00:00:00&postDatetimeTo=2022-01-31T00:00:00"):
					fmt.Fprint(w, list)
				case c.iso == "pjm":
					fmt.Fprint(w, `{"items":[],"totalRows":0}`)
				default:
					http.NotFound(w, r)
				}
			})
			b.succeed()
			b.wantAsImported(c.file, content, c.count)
		})
	}
}

func (b *bench) wantAsImported(name, content string, count int) {
	b.Helper()
	options := marketdata.ReadOptions{}
	if b.request.Location != "" {
		options.Locations = []string{b.request.Location}
	}
	imported, found := must(marketdata.Read(b.Context(), name, strings.NewReader(content), options)).Prices, 0
	for _, series := range imported {
		if found += len(series.Intervals); !slices.EqualFunc(series.Intervals, b.store.series[series.Key], func(x marketdata.Interval, p heldPrice) bool { return x == p.Interval }) {
			b.Errorf("%s differs: %v", series.Key, b.store.series[series.Key])
		}
	}
	if found != count || len(imported) != len(b.store.series) {
		b.Errorf("the file has %d prices in %d series, and %d series were fetched", found, len(imported), len(b.store.series))
	}
}

func TestERCOTsRealIntervalFilesComeInOneBatch(t *testing.T) {
	batch := zipped("1.zip", realFile(t, "../replies/ercot/00012301_20220131_001705985_820346054.zip"),
		"2.zip", realFile(t, "../replies/ercot/00012301_20220131_003205343_820347366.zip"))
	b := newBench(t, "ercot", "2026-06-10").ask("rt", "", "2022-01-31", "2022-01-31T00:30")
	b.onData(func(w http.ResponseWriter, r *http.Request) {
		var asked struct{ DocIDs []int }
		if json.NewDecoder(r.Body).Decode(&asked) == nil && slices.Equal(asked.DocIDs, []int{1, 2}) && strings.HasSuffix(r.URL.Path, "/archive/np6-905-cd/download") {
			fmt.Fprint(w, batch)
		} else {
			fmt.Fprint(w, `{"_meta":{"totalRecords":2},"archives":[{"docId":1},{"docId":2}]}`)
		}
	})
	b.succeed()
	b.wantAsImported("batch.zip", batch, 2)
}

func TestRealFailuresWithStatus200(t *testing.T) {
	for _, c := range [][3]string{
		{"caiso", "caiso/INVALID_REQUEST_1001.xml", "error 1001 (Invalid Parameters"},
		{"caiso", "caiso/SLD_FCST_7DA.zip", "no known layout"},
		{"isone", "isone/fifteenminutelmp_final_current.json", "gave no prices for 2026-06-01"},
		{"isone", "isone/dayaheadhourlydemand_20241103_4001.json", "without a list"},
		{"pjm", "pjm/da_hrl_lmps_2026-06-09.json", "gave no prices for 2026-06-01"},
	} {
		content := realFile(t, "../replies/"+c[1])
		b := newBench(t, c[0], "2026-06-10").ask("da", "energy", "2026-06-01", "2026-06-02")
		b.serve(func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, choose(strings.HasSuffix(c[1], ".xml"), zipped("INVALID_REQUEST.xml", content), content))
		})
		if b.fail(c[2]); len(b.store.replies) > 0 {
			t.Errorf("%s was kept", c[1])
		}
	}
}
