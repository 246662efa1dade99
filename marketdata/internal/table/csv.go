package table

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/regbid/regbid/marketdata/internal/text"
)

const sampleBytes = 64 << 10

// textFile is an open file of text, in UTF-8 and with plain line ends.
type textFile struct {
	io.Closer
	guard    *lineGuard
	buffered *bufio.Reader
}

func openTextFile(open func() (io.ReadCloser, error)) (*textFile, error) {
	file, err := open()
	if err != nil {
		return nil, err
	}
	guard := &lineGuard{r: text.NewReader(bufio.NewReader(file))}
	return &textFile{file, guard, bufio.NewReaderSize(guard, sampleBytes)}, nil
}

// openText opens a file that is not an archive as CSV or JSON, or says what else it is.
func openText(ctx context.Context, open func() (io.ReadCloser, error)) (rowReader, error) {
	file, err := openTextFile(open)
	if err != nil {
		return nil, err
	}
	sample, err := file.buffered.Peek(sampleBytes)
	if err == nil || err == io.EOF {
		err = checkIsTable(sample)
	} else if errors.Is(err, errBinary) && file.guard.total <= sampleBytes && !bytes.Contains(sample, []byte(",")) {
		err = Unrecognised("it is not a table: regbid reads CSV, TSV, JSON, xlsx, zip and gzip")
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	if startsLikeJSON().Match(sample) {
		return openJSON(ctx, file, open)
	}
	return newCSVReader(file, sample), nil
}

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	startsLikeJSON   = pattern(`^\s*(\{\s*["}]|\[\s*[{\]])`)
	startsLikeMarkup = pattern(`(?i)^\s*<(!doctype|!--|\?xml|[a-z][a-z0-9:]*[\s>])`)
	separatorLine    = pattern(`(?i)^"?sep=([,;|\t])"?[,;|\t]*\n`)
	commaFraction    = pattern(`^[-+]?[01](,\d+([eE]-?\d+)?)?$`)
)

func checkIsTable(sample []byte) error {
	switch {
	case len(bytes.TrimSpace(sample)) == 0 && len(sample) < sampleBytes:
		return errors.New("it is empty: download or export it again")
	case bytes.HasPrefix(sample, []byte("%PDF")):
		return Unrecognised("it is a PDF document, not a table: download the data as CSV")
	case startsLikeMarkup().Match(sample):
		return errors.New("it is an HTML or XML page, not a table, as a failed download or a login page leaves: " +
			"download it again, as CSV")
	}
	return nil
}

var errBinary = errors.New("it holds zero bytes, so it is damaged or not text: download or export it again")

// lineGuard turns lone carriage returns into line feeds, and stops at binary
// data and at a record past the limit.
type lineGuard struct {
	r           io.Reader
	total       int64
	sinceRecord int
	last        byte
	afterReturn bool
}

func (g *lineGuard) Read(p []byte) (int, error) {
	if g.sinceRecord > maxLineBytes+sampleBytes {
		return 0, errLongLine
	}
	n, err := g.r.Read(p)
	g.sinceRecord += n
	g.total += int64(n)
	if zero := bytes.IndexByte(p[:n], 0); zero >= 0 {
		n, err = zero, errBinary
	}
	if g.afterReturn || bytes.IndexByte(p[:n], '\r') >= 0 {
		n = g.dropReturns(p[:n])
	}
	if n > 0 {
		g.last = p[n-1]
	}
	return n, err
}

func (g *lineGuard) dropReturns(p []byte) (kept int) {
	for _, b := range p {
		secondHalf := b == '\n' && g.afterReturn
		if g.afterReturn = b == '\r'; g.afterReturn {
			b = '\n'
		}
		if !secondHalf {
			p[kept] = b
			kept++
		}
	}
	return kept
}

type csvReader struct {
	*textFile
	records  *csv.Reader
	line     int
	width    int  // of the row before
	skipLine bool // the first line only names the separator
}

func newCSVReader(file *textFile, sample []byte) *csvReader {
	r := &csvReader{textFile: file, records: csv.NewReader(file.buffered)}
	if named := separatorLine().FindSubmatch(sample); named != nil {
		r.records.Comma, r.skipLine = rune(named[1][0]), true
	} else {
		r.records.Comma = findSeparator(string(sample))
	}
	r.records.FieldsPerRecord = -1
	r.records.LazyQuotes = true
	r.records.ReuseRecord = true
	r.records.TrimLeadingSpace = r.records.Comma != '\t'
	return r
}

func (r *csvReader) next() (Row, error) {
	r.guard.sinceRecord = 0
	before := r.records.InputOffset()
	cells, err := r.records.Read()
	if err == nil && r.records.InputOffset()-before > maxLineBytes {
		err = errLongLine
	}
	if err == io.EOF {
		return Row{}, err
	}
	if err != nil {
		return Row{}, fmt.Errorf("after line %d: %w", r.line, err)
	}
	if r.skipLine {
		r.skipLine = false
		return r.next()
	}
	r.line, _ = r.records.FieldPos(0)
	if r.swallowsRows(cells) {
		return Row{}, fmt.Errorf("line %d: a quotation mark is never closed, and takes in the rows below: close it or delete it", r.line)
	}
	r.width = len(cells)
	return Row{Cells: cells, Line: r.line, unended: r.guard.last != '\n' && r.buffered.Buffered() == 0}, nil
}

// swallowsRows reports whether a quoted cell runs on into a line that is laid out like a row of data.
func (r *csvReader) swallowsRows(cells []string) bool {
	width := max(r.width, len(cells))
	for _, cell := range cells {
		_, below, runsOn := strings.Cut(cell, "\n")
		if !runsOn || width < 2 {
			continue
		}
		for line := range strings.Lines(below) {
			parts := strings.Split(strings.ReplaceAll(line, `"`, ""), string(r.records.Comma))
			if len(parts) >= width && slices.ContainsFunc(parts, func(part string) bool { return LooksLikeNumber(strings.TrimSpace(part)) }) {
				return true
			}
		}
	}
	return false
}

func (r *csvReader) traits() traits {
	return traits{rowWord: "line", separator: r.records.Comma}
}

// findSeparator picks the character that splits the most lines into the same number of cells.
func findSeparator(sample string) rune {
	lines := strings.FieldsFunc(sample, func(r rune) bool { return r == '\n' })
	lines = lines[:min(len(lines), 200)]
	commas, commaLines := usualCount(lines, ',')
	for _, separator := range "\t;|" {
		// Decimal commas are as regular as separators, but there is at most one to a cell.
		count, countLines := usualCount(lines, separator)
		if countLines > commaLines && 2*countLines >= len(lines) || count > 0 && 5*countLines >= 4*commaLines && commas <= count+1 {
			return separator
		}
	}
	fractions := 0
	for _, line := range lines {
		if commaFraction().MatchString(strings.TrimSpace(line)) {
			fractions++
		}
	}
	if commas > 0 && fractions > 2 && 10*fractions >= 7*len(lines) {
		return ';' // One column of signal with decimal commas.
	}
	return ','
}

// usualCount returns how often separator most commonly stands in a line outside quotes, and in how many lines.
func usualCount(lines []string, separator rune) (count, inLines int) {
	linesWith := map[int]int{}
	for _, line := range lines {
		n, quoted := 0, false
		for _, r := range line {
			if r == '"' {
				quoted = !quoted
			} else if r == separator && !quoted {
				n++
			}
		}
		if linesWith[n]++; n > 0 && linesWith[n] >= inLines {
			count, inLines = n, linesWith[n]
		}
	}
	return count, inLines
}
