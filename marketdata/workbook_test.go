package marketdata_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

const sheetPath = "xl/worksheets/sheet1.xml"

// rawWorkbook makes a workbook of one sheet from its parts, given by path and content in turn.
func rawWorkbook(parts ...string) string {
	all := map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       `<sst><si><t>When</t></si><si><r><t>Pri</t></r><r><t>ce</t></r><rPh><t>x</t></rPh></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d\-mmm"/><numFmt numFmtId="165" formatCode="[Red]0.00&quot; $/MWh&quot;"/></numFmts>
			<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
	}
	for i := 0; i < len(parts); i += 2 {
		all[parts[i]] = parts[i+1]
	}
	var files []string
	for path, content := range all {
		files = append(files, path, content)
	}
	return zipped(files...)
}

// sheetOf writes hourly rows under When and Price, with the cells for their prices.
func sheetOf(cells ...string) string {
	rows := `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>`
	for i, cell := range cells {
		rows += fmt.Sprintf(`<row><c s="1"><v>%v</v></c>%s</row>`, 45495+float64(i)/24, cell)
	}
	return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
}

func besideANumber(cell string) string {
	return rawWorkbook(sheetPath, sheetOf("<c><v>20.125</v></c>", cell))
}

func TestACellIsReadByItsType(t *testing.T) {
	const first = "pjm rt energy: 22T04:00+60=20.125"
	o, withComma := whenAndPrice, whenAndPrice
	withComma.Decimal = "comma"
	text := func(s string) string { return `<c t="inlineStr"><is><t>` + s + `</t></is></c>` }
	checkOutcomes(t, map[string]outcome{
		"text with a comma":        {besideANumber(text("30,5")), o, first + " 22T05:00+60=30.5", ""},
		"--decimal is for text":    {besideANumber(text("1.500")), withComma, first + " 22T05:00+60=1500", ""},
		"a number settles no text": {besideANumber(text("30,500")), o, "", `"30,500" could have decimals or thousands`},
		"all as text":              {rawWorkbook(sheetPath, sheetOf(text("20.125"), text("30,5"))), o, "", `"30,5" has the other mark`},
		"the same in CSV":          {"When,Price\n2024-07-22 00:00,20.125\n2024-07-22 01:00,\"30,5\"\n", o, "", `"30,5" has the other mark`},
		"the same the other way":   {"When;Price\n2024-07-22 00:00;20,125\n2024-07-22 01:00;30.5\n", o, "", `"30.5" has the other mark`},
		"the same in JSON": {`[{"When": "2024-07-22 00:00", "Price": 20.125}, {"When": "2024-07-22 01:00", "Price": "30,5"}]`, o,
			first + " 22T05:00+60=30.5", ""},
		"a currency format":        {besideANumber(`<c s="3"><v>7</v></c>`), o, first + " 22T05:00+60=7", ""},
		"a boolean":                {besideANumber(`<c t="b"><v>1</v></c>`), o, "", `row 3: "TRUE" in column 2 is not a number`},
		"a date":                   {besideANumber(`<c s="1"><v>45413</v></c>`), o, "", "is a date or a time"},
		"a date of its own format": {besideANumber(`<c s="2"><v>45413</v></c>`), o, "", "is a date or a time"},
		"an error":                 {besideANumber(`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`), o, first, "#DIV/0!"},
		"an error by number":       {besideANumber(`<c t="e"><v>7</v></c>`), o, first, "spreadsheet's error"},
		"hexadecimal":              {besideANumber(`<c><v>0x1p4</v></c>`), o, "", "not a number"},
		"an empty shared string":   {besideANumber(`<c t="s"><v></v></c>`), o, first, "no value"},
		"a lost shared string":     {besideANumber(`<c t="s"><v>55</v></c>`), o, "", "damaged"},
		"a formula":                {besideANumber(`<c><f>B2*2</f><v>40.25</v></c>`), o, first + " 22T05:00+60=40.25", ""},
		"one that gives no text":   {besideANumber(`<c t="str"><f>""</f><v></v></c>`), o, first, "no value"},
		"one without a result":     {besideANumber(`<c><f>B2*2</f></c>`), o, "", `"=B2*2" in column 2 is a formula whose result was not saved`},
		"one with an empty result": {besideANumber(`<c><f>B2*2</f><v/></c>`), o, "", "is a formula"},
		"one with 0 for a result": {rawWorkbook(sheetPath, sheetOf(`<c><f>1+1</f><v>0</v></c>`), "xl/workbook.xml",
			`<workbook><sheets><sheet name="S" r:id="a"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>`), o, "", "is a formula"},
		"one for a time":       {rawWorkbook(sheetPath, strings.Replace(sheetOf("<c><v>1</v></c>"), "<v>45495</v>", "<f>NOW()</f>", 1)), o, "", "is a formula"},
		"a signal of formulas": {rawWorkbook(sheetPath, sheetOf("<c><f>A2/2</f></c>", "<c><f>A3/2</f></c>")), signalOptions(options{}), "", `row 2: "=A2/2"`},
		"a boolean in a signal": {rawWorkbook(sheetPath, `<worksheet><sheetData><row><c><v>1</v></c><c t="b"><v>1</v></c></row>
			<row><c><v>2</v></c><c><v>0.5</v></c></row><row><c><v>3</v></c><c><v>0.5</v></c></row></sheetData></worksheet>`),
			signalOptions(undated), "", `row 1: "TRUE"`},
		"prefixes and UTF-16": {rawWorkbook(sheetPath, "\xff\xfe"+strings.Join(strings.Split(`<?xml version="1.0" encoding="UTF-16"?>`+
			strings.NewReplacer("</", "</x:", "<", "<x:").Replace(sheetOf("<c><v>20.125</v></c>", "<c/>")), ""), "\x00")+"\x00"), o, first, ""},
	})
	contents := mustRead(t, madeUp("numbers_beside_a_comma.xlsx"), o)
	for i, x := range contents.Prices[0].Intervals {
		if x.Value != 20.125+float64(i) && x.Value != 30.5 {
			t.Errorf("hour %d is %v", i, x.Value)
		}
	}
}

func TestADamagedWorkbookIsRefused(t *testing.T) {
	whole := sheetOf("<c><v>1</v></c>", "<c><v>2</v></c>", "<c><v>3</v></c>")
	damaged := []string{
		madeUp("sheet_cut_short.xlsx"),
		zipped("good.csv", "When,Price\n2024-07-22 00:00,1\n2024-07-22 01:00,1\n", "bad.xlsx", madeUp("sheet_cut_short.xlsx")),
		rawWorkbook(),
		rawWorkbook(sheetPath, "<worksheet/>"),
		rawWorkbook(sheetPath, strings.Replace(whole, "</row>", "", 1)),
		rawWorkbook(sheetPath, strings.Replace(whole, "<v>2</v>", "<v>2&</v>", 1)),
		rawWorkbook(sheetPath, sheetOf(`<c r="B2"><v>1</v></c><c r="B2"><v>2</v></c>`)),
		rawWorkbook(sheetPath, whole, "xl/sharedStrings.xml", "<sst><si><t>When</t></si>"),
	}
	for length := range len(whole) {
		damaged = append(damaged, rawWorkbook(sheetPath, whole[:length]))
	}
	for _, content := range damaged {
		_, err := readText(t, content, whenAndPrice)
		wantError(t, err, "damaged")
	}
}

// TestSmallFilesCannotTakeMuchMemory counts all that is allocated, which is more than is ever held.
func TestSmallFilesCannotTakeMuchMemory(t *testing.T) {
	const size = 1 << 20
	many := func(piece string) string { return strings.Repeat(piece, size/len(piece)) }
	inSheet := func(rows string) string { return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>" }
	var keys strings.Builder
	for i := range 16_000 {
		fmt.Fprintf(&keys, `"%d":1,`, i)
	}
	for name, test := range map[string]struct{ content, want string }{
		"empty strings": {rawWorkbook(sheetPath, inSheet(""), "xl/sharedStrings.xml", "<sst>"+many("<si/>")+"</sst>"), "no rows"},
		"nested tags":   {rawWorkbook(sheetPath, many("<a>")), "limit of 64 deep"},
		"one long tag":  {rawWorkbook(sheetPath, "<a b='"+many("c")+many("c")+"'/>"), "longer than the limit"},
		"one long text, often": {rawWorkbook(sheetPath, inSheet(many(`<row><c t="s"><v>0</v></c></row>`)),
			"xl/sharedStrings.xml", "<sst><si><t>"+strings.Repeat("a", size/2)+"</t></si></sst>"), "limit of 16 times"},
		"a column too far": {rawWorkbook(sheetPath, inSheet(`<row><c r="ZZZZZZZZZZZZZZZ1"><v>1</v></c></row>`)), "limit of 16384 columns"},
		"one sheet many times": {rawWorkbook(sheetPath, inSheet(""), "xl/workbook.xml",
			"<workbook><sheets>"+many(`<sheet name="S" id="a"/>`)+"</sheets></workbook>"), "damaged"},
		"many keys and items": {gzipped("[{" + keys.String() + `"a":1}` + many(",{}") + "]"), "limit of 16 times"},
		"nested lists":        {gzipped(`[{"a":[{}` + many(",{}")[:size/6*3] + "]}]"), "no row has"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readText(t, test.content, whenAndPrice)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 32*size {
			t.Errorf("%s took %d MiB", name, taken>>20)
		}
		wantError(t, err, test.want)
	}
}
