package web

import (
	"encoding/json"
	"html/template"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
)

func templateFuncs() template.FuncMap {
	return template.FuncMap{
		"prose": prose, "sentence": sentence, "counted": words.Counted, "grouped": words.Grouped, "join": strings.Join,
		"brief": func(b host.Brief) briefView { return viewOf(b, nil) },
		"table": func(t host.BriefTable) tableView { return tableViewOf(t, nil) },
	}
}

// prose escapes text, and sets as code what it has between backticks.
func prose(text string) template.HTML {
	parts := strings.Split(template.HTMLEscapeString(text), "`")
	for i := 1; i < len(parts); i += 2 {
		if i+1 < len(parts) {
			parts[i] = "<code>" + parts[i] + "</code>"
		} else {
			parts[i] = "`" + parts[i]
		}
	}
	return template.HTML(strings.Join(parts, ""))
}

// sentence gives a phrase a capital and a full stop.
func sentence(phrase string) string {
	if phrase == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(phrase)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(phrase[size:], ".") + "."
}

type briefView struct {
	host.Brief
	Views []tableView
}

type tableView struct {
	Title, Note string
	Columns     []columnView
	Rows        []rowView
	// HasBids says that each row leads to a bid's detail.
	HasBids bool
}

type columnView struct {
	Title, Unit string
	IsText      bool
}

type rowView struct {
	Cells []string
	Class string
	// Bid is the JSON of an EvaluateRequest.
	Bid string
}

// viewOf links the bids to the rows of the first table, if it has one for each.
func viewOf(brief host.Brief, bids []EvaluateRequest) briefView {
	view := briefView{Brief: brief}
	for _, table := range brief.Tables {
		view.Views, bids = append(view.Views, tableViewOf(table, bids)), nil
	}
	return view
}

func tableViewOf(table host.BriefTable, bids []EvaluateRequest) tableView {
	view := tableView{Title: table.Title, Note: table.Note, HasBids: len(bids) > 0 && len(bids) == len(table.Rows)}
	for i, heading := range table.Headings {
		title, unit, _ := strings.Cut(heading, "\n")
		view.Columns = append(view.Columns, columnView{title, unit, !table.Numeric[i]})
	}
	for i, cells := range table.Rows {
		row := rowView{Cells: cells}
		if table.Strong != nil && table.Strong[i] {
			row.Class = "chosen"
		} else if table.Faint != nil && table.Faint[i] {
			row.Class = "faint"
		}
		if view.HasBids {
			request, _ := json.Marshal(bids[i]) // A bid's amounts are finite.
			row.Bid = string(request)
		}
		view.Rows = append(view.Rows, row)
	}
	return view
}
