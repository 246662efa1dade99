package table

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
)

// readDateStyles returns, for each style of a cell, whether it shows a number as a date or a time.
func readDateStyles(ctx context.Context, file *zip.File) (isDate []bool, err error) {
	custom := map[int]bool{}
	err = readElements(ctx, file, func(p *xmlPart, element xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(element, "numFmtId")) // Without one, the format is General.
		switch p.inside(1) {
		case "numFmts":
			custom[id] = isDateFormat(attribute(element, "formatCode"))
		case "cellXfs":
			date, isCustom := custom[id]
			isDate = append(isDate, date || !isCustom && isBuiltInDateFormat(id))
		}
		if len(custom)+len(isDate) > maxStyles {
			return fmt.Errorf("the workbook has more than the limit of %d cell formats: save its sheets as CSV", maxStyles)
		}
		return nil
	})
	return isDate, err
}

// isBuiltInDateFormat includes the East Asian formats, from 27 and from 50.
func isBuiltInDateFormat(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
}

// Quoted and escaped text, padding, colours and conditions, and the fraction of a second.
var formatLiterals = pattern(`"[^"]*"|[\\_*].|\[[^\]]*\]|s\.0+`)

func isDateFormat(code string) bool {
	code = formatLiterals().ReplaceAllString(strings.ToLower(code), "")
	return strings.ContainsAny(code, "ymdhs") && !strings.ContainsAny(code, "0#?")
}
