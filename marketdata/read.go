package marketdata

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/regbid/regbid/marketdata/internal/prices"
	"github.com/regbid/regbid/marketdata/internal/signals"
	"github.com/regbid/regbid/marketdata/internal/table"
)

// Contents is what a file holds.
type Contents struct {
	SHA256  string     // of the file, in hexadecimal
	Layouts []string   // in which its tables were recognised
	Prices  []Series   // in order of key
	Signal  *Recording // nil unless ReadOptions.Signal named one
	Skipped []Skipped
	Notes   []string // what was assumed, or deserves a look
}

// Close releases the temporary file that a long signal needs.
func (c Contents) Close() error {
	if c.Signal == nil {
		return nil
	}
	return c.Signal.signal.Close()
}

// Skipped counts the rows of which some or all values were left out for one reason.
type Skipped struct {
	Reason string // what the rows have, such as "no value"
	Rows   int
	First  string // where the first is, such as "line 12"
}

// Read recognises a file from its content and reads all of it. The file may be
// CSV, TSV, JSON or xlsx, also inside zip and gzip. Its name appears in errors,
// and settles a market or a zone only where the content cannot. Close the result.
func Read(ctx context.Context, name string, r io.Reader, options ReadOptions) (Contents, error) {
	if err := options.Validate(); err != nil {
		return Contents{}, err
	}
	contents, err := read(ctx, name, r, options)
	if err != nil {
		_ = contents.Close() // The first error is the one that explains.
		return Contents{}, fmt.Errorf("%s: %w", name, err)
	}
	return contents, nil
}

func read(ctx context.Context, name string, r io.Reader, options ReadOptions) (contents Contents, err error) {
	content, release, err := seekable(ctx, r)
	if err != nil {
		return contents, err
	}
	defer release()
	var report table.Report
	if options.Signal != "" {
		contents.Signal, report, err = readSignal(ctx, name, content, options)
	} else {
		contents.Prices, report, err = readPrices(ctx, name, content, options)
	}
	if err != nil {
		return contents, err
	}
	contents.Layouts, contents.Notes = report.Formats, report.Notes
	for _, skip := range report.Skips {
		contents.Skipped = append(contents.Skipped, Skipped{Reason: skip.Reason, Rows: skip.Rows, First: skip.First})
	}
	sum := sha256.New()
	_, err = io.Copy(sum, io.NewSectionReader(content, 0, content.Size()))
	contents.SHA256 = hex.EncodeToString(sum.Sum(nil))
	return contents, err
}

func readPrices(ctx context.Context, name string, content *io.SectionReader, options ReadOptions) ([]Series, table.Report, error) {
	found, report, err := prices.Read(ctx, name, content, options.forPrices())
	all := make([]Series, len(found))
	for i, series := range found {
		all[i] = Series{Key: SeriesKey(series.Key), Node: series.Node, Intervals: make([]Interval, len(series.Intervals))}
		for j, x := range series.Intervals {
			all[i].Intervals[j] = Interval{Start: time.Unix(x.Start, 0).UTC(), End: time.Unix(x.End, 0).UTC(), Value: x.Value}
		}
		found[i].Intervals = nil // A large file need not be held twice.
	}
	return all, report, err
}

func readSignal(ctx context.Context, name string, content *io.SectionReader, options ReadOptions) (*Recording, table.Report, error) {
	signal, report, err := signals.Read(ctx, name, content, options.forSignal())
	if err != nil {
		return nil, report, err
	}
	return newRecording(options.Signal, signal), report, nil
}

// seekable returns r's content in a form that can be read more than once. A
// stream is copied to a temporary file for that.
func seekable(ctx context.Context, r io.Reader) (content *io.SectionReader, release func(), err error) {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok && !isStream(r) {
		start, startErr := file.Seek(0, io.SeekCurrent)
		if end, err := file.Seek(0, io.SeekEnd); err == nil && startErr == nil {
			return io.NewSectionReader(file, start, end-start), func() {}, nil
		}
	}
	copied, err := table.NewScratch()
	if err != nil {
		return nil, nil, err
	}
	release = func() { copied.Close() }
	size, err := copyUnlessCancelled(ctx, copied, io.LimitReader(r, table.MaxFileBytes+1))
	if err != nil {
		release()
		return nil, nil, err
	}
	return io.NewSectionReader(copied, 0, size), release, nil
}

func isStream(r io.Reader) bool {
	file, ok := r.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err != nil || !info.Mode().IsRegular()
}

// copyUnlessCancelled returns on cancellation even while a pipe is silent.
func copyUnlessCancelled(ctx context.Context, w io.Writer, r io.Reader) (int64, error) {
	var size int64
	done := make(chan error, 1)
	go func() {
		var err error
		size, err = io.Copy(struct{ io.Writer }{w}, r)
		done <- err
	}()
	select {
	case err := <-done:
		return size, err
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}
