package report

import "strings"

// Brief is a result in plain text: the words and tables that its page opens with. The wording may change between releases.
type Brief struct {
	// Headline is the answer, and Lead the sentences that back it.
	Headline, Lead string
	// Favourable says that the headline is a bid to make, or a gain that could be had.
	Favourable bool
	Tables     []BriefTable
}

// BriefTable is a table of a Brief. A "\n" in a heading comes before its unit.
type BriefTable struct {
	Title, Note string
	Headings    []string
	// Numeric has a value for each column, and Strong and Faint, unless they are nil, for each row.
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

func (a answer) brief(sections ...section) Brief {
	brief := Brief{Headline: plainText.Replace(a.headline), Lead: plainText.Replace(a.lead), Favourable: a.favourable}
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
