package table

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// readAll returns the rows of a file's tables, and reads every cell as a number on the way.
func readAll(t *testing.T, content []byte) (rows [][]string, err error) {
	err = Walk(t.Context(), "fuzz", io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), func(sources []*Source) error {
		return sources[0].Read(t.Context(), Conventions{}, func(table *Table) error {
			for rows = nil; table.Next(); {
				if table.Filled() == 0 || len(table.Cells) > maxColumns {
					t.Errorf("a row has %d cells, %d filled", len(table.Cells), table.Filled())
				}
				for column := range table.Cells {
					if value, _ := table.Number(column); math.IsInf(value, 0) {
						t.Errorf("%q is infinite", table.Cell(column))
					}
				}
				rows = append(rows, slices.Clone(table.Cells))
			}
			return table.err
		})
	})
	return rows, err
}

func FuzzTable(f *testing.F) {
	for _, content := range []string{"a,b\n1,\"2\n3\"\n", "sep=;\na;b\r\n1,5;2", "\xff\xfea\x00\t\x00b\x00", "PK\x05\x06", "\x1f\x8b",
		`{"fields": [{"name": "a"}], "data": [[1], ["\u00e9"]]}`, `{"Lmps": {"Lmp": {"a": {"b": [1, {}]}}}}`, `[{"a": 1}, null, {}]`} {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := readAll(t, content); err != nil && !utf8.ValidString(err.Error()) {
			t.Errorf("the error %q is not text", err)
		}
	})
}

// FuzzJSONMembers holds the splitting of an object to encoding/json.
func FuzzJSONMembers(f *testing.F) {
	f.Add(`{"a" : [1, "]"], "b\"": {"c": null},"d":-1e3 }`)
	f.Fuzz(func(t *testing.T, object string) {
		var want map[string]json.RawMessage
		if !strings.HasPrefix(object, "{") || !utf8.ValidString(object) || json.Unmarshal([]byte(object), &want) != nil {
			return
		}
		got := map[string]string{}
		eachMember([]byte(object), func(key, value []byte) { got[string(key)] = string(value) })
		for key, value := range want {
			if got[key] != string(value) || len(got) != len(want) {
				t.Fatalf("%s gave %q", object, got)
			}
		}
	})
}

// FuzzSheet also wants a sheet that is read to be refused once its last tag is cut.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="s"><v>0</v></c><c t="b"><v>1</v></c><c><f>A1</f></c><c t="inlineStr"><is><t>_x000D_1</t></is></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		sheet := "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
		if _, err := readAll(t, workbookOf(sheet)); err != nil {
			return
		}
		if got, err := readAll(t, workbookOf(sheet[:len(sheet)-1])); err == nil {
			t.Errorf("cut short, it gave %q", got)
		}
	})
}

func workbookOf(sheet string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="s.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       `<sst><si><t>1,5</t></si></sst>`,
		"xl/s.xml":                   sheet,
	} {
		// Writing to memory does not fail.
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(w, content)
	}
	_ = archive.Close()
	return packed.Bytes()
}
