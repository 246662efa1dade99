package terminal

import (
	"strings"
	"testing"

	"github.com/regbid/regbid/host"
)

func TestTablesAlignAndFitAndKeepControlCharactersOut(t *testing.T) {
	var out strings.Builder
	small := NewTable(TextColumn("Name"), NumberColumn("Gain\n$/h"))
	small.Add("東京", "1.50")
	small.AddStyled(Good, "a\x1b[2J", "-12.25")
	small.Print(&out)
	if want := "Name        Gain\n             $/h\n東京        1.50\na\\x1b[2J  -12.25\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
	out.Reset()
	wide := NewTable(TextColumn("Why"), TextColumn("File"), NumberColumn("kW"))
	wide.Add(strings.Repeat("word ", 60), strings.Repeat("x", 150), "1")
	wide.Print(&out)
	for line := range strings.SplitSeq(out.String(), "\n") {
		if Width(line) > PageWidth {
			t.Errorf("this is %d columns wide: %s", Width(line), line)
		}
	}
	if strings.Count(out.String(), "word") != 60 || strings.Count(out.String(), "x") != 150 {
		t.Errorf("text was lost:\n%s", &out)
	}
}

func TestABriefIsPrintedInOrderAndBreaksItsContextBetweenPhrases(t *testing.T) {
	var out strings.Builder
	long := strings.Repeat("x", 90)
	Brief(&out, host.Brief{
		Headline: "Sell.", Lead: "It pays.", Context: []string{long, "rules pjm"}, Generated: true,
		Tables: []host.BriefTable{{Title: "Bids", Headings: []string{"kW"}, Numeric: []bool{true}, Rows: [][]string{{"100"}}, Strong: []bool{true}, Faint: []bool{false}}},
		Notes:  []string{"It converged."}, Assumptions: []string{"No\x1b delay."}, Run: 7,
	})
	want := "Sell.\nIt pays.\n\n" + long + ",\nrules pjm, on generated data\n\nBids\n kW\n100\n\nIt converged.\n\nAssumed\n- No\\x1b delay.\n\n" +
		"Stored as run 7; `regbid report 7 -o report.html` charts it.\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
