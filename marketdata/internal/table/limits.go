package table

import (
	"errors"
	"fmt"
	"io"
)

// The limits on input. docs/data.md states them.
const (
	MaxFileBytes     = 2 << 30   // a file, or all that an archive unpacks to
	maxInMemoryBytes = 256 << 20 // a workbook or an archive inside an archive, as packed
	maxWorkbookBytes = 1 << 30   // a workbook, unpacked
	maxLineBytes     = 1 << 20
	maxColumns       = 16_384 // as many as a spreadsheet has
	maxMembers       = 20_000
	maxDepth         = 3 // archives within archives
	maxEmptyRows     = 1 << 20
	maxSharedStrings = 4_000_000 // the different texts of a workbook
	maxSharedBytes   = 128 << 20
	maxStyles        = 1 << 18
	maxNesting       = 64 // XML tags within tags
	// Prices pack to a thirtieth at best. Small files may pack better.
	maxPackingRatio = 200
	freelyUnpacked  = 16 << 20
)

// ErrTooLarge refuses a file past MaxFileBytes.
var ErrTooLarge = fmt.Errorf("it is larger than the limit of %d GiB: split it, or download fewer locations", MaxFileBytes>>30)

var errLongLine = fmt.Errorf("a line is longer than the limit of %d MiB, or a quotation mark is never closed", maxLineBytes>>20)

var errManyColumns = fmt.Errorf("it has more than the limit of %d columns: split it", maxColumns)

// checkSpread refuses a sheet or a list whose cells come to far more than the bytes that describe them.
func checkSpread(cellBytes, sourceBytes int64) error {
	const mostRatio = 16
	if cellBytes > freelyUnpacked+mostRatio*sourceBytes {
		return fmt.Errorf("its cells come to more than the limit of %d times its size: delete its far columns and long texts", mostRatio)
	}
	return nil
}

// unpackLimit returns the most that a file of that size may unpack to.
func unpackLimit(packedBytes int64) int64 {
	return min(MaxFileBytes, max(freelyUnpacked, maxPackingRatio*packedBytes))
}

var errUnpacksTooFar = fmt.Errorf("it unpacks to more than the limit (%d GiB, and %d times its size): "+
	"unpack it yourself and import the files that you need", MaxFileBytes>>30, maxPackingRatio)

// unpacker reads packed data, up to a limit.
type unpacker struct {
	io.ReadCloser
	left  int64
	spent func(total int64) // is told how much has been read so far
	total int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.ReadCloser.Read(p)
	u.total += int64(n)
	u.spent(u.total)
	if u.total > u.left {
		return n, errUnpacksTooFar
	}
	if err != nil && err != io.EOF && !errors.Is(err, errUnpacksTooFar) {
		err = damaged(err)
	}
	return n, err
}

func damaged(cause error) error {
	return fmt.Errorf("the archive is cut short or damaged (%v): download it again", cause)
}
