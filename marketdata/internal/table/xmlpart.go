package table

import (
	"archive/zip"
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/regbid/regbid/marketdata/internal/text"
)

// xmlPart streams one XML file of a workbook, in bounded memory and to its very
// end, so that a cut or a wrong checksum shows.
type xmlPart struct {
	io.Closer
	ctx        context.Context
	content    io.Reader
	decoder    *xml.Decoder
	open       []string // the elements around the current token, outermost first
	begun      bool
	sinceToken int
}

func openPart(ctx context.Context, file *zip.File) (*xmlPart, error) {
	r, err := file.Open()
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	p := &xmlPart{Closer: r, ctx: ctx, content: text.NewReader(bufio.NewReader(r))}
	p.decoder = xml.NewDecoder(p)
	p.decoder.CharsetReader = decodeCharset
	return p, nil
}

func decodeCharset(name string, r io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return r, nil // text.NewReader has converted it.
	}
	return charmap.Windows1252.NewDecoder().Reader(r), nil // as in a text file
}

// Read feeds the decoder.
func (p *xmlPart) Read(buffer []byte) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	if p.sinceToken > maxLineBytes {
		return 0, fmt.Errorf("a tag or a text is longer than the limit of %d MiB", maxLineBytes>>20)
	}
	n, err := p.content.Read(buffer)
	p.sinceToken += n
	return n, err
}

// token returns io.EOF only after a whole document.
func (p *xmlPart) token() (xml.Token, error) {
	p.sinceToken = 0
	token, err := p.decoder.RawToken()
	switch element := token.(type) {
	case xml.StartElement:
		if p.open, p.begun = append(p.open, element.Name.Local), true; len(p.open) > maxNesting {
			err = fmt.Errorf("its tags lie more than the limit of %d deep", maxNesting)
		}
	case xml.EndElement:
		if p.inside(0) != element.Name.Local {
			err = fmt.Errorf("</%s> closes nothing", Brief(element.Name.Local))
		} else {
			p.open = p.open[:len(p.open)-1]
		}
	}
	switch {
	case err == nil, err == io.EOF && p.begun && len(p.open) == 0:
		return token, err
	case p.ctx.Err() != nil:
		return nil, p.ctx.Err()
	case err == io.EOF:
		err = errors.New("it is cut short")
	}
	return nil, damagedWorkbook(err)
}

// inside names the innermost open element, or the one so many levels further out.
func (p *xmlPart) inside(levels int) string {
	if levels >= len(p.open) {
		return ""
	}
	return p.open[len(p.open)-1-levels]
}

// inString reports whether the current text is part of a string, and not of its phonetic guide.
func (p *xmlPart) inString() bool { return p.inside(0) == "t" && p.inside(1) != "rPh" }

// readPart calls visit for every token of a part.
func readPart(ctx context.Context, file *zip.File, visit func(*xmlPart, xml.Token) error) error {
	p, err := openPart(ctx, file)
	if err != nil {
		return err
	}
	defer p.Close()
	for {
		token, err := p.token()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(p, token)
		}
		if err != nil {
			return err
		}
	}
}

// readElements is readPart for the opening tags alone.
func readElements(ctx context.Context, file *zip.File, visit func(*xmlPart, xml.StartElement) error) error {
	return readPart(ctx, file, func(p *xmlPart, token xml.Token) error {
		if element, ok := token.(xml.StartElement); ok {
			return visit(p, element)
		}
		return nil
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged (%v): download it again, or open it in a spreadsheet, check it and save it", cause)
}
