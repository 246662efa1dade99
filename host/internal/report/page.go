// Package report words each result once: as a Brief for any front end, and with charts as one HTML page that needs nothing else.
package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"regexp"
	"strings"

	"github.com/regbid/regbid/host/internal/report/chart"
)

var (
	//go:embed assets/page.html
	layout string
	//go:embed assets/page.css
	style string
	//go:embed assets/page.js
	script string
)

// The widths of a chart that fills the page, and of one of a pair.
const wide, half = 920, 446

// Page is a report. All its strings are plain text.
type Page struct {
	Kind string
	Run  Run
	// Headline is the recommendation, and Lead the sentences that back it.
	Headline, Lead string
	// Context says when, at what prices and under which rules.
	Context  []string
	Tiles    []tile
	Sections []section

	favourable bool
}

// tile is a key figure.
type tile struct{ Label, Value, Unit string }

// section has a title, a note on how to read it, and a chart, a table or neither.
type section struct {
	Title, Note string
	Chart       *chart.Chart
	Table       *table
	// Half asks for half the page's width. A chart's own width says so too.
	Half bool
}

func figure(title, note string, c *chart.Chart) section {
	c.Label = title
	return section{Title: title, Note: note, Chart: c, Half: c.Width == half}
}

// open gives the page its answer, and returns it.
func (p *Page) open(a answer) *Page {
	p.Headline, p.Lead, p.favourable = a.headline, a.lead, a.favourable
	return p
}

// add passes over a section with no title, which stands for nothing to show.
func (p *Page) add(sections ...section) {
	for _, s := range sections {
		if s.Title != "" {
			p.Sections = append(p.Sections, s)
		}
	}
}

// HTML returns the page. Its policy lets a browser run nothing but the page's own script, and fetch nothing.
func (p *Page) HTML() ([]byte, error) {
	page, err := template.New("page").Funcs(template.FuncMap{"prose": prose}).Parse(layout)
	if err != nil {
		return nil, err
	}
	// A browser hashes text with Unix line ends, whatever the checkout had.
	css, js := strings.ReplaceAll(style, "\r\n", "\n"), strings.ReplaceAll(script, "\r\n", "\n")
	var out bytes.Buffer
	err = page.Execute(&out, map[string]any{
		"Page": p, "Style": template.CSS(css), "Script": template.JS(js),
		"Policy": fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; img-src data:; base-uri 'none'; form-action 'none'",
			hashSource(css), hashSource(js)),
	})
	return out.Bytes(), err
}

var backticked = regexp.MustCompile("`([^`]+)`")

// prose escapes a sentence, and sets as code what it has in backticks for the terminal.
func prose(text string) template.HTML {
	return template.HTML(backticked.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
