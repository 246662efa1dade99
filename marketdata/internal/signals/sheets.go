package signals

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/regbid/regbid/marketdata/internal/clock"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// chooseSheets keeps the sheets of a workbook that hold the wanted signal.
func chooseSheets(ctx context.Context, sheets []*table.Source, options Options, report *table.Report) ([]*table.Source, error) {
	if options.Sheet != "" || len(sheets) == 1 {
		return table.ChooseSheet(sheets, options.Sheet)
	}
	if name := pjmSheets[table.Key(path.Base(options.Name))]; name != "" {
		if chosen, err := table.ChooseSheet(sheets, name); err == nil {
			report.Notef("The sheet %q was read, as the signal's name suggests; --sheet says otherwise.", chosen[0].Sheet)
			return chosen, nil
		}
	}
	var withSignal []*table.Source
	var firstRows []string
	for _, sheet := range sheets {
		// Whatever is wrong with a sheet shows when it is read in full.
		_ = sheet.Read(ctx, options.Conventions, func(t *table.Table) error {
			if l, err := findLayout(t, options); err == nil {
				withSignal, firstRows = append(withSignal, sheet), append(firstRows, l.firstDate(t))
			}
			return nil
		})
	}
	// Sheets that begin on different dates are parts of one signal.
	if slices.Sort(firstRows); len(withSignal) > 1 && (firstRows[0] == "" || len(slices.Compact(firstRows)) < len(withSignal)) {
		return nil, fmt.Errorf("it holds several signals: choose with --sheet one of %s; or if they are days of one, "+
			"name each sheet by its date, such as 2025-10-01, and leave --date out", table.SheetNames(withSignal))
	}
	return sheets, nil
}

// pjmSheets names the sheet of each signal in PJM's monthly workbook.
var pjmSheets = map[string]string{"regd": "Dynamic", "rega": "Traditional"}

// Sheets' names cannot hold a slash, so their dates have other marks.
var dateInName = sync.OnceValue(func() *regexp.Regexp {
	const month = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	return regexp.MustCompile(`(?i)(?:^|\D)(?:` + strings.Join([]string{
		`(20\d\d)(\d\d)(\d\d)`, `(\d\d)(\d\d)(20\d\d)`, `(\d{1,4})[-._ ](\d\d?)[-._ ](\d{1,4})`,
		`(\d\d?)[-._ ]*(` + month + `)[-._, ]*(\d{4}|\d\d)`, `(` + month + `)[-._ ]*(\d\d?)(?:st|nd|rd|th)?[-._, ]+(\d{4}|\d\d)`,
	}, "|") + `)(?:\D|$)`)
})

// sheetDate returns the date in a sheet's name, with slashes between its parts, or "".
func sheetDate(name string) string {
	found := dateInName().FindStringSubmatch(name)
	if found == nil {
		return ""
	}
	date := strings.Join(slices.DeleteFunc(found[1:], func(part string) bool { return part == "" }), "/")
	if !table.LooksLikeDate(date) {
		return ""
	}
	return date
}

// isNamedDayFirst reports whether a sheet's name settles the order of the dates in the others' names.
func isNamedDayFirst(sheet *table.Source) bool {
	_, err := new(clock.Parser).Parse(sheetDate(sheet.Sheet))
	return err == clock.ErrDayFirst
}
