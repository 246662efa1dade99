package marketdata_test

import (
	"encoding/binary"
	"io"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/regbid/regbid/marketdata"
)

const cleanPrices = `datetime_beginning_utc,pnode_name,total_lmp_rt,note
7/22/2024 1:00:00 PM,Zoë,1234.50,a
7/22/2024 2:00:00 PM,Zoë,-12.30,b
7/22/2024 3:00:00 PM,Zoë,7.125,c
`

const cleanOutline = "pjm rt energy at Zoë: 22T13:00+60=1234.5 22T14:00+60=-12.3 22T15:00+60=7.125"

func inUTF16(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanPrices) }

func withTimes(a, b, c string) string {
	return edited("7/22/2024 1:00:00 PM", a, "7/22/2024 2:00:00 PM", b, "7/22/2024 3:00:00 PM", c)
}

func savedForms() map[string]string {
	header, rows, _ := strings.Cut(cleanPrices, "\n")
	return map[string]string{
		"clean":                cleanPrices,
		"byte-order mark":      "\ufeff" + cleanPrices,
		"UTF-16 with tabs":     inUTF16(binary.LittleEndian, "\ufeff"+edited(",", "\t", "\n", "\r\n")),
		"UTF-16 big-endian":    inUTF16(binary.BigEndian, "\ufeff"+cleanPrices),
		"UTF-16 unmarked":      inUTF16(binary.LittleEndian, cleanPrices),
		"Windows-1252":         edited("ë", "\xeb"),
		"decomposed accents":   edited("ë", "e\u0308"),
		"old Mac line ends":    edited("\n", "\r"),
		"no last line end":     strings.TrimSpace(cleanPrices),
		"decimal commas":       edited(",", ";", ".", ","),
		"thousands points":     edited(",", ";", "1234.50", "1.234,50", ".", ","),
		"quoted decimal comma": edited("1234.50", `"1234,50"`, "-12.30", `"-12,30"`, "7.125", `"7,125"`),
		"separator line":       "sep=|\n" + edited(",", "|"),
		"other case, spacing":  " Datetime Beginning UTC , PNODE_NAME, Total LMP RT,Note\n" + strings.ReplaceAll(rows, ",", " , "),
		"title and total":      "My prices, July\nExported:,2025-01-01\n\n" + header + "\n,,$/MWh,\n\n" + rows + ",,,\nTotal,,1229.325,\n",
		"two files joined":     cleanPrices + "\ufeff" + cleanPrices,
		"accounting":           edited("1234.50", `"$1,234.50"`, "-12.30", "(12.30)", "7.125", "$ 7.125"),
		"typographic minus":    edited("-", "−"),
		"all quoted":           regexp.MustCompile(`[^,\n]+`).ReplaceAllString(cleanPrices, `"$0"`),
		"24-hour times":        withTimes("7/22/24 13:00", "7/22/24 14:00", "7/22/24 15:00"),
		"day first":            withTimes("22/07/2024 13:00", "22/07/2024 14:00", "22/07/2024 15:00"),
		"points in dates":      withTimes("22.07.2024 13:00", "22.07.2024 14:00", "22.07.2024 15:00"),
		"names of months":      withTimes("22-Jul-24 13:00", `"Jul 22, 2024 2:00 pm"`, `"Monday, July 22, 2024 15:00"`),
		"offsets":              withTimes("2024-07-22T13:00:00.000Z", "2024-07-22 10:00-04:00", "2024/07/22 11:00 EDT"),
		"serial numbers":       withTimes("45495.54167", "45495.583333333336", "45495.625"),
		"Unix times":           withTimes("1721653200", "1721656800000", "1721660400"),
		"gzip":                 gzipped(cleanPrices),
		"zip of zips":          zipped("readme.txt", "Hello.", "terms.html", "<html>", "__MACOSX/._a", "\x00", "inner.zip", zipped("a.csv.gz", gzipped(cleanPrices))),
		"workbook":             workbook("Notes", "About this file", "Data", withTimes("45495.541666666664", "45495.583333333336", "45495.625")),
		"zipped workbook":      zipped("a.xlsx", workbook("Data", cleanPrices)),
		"JSON": `{"links": [{"rel": "self"}], "items": [
			{"datetime_beginning_utc": "2024-07-22T13:00:00", "pnode_name": "Zoë", "total_lmp_rt": 1234.50, "row_is_current": true},
			{"datetime_beginning_utc": "2024-07-22T14:00:00", "pnode_name": "Zoë", "total_lmp_rt": 99, "row_is_current": false},
			{"datetime_beginning_utc": "2024-07-22T14:00:00", "total_lmp_rt": -12.3, "pnode_name": "Zoë", "zone": null},
			{"datetime_beginning_utc": "2024-07-22T15:00:00", "pnode_name": "Zoë", "total_lmp_rt": "7.125"}], "totalRows": 4}`,
	}
}

func TestSavedFormsGiveTheSamePrices(t *testing.T) {
	for name, content := range savedForms() {
		t.Run(name, func(t *testing.T) {
			if got := outline(mustRead(t, content, options{})); got != cleanOutline {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestAStreamIsReadLikeAFile(t *testing.T) {
	packed := zipped("a.csv", cleanPrices)
	stream, err := marketdata.Read(t.Context(), "-", io.MultiReader(strings.NewReader(packed)), options{})
	if file := mustRead(t, packed, options{}); err != nil || outline(stream) != cleanOutline || stream.SHA256 != file.SHA256 {
		t.Errorf("got %s with the checksum %s (%v)", outline(stream), stream.SHA256, err)
	}
}

// Only the last row shows the convention, so the rows before it must be read again.
func TestALateRowSettlesTheConventions(t *testing.T) {
	content := "datetime_beginning_utc;rmccp\n" + strings.Repeat("01/02/2024 00:00;1.500\n", 300) +
		"01/02/2024 01:00;2,500\n13/02/2024 00:00;2,5\n"
	contents := mustRead(t, content, options{})
	first := contents.Prices[0].Intervals[0]
	if !first.Start.Equal(utc("2024-02-01T00:00:00Z")) || first.Value != 1500 || contents.Prices[0].Intervals[1].Value != 2.5 {
		t.Errorf("got %v", contents.Prices[0].Intervals)
	}
}

func TestDecodeText(t *testing.T) {
	const want = "name = \"Zoë €\"\nseed = 1\n"
	windows := strings.ReplaceAll(want, "\n", "\r\n")
	for _, content := range []string{want, "\ufeff" + windows, inUTF16(binary.LittleEndian, "\ufeff"+windows),
		inUTF16(binary.BigEndian, want), "name = \"Zo\xeb \x80\"\rseed = 1\r"} {
		if got, err := marketdata.DecodeText([]byte(content)); got != want {
			t.Errorf("%q gave %q (%v)", content, got, err)
		}
	}
	_, err := marketdata.DecodeText([]byte(zipped("a", "b")))
	wantError(t, err, "binary")
}
