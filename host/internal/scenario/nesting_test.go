package scenario

import (
	"strings"
	"testing"
)

func TestCostlyNestingIsRefusedBeforeItIsDecoded(t *testing.T) {
	many := func(text string) string { return strings.Repeat(text, 2000) }
	for name, text := range map[string]string{
		"a dotted key":          many("a.") + "a = 1",
		"a quoted dotted key":   many(`"a" . '#'.`) + "a = 1",
		"a header":              "[" + many("a.") + "a]",
		"an array's header":     "[[" + many("a.") + "a]]",
		"lists":                 "a = " + many("["),
		"lists after siblings":  "a = " + many("[[],"),
		"inline tables":         "a = " + many("{a="),
		"a key in a table":      "a = [{b = 1, " + many("a.") + "a = 1}]",
		"very many keys":        "a = {" + many(strings.Repeat("a.b.c=1,", 20)) + "}",
		"a long header":         "['" + many("a") + "']",
		"a long table's key":    many("a") + " = {b = 1}",
		"after a string's ends": `a = {b = """x"""", c = '\', ` + many("a.") + "a = 1}",
	} {
		if _, err := Parse("s.toml", "", "seed = 1\n"+text); err == nil || !strings.HasPrefix(err.Error(), "s.toml:2: ") || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
}

func TestValuesAndCommentsAreNotNesting(t *testing.T) {
	noise := strings.Repeat("[{a.=", 100)
	for _, text := range []string{
		"# " + noise + "\na = 1",
		`a = "\"` + noise + `"`,
		"a = '''\n'" + noise + "\n'''\nb = 1",
		"a = [\n" + strings.Repeat("[1.5, 2.5], # it's\n", 500) + "]",
		"a = [" + strings.Repeat("{b = 1.5, c = {d = [1]}}, ", 500) + "]",
		strings.Repeat("[[a.b]]\nc.d = 1.5\n", 500),
	} {
		if err := checkNesting("s.toml", text); err != nil {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}

func TestNamedChoicesMayBeInAnyCase(t *testing.T) {
	s, err := Parse("s.toml", "", "[market]\nrules = 'PJM'\niso = 'PJM'\nprices = 'RT'\n[forecast]\nmethod = 'Profile'\n[gates]\noffer_time = 'Gate'\n"+leastBuilding)
	if err != nil || s.Market.Rules != "pjm" || s.Market.Prices != "rt" || s.Forecast.Method != Profile || s.Gates.Offer != AtBidGate {
		t.Errorf("got %+v, %v", s, err)
	}
}
