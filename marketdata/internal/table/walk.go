// Package table reads rows of cells out of CSV, JSON, workbooks and archives,
// however they were saved.
package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// Source is one table: a text file, or a sheet of a workbook.
type Source struct {
	File   string // the innermost file's name, without its folder
	Member string // its path inside an archive, if it is in one
	Sheet  string
	// Bytes opens a text file that is no table, such as XML. It is nil for a sheet.
	Bytes func() (io.ReadCloser, error)

	epoch1904 bool
	open      func() (rowReader, error)
}

// Name says where the table lies within the file. It is empty for a plain file.
func (s *Source) Name() string {
	if s.Sheet == "" {
		return s.Member
	}
	return joinPlace(s.Member, fmt.Sprintf("sheet %q", s.Sheet))
}

func joinPlace(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + ", " + inner
}

// Wrap adds the table's name to an error about it.
func (s *Source) Wrap(err error) error {
	if err == nil || s.Name() == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name(), err)
}

// entry is a file, possibly inside archives.
type entry struct {
	file, member string
	depth        int
	open         func() (io.ReadCloser, error)
	direct       *io.SectionReader // set when the bytes need no unpacking
}

type walker struct {
	ctx         context.Context
	visit       func([]*Source) error
	unpackLeft  int64
	membersLeft int
}

// Walk calls visit for each text file and each workbook in content, with the
// one table of the former or the sheets of the latter.
func Walk(ctx context.Context, name string, content *io.SectionReader, visit func([]*Source) error) error {
	if content.Size() > MaxFileBytes {
		return ErrTooLarge
	}
	w := &walker{ctx: ctx, visit: visit, unpackLeft: unpackLimit(content.Size()), membersLeft: maxMembers}
	return w.walk(entry{file: baseName(name), direct: content, open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(content, 0, content.Size())), nil
	}})
}

func baseName(name string) string { return path.Base(strings.ReplaceAll(name, `\`, "/")) }

func (e entry) source() *Source { return &Source{File: e.file, Member: e.member} }

func (w *walker) walk(e entry) error {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	magic, err := e.firstBytes()
	isZip, isGzip := bytes.HasPrefix(magic, []byte("PK\x03\x04")) || bytes.HasPrefix(magic, []byte("PK\x05\x06")),
		bytes.HasPrefix(magic, []byte("\x1f\x8b"))
	switch {
	case err != nil:
		return e.source().Wrap(err)
	case (isZip || isGzip) && e.depth > maxDepth:
		return e.source().Wrap(fmt.Errorf("archives lie more than %d deep, which is the limit: unpack it first", maxDepth))
	case isZip:
		return w.walkZip(e)
	case isGzip:
		return w.walk(w.gunzipped(e))
	case bytes.HasPrefix(magic, []byte("\xd0\xcf\x11\xe0")):
		return e.source().Wrap(errors.New("it is an old binary .xls workbook, or has a password: " +
			"open it in a spreadsheet and save it as .xlsx, without a password"))
	}
	source := e.source()
	source.Bytes = e.open
	source.open = func() (rowReader, error) { return openText(w.ctx, e.open) }
	if e.member != "" && slices.Contains([]string{".htm", ".html", ".xml"}, strings.ToLower(path.Ext(e.file))) {
		// Under its own name, a page is no failed download.
		source.open = func() (rowReader, error) {
			return nil, Unrecognised("it is an HTML or XML page, not a table: download the data as CSV")
		}
	}
	return w.visit([]*Source{source})
}

func (e entry) firstBytes() ([]byte, error) {
	r, err := e.open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, 4))
}

// gunzipped counts against the limit the most that any one reading unpacks.
func (w *walker) gunzipped(e entry) entry {
	allowed := w.unpackLeft
	spent := func(total int64) { w.unpackLeft = min(w.unpackLeft, allowed-total) }
	return entry{file: strings.TrimSuffix(e.file, ".gz"), member: e.member, depth: e.depth + 1, open: func() (io.ReadCloser, error) {
		packed, err := e.open()
		if err != nil {
			return nil, err
		}
		unpacked, err := gzip.NewReader(packed)
		if err != nil {
			packed.Close()
			return nil, damaged(err)
		}
		return &unpacker{ReadCloser: readCloser{unpacked, packed}, left: allowed, spent: spent}, nil
	}}
}

type readCloser struct {
	io.Reader
	io.Closer
}

func (w *walker) walkZip(e entry) error {
	archive, unpacked, err := w.openZip(e)
	if err != nil {
		return e.source().Wrap(err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return partKey(f.Name) == partKey(name) })
	}
	if has("xl/workbook.bin") || has("content.xml") && has("mimetype") {
		return e.source().Wrap(errors.New("it is an .xlsb or .ods workbook: save it as .xlsx"))
	}
	if has(workbookPart) {
		return w.walkWorkbook(e, archive, unpacked)
	}
	for _, f := range archive.File {
		if f.FileInfo().IsDir() || strings.HasPrefix(f.Name, "__MACOSX/") || strings.HasPrefix(baseName(f.Name), ".") {
			continue
		}
		if err := w.walk(zipMember(e, f)); err != nil {
			return err
		}
	}
	return nil
}

func zipMember(archive entry, f *zip.File) entry {
	return entry{file: baseName(f.Name), member: path.Join(archive.member, f.Name), depth: archive.depth + 1,
		open: func() (io.ReadCloser, error) {
			if encrypted := f.Flags&1 != 0; encrypted {
				return nil, errors.New("it has a password: unpack it first")
			}
			r, err := f.Open()
			if err != nil {
				return nil, damaged(err)
			}
			return &unpacker{ReadCloser: r, left: MaxFileBytes, spent: func(int64) {}}, nil
		}}
}

// openZip checks the sizes that an archive declares, to which the zip package then holds it.
func (w *walker) openZip(e entry) (archive *zip.Reader, unpacked int64, err error) {
	content, err := e.randomAccess()
	if err != nil {
		return nil, 0, err
	}
	if archive, err = zip.NewReader(content, content.Size()); err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, 0, damaged(err)
	}
	if w.membersLeft -= len(archive.File); w.membersLeft < 0 {
		return nil, 0, fmt.Errorf("it holds more than the limit of %d files: unpack it and import the folder", maxMembers)
	}
	for _, f := range archive.File {
		unpacked += int64(min(f.UncompressedSize64, MaxFileBytes+1))
	}
	if w.unpackLeft -= unpacked; w.unpackLeft < 0 {
		return nil, 0, errUnpacksTooFar
	}
	return archive, unpacked, nil
}

func (e entry) randomAccess() (*io.SectionReader, error) {
	if e.direct != nil {
		return e.direct, nil
	}
	r, err := e.open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	content, err := io.ReadAll(io.LimitReader(r, maxInMemoryBytes+1))
	if len(content) > maxInMemoryBytes {
		err = fmt.Errorf("it is larger than the limit of %d MiB for an archive within an archive: unpack the outer one",
			maxInMemoryBytes>>20)
	}
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}
