package table

import (
	"errors"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"
)

func (w *walker) walkWorkbook(e entry, content *io.SectionReader, unpackedBytes int64) error {
	if unpackedBytes > maxWorkbookBytes {
		return e.source().Wrap(fmt.Errorf("the workbook unpacks to more than the limit of %d GiB: save its sheets as CSV",
			maxWorkbookBytes>>30))
	}
	var book *excelize.File
	var properties excelize.WorkbookPropsOptions
	err := guarded(func() (err error) {
		if book, err = excelize.OpenReader(content, excelize.Options{RawCellValue: true}); err == nil {
			properties, err = book.GetWorkbookProps()
		}
		return err
	})
	if book != nil {
		defer book.Close()
	}
	if err != nil {
		return e.source().Wrap(err)
	}
	var sheets []*Source
	for _, name := range book.GetSheetList() {
		sheet := e.source()
		sheet.Sheet, sheet.epoch1904 = name, properties.Date1904 != nil && *properties.Date1904
		sheet.open = func() (rowReader, error) {
			r := &sheetReader{}
			return r, guarded(func() (err error) {
				r.rows, err = book.Rows(name)
				return err
			})
		}
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return e.source().Wrap(errors.New("the workbook has no sheets"))
	}
	return w.visit(sheets)
}

// guarded turns what the workbook library returns or panics with into one error.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && err != io.EOF {
			err = fmt.Errorf("the workbook is damaged (%v): open it in a spreadsheet and save it again", err)
		}
	}()
	return work()
}

type sheetReader struct {
	rows *excelize.Rows
	line int
}

func (r *sheetReader) next() (row Row, err error) {
	err = guarded(func() (err error) {
		if !r.rows.Next() {
			if err := r.rows.Error(); err != nil {
				return err
			}
			return io.EOF
		}
		r.line++
		row.Line = r.line
		row.Cells, err = r.rows.Columns(excelize.Options{RawCellValue: true})
		return err
	})
	return row, err
}

func (r *sheetReader) traits() traits { return traits{rowWord: "row"} }
func (r *sheetReader) Close() error   { return r.rows.Close() }
