package scenario

import (
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
)

func TestRowsAreJudgedByTheirHighestFirstNumber(t *testing.T) {
	declared := []sdk.Setting{{Name: "table", Type: sdk.Table, Columns: []string{"price", "share"}, LikelyMin: 2, LikelyMax: 1e6, Slip: "give it in $/MWh"}}
	for rows, want := range map[string]string{
		"[[0.3, 0], [0.06, 0.8]]": "has a highest price of 0.3, which is unlikely: give it in $/MWh.",
		"[[0, 1], [1, 0]]":        "has a highest price of 1,",
		"[[300, 0], [0.5, 0.9]]":  "", "[[0, 1]]": "", "[]": "", "[[0.1]]": "", "0.1": "",
	} {
		s, err := Parse("test.toml", ".", "[[appliance]]\nplugin = \"pumps\"\ntable = "+rows)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Appliances[0].Settings.Slips(declared), "\n"); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", rows, got, want)
		}
	}
}
