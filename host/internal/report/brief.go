package report

import "strings"

// Brief is a result in plain text: all that its page says, without the charts. The wording may change between releases.
type Brief struct {
	// Headline is the answer, and Lead the sentences that back it.
	Headline, Lead string
	// Favourable says that the headline is a bid to make, or a gain that could be had.
	Favourable bool
	// Context says when, at what prices and under which rules, a phrase at a time.
	Context []string
	// Generated says that some of the data are made up.
	Generated bool
	Figures   []BriefFigure
	Tables    []BriefTable
	// Lists and then Notes follow the tables.
	Lists                 []BriefList
	Notes                 []string
	Warnings, Assumptions []string
	// Run is the ID under which the result is stored, or 0.
	Run int64
}

// BriefFigure is a key figure of a Brief.
type BriefFigure struct{ Label, Value, Unit string }

// BriefList is sentences under a title.
type BriefList struct {
	Title string
	Items []string
}

// BriefTable is a table of a Brief. A "\n" in a heading comes before its unit.
type BriefTable struct {
	Title, Note string
	Headings    []string
	// Numeric has a value for each column, and Strong and Faint for each row.
	Numeric       []bool
	Rows          [][]string
	Strong, Faint []bool
}

// answer is what a page and a brief open with.
type answer struct {
	headline, lead string
	favourable     bool
}

var (
	plainText   = strings.NewReplacer("−", "-", "\u00a0", " ")
	plainNumber = strings.NewReplacer("−", "-", "\u00a0", " ", "–", "-", ",", "")
)

// brief returns the page's opening and close, with the tables of some sections between them.
func (p *Page) brief(sections ...section) Brief {
	brief := Brief{
		Headline: plainText.Replace(p.Headline), Lead: plainText.Replace(p.Lead), Favourable: p.favourable,
		Generated: p.Run.Generated, Warnings: p.Run.Warnings, Assumptions: p.Run.Assumptions, Run: p.Run.ID,
	}
	for _, phrase := range p.Context {
		brief.Context = append(brief.Context, plainText.Replace(phrase))
	}
	if name := p.Run.ScenarioName; name != "" {
		brief.Context = append(brief.Context, "from "+name)
	}
	for _, t := range p.Tiles {
		brief.Figures = append(brief.Figures, BriefFigure{plainText.Replace(t.Label), plainText.Replace(t.Value), plainText.Replace(t.Unit)})
	}
	for _, s := range sections {
		if s.Table != nil {
			brief.Tables = append(brief.Tables, s.plain())
		}
	}
	return brief
}

func (s section) plain() BriefTable {
	t := s.Table.without(func(c column, _ []cell) bool { return c.pageOnly })
	plain := BriefTable{Title: plainText.Replace(s.Title), Note: plainText.Replace(s.Note)}
	for _, c := range t.Columns {
		plain.Headings, plain.Numeric = append(plain.Headings, plainText.Replace(strings.TrimSuffix(c.Title+"\n"+c.Unit, "\n"))), append(plain.Numeric, !c.Text)
	}
	for _, r := range t.Rows {
		cells := make([]string, len(r.Cells))
		for i, c := range r.Cells {
			if cells[i] = plainText.Replace(c.Text); plain.Numeric[i] {
				cells[i] = plainNumber.Replace(c.Text)
			}
		}
		plain.Rows = append(plain.Rows, cells)
		plain.Strong, plain.Faint = append(plain.Strong, r.Class == chosenRow), append(plain.Faint, r.Class == faintRow)
	}
	return plain
}

// sentences joins those that are not empty.
func sentences(all ...string) (text string) {
	for _, sentence := range all {
		if text != "" && sentence != "" {
			text += " "
		}
		text += sentence
	}
	return text
}
