package table

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"strconv"
	"strings"
)

// workbook holds what the sheets of an xlsx file share.
//
// The file is read with encoding/xml because excelize's row reader does not tell
// a cell's type, drops XML errors, and takes hundreds of bytes for each string.
type workbook struct {
	ctx       context.Context
	files     map[string]*zip.File // by path, in lower case
	sheets    []sheetPart
	epoch1904 bool
	// uncalculated says that the writer left its formulas to the spreadsheet, with 0 for their values.
	uncalculated bool
	strings      sharedStrings
	dateStyles   []bool // by a cell's style: whether it shows a number as a date or a time
}

type sheetPart struct {
	name string
	file *zip.File
}

// relation is a file that the workbook refers to.
type relation struct {
	kind string
	file *zip.File // nil if it is missing
}

func (w *walker) walkWorkbook(e entry, archive *zip.Reader, unpackedBytes int64) error {
	if unpackedBytes > maxWorkbookBytes {
		return e.source().Wrap(fmt.Errorf("the workbook unpacks to more than the limit of %d GiB: save its sheets as CSV",
			maxWorkbookBytes>>30))
	}
	book, err := openWorkbook(w.ctx, archive)
	if err != nil {
		return e.source().Wrap(err)
	}
	var sheets []*Source
	for _, part := range book.sheets {
		sheet := e.source()
		sheet.Sheet, sheet.epoch1904 = part.name, book.epoch1904
		sheet.open = func() (rowReader, error) { return book.openSheet(part.file) }
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return e.source().Wrap(errors.New("the workbook has no sheets"))
	}
	return w.visit(sheets)
}

func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

const workbookPart = "/xl/workbook.xml"

func openWorkbook(ctx context.Context, archive *zip.Reader) (*workbook, error) {
	b := &workbook{ctx: ctx, files: map[string]*zip.File{}}
	for _, file := range archive.File {
		if b.files[partKey(file.Name)] != nil && !file.FileInfo().IsDir() {
			return nil, damagedWorkbook(fmt.Errorf("it holds %s twice", Brief(file.Name)))
		}
		b.files[partKey(file.Name)] = file
	}
	relations, err := b.readRelations()
	if err != nil {
		return nil, err
	}
	shared, styles := b.files["/xl/sharedstrings.xml"], b.files["/xl/styles.xml"]
	for _, r := range relations {
		if r.kind == "sharedStrings" && r.file != nil {
			shared = r.file
		} else if r.kind == "styles" && r.file != nil {
			styles = r.file
		}
	}
	if err = b.readSheetList(relations); err == nil && shared != nil {
		b.strings, err = readSharedStrings(ctx, shared)
	}
	if err == nil && styles != nil {
		b.dateStyles, err = readDateStyles(ctx, styles)
	}
	return b, err
}

func (b *workbook) readRelations() (map[string]relation, error) {
	file := b.files["/xl/_rels/workbook.xml.rels"]
	if file == nil {
		return nil, damagedWorkbook(errors.New("the list of its parts is missing"))
	}
	relations := map[string]relation{}
	return relations, readElements(b.ctx, file, func(_ *xmlPart, element xml.StartElement) error {
		target := attribute(element, "Target")
		if !strings.HasPrefix(target, "/") {
			target = "xl/" + target
		}
		relations[Brief(attribute(element, "Id"))] = relation{Brief(path.Base(attribute(element, "Type"))), b.files[partKey(target)]}
		if len(relations) > maxMembers {
			return fmt.Errorf("the workbook has more than the limit of %d parts: save its sheets as CSV", maxMembers)
		}
		return nil
	})
}

func (b *workbook) readSheetList(relations map[string]relation) error {
	taken := map[*zip.File]bool{}
	return readElements(b.ctx, b.files[workbookPart], func(p *xmlPart, element xml.StartElement) error {
		if element.Name.Local == "workbookPr" && p.inside(1) == "workbook" {
			b.epoch1904, _ = strconv.ParseBool(attribute(element, "date1904"))
		} else if element.Name.Local == "calcPr" {
			b.uncalculated, _ = strconv.ParseBool(attribute(element, "fullCalcOnLoad"))
		}
		if element.Name.Local != "sheet" || p.inside(1) != "sheets" {
			return nil
		}
		name, r := Brief(attribute(element, "name")), relations[Brief(attribute(element, "id"))]
		switch {
		case r.kind == "chartsheet" || r.kind == "dialogsheet":
		case attribute(element, "id") == "" && attribute(element, "state") == "veryHidden": // as old macros leave
		case r.file == nil || taken[r.file] || name == "":
			return damagedWorkbook(fmt.Errorf("its sheet %q is missing", name))
		default:
			b.sheets, taken[r.file] = append(b.sheets, sheetPart{name, r.file}), true
		}
		return nil
	})
}

// sharedStrings holds the texts that cells refer to by number, end to end.
type sharedStrings struct {
	text string
	ends []uint32
}

func readSharedStrings(ctx context.Context, file *zip.File) (sharedStrings, error) {
	var all strings.Builder
	var ends []uint32
	err := readPart(ctx, file, func(p *xmlPart, token xml.Token) error {
		switch token := token.(type) {
		case xml.CharData:
			if p.inString() {
				all.Write(token)
			}
		case xml.EndElement:
			if token.Name.Local == "si" {
				ends = append(ends, uint32(all.Len()))
			}
		}
		if all.Len() > maxSharedBytes || len(ends) > maxSharedStrings {
			return fmt.Errorf("the workbook has more than the limit of %d million texts, or of %d MiB of them: save its sheets as CSV",
				maxSharedStrings/1_000_000, maxSharedBytes>>20)
		}
		return nil
	})
	return sharedStrings{all.String(), ends}, err
}

func (s sharedStrings) at(index string) (text string, found bool) {
	i, err := strconv.Atoi(index)
	switch {
	case err != nil || i < 0 || i >= len(s.ends):
		return "", false
	case i == 0:
		return s.text[:s.ends[0]], true
	}
	return s.text[s.ends[i-1]:s.ends[i]], true
}
