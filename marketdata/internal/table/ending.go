package table

import "strings"

// lineEndings learns how a text file's lines end, to tell a file that is cut
// within its last cell from one that only lacks its last line end.
type lineEndings struct {
	numbers   int // lines that end in a number
	decimals  int // that all of those have, or -1 if they differ
	anyEmpty  bool
	anyBroken bool // some ended line ends as breaksOff looks for
}

// cutShort reports whether the row, if it is the file's unended last, has less
// in its last cell than every one of many rows before it.
func (e *lineEndings) cutShort(row Row) bool {
	const many = 20
	cell := row.Cells[len(row.Cells)-1]
	decimals := 0
	if mark := strings.LastIndexByte(cell, '.'); mark >= 0 {
		decimals = len(cell) - mark - 1
	}
	isNumber := cell != "" && (cell[0] == '-' || cell[0] >= '0' && cell[0] <= '9')
	switch {
	case row.unended && e.numbers > 0 && startsLikeData(row) && e.breaksOff(cell, isNumber):
		return true
	case row.unended:
		return e.numbers >= many && startsLikeData(row) && (cell == "" && !e.anyEmpty || isNumber && e.decimals >= 2 && decimals < e.decimals)
	case isNumber:
		e.anyBroken = e.anyBroken || e.breaksOff(cell, isNumber)
		if e.numbers++; e.numbers == 1 {
			e.decimals = decimals
		} else if decimals != e.decimals {
			e.decimals = -1
		}
	case cell == "" && e.numbers > 0:
		e.anyEmpty = true
	}
	return false
}

// breaksOff reports whether a number stops at its sign or its point, as none before it does.
func (e *lineEndings) breaksOff(cell string, isNumber bool) bool {
	return isNumber && !e.anyBroken && (cell == "-" || cell[len(cell)-1] == '.')
}

// startsLikeData tells a row of data from a total or a remark.
func startsLikeData(row Row) bool { return strings.ContainsAny(row.Cells[0], "0123456789") }
