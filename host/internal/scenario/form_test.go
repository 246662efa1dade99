package scenario

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/regbid/regbid/sdk"
)

func formPlugins() []sdk.Component {
	class := func(context.Context, sdk.Config) (sdk.Appliance, error) { return nil, nil }
	power := sdk.Setting{Name: "power_kw", Type: sdk.Number, Unit: "kW", Max: 1000, LikelyMin: 1, LikelyMax: 100, Slip: "give kW"}
	return []sdk.Component{
		{Name: "pump", NewAppliance: class, Settings: []sdk.Setting{power, {Name: "rows", Type: sdk.Table, Columns: []string{"a", "b"}}}},
		{Name: "fan", NewAppliance: class, Settings: []sdk.Setting{power}},
		{Name: "flat", NewUtility: func(context.Context, sdk.Config) (sdk.Distribution, error) { return nil, nil }},
	}
}

func fieldsOf(text string, problem error) map[string]FormField {
	fields := map[string]FormField{}
	for _, section := range NewForm("a.toml", text, formPlugins(), problem).Sections {
		for _, field := range section.Fields {
			fields[field.Address] = field
		}
	}
	return fields
}

func TestEditsChangeSingleLines(t *testing.T) {
	const pump, rows = "[[appliance]] # first\nplugin = 'pump'\n", "rows = [\n  [1, 2], # low\n  [3, 4],\n]\n"
	const rowsOut = "# rows = [\n#   [1, 2], # low\n#   [3, 4],\n# ]\n"
	for _, c := range []struct{ text, address, value, want string }{
		{pump + "name = 'a # b' # why\n", "/appliance#1/name", `12 "x"`, pump + commented(`name = "12 \"x\""`, "why") + "\n"},
		{pump + rows + "\n# next\n[bids]\n", "/appliance#1/power_kw", ".5", pump + rows + "power_kw = 0.5\n\n# next\n[bids]\n"},
		{pump + rows, "/appliance#1/rows", "rows.csv", pump + rowsOut + "rows = \"rows.csv\"\n"},
		{pump + "power_kw = 2 # why\n", "/appliance#1/power_kw", " ", pump + "# power_kw = 2 # why\n"},
		{pump, "/appliance#1/power_kw", "1,500", pump + "power_kw = \"1,500\"\n"},
		{pump, "/appliance#1/power_kw", "1\npath = 'p'", pump + "power_kw = \"1\\npath = 'p'\"\n"},
		{pump, "/tariff/provider_share", "", pump},
		{pump, "/bids/reserve_kw", "[100, 200]", pump + "\n[bids]\nreserve_kw = [100, 200]\n"},
		{pump, "/market/location", "51288", pump + "\n[market]\nlocation = \"51288\"\n"},
		{"# title\n\n" + pump, "/seed", "7", "# title\n\nseed = 7\n\n" + pump},
		{pump + "power_kw = 2\n" + rows, "/appliance#1/plugin", "fan", "[[appliance]] # first\nplugin = \"fan\"\npower_kw = 2\n" + rowsOut},
		{pump + "[utility]\nplugin = 'flat'\n", "/utility/plugin", "", pump + "# [utility]\n# plugin = 'flat'\n"},
		{pump, "/appliance", "fan", pump + "\n[[appliance]]\nplugin = \"fan\"\n"},
		{pump + rows + "[appliance.utility]\nplugin = 'flat'\n" + pump, "/appliance#1", "",
			"# [[appliance]] # first\n# plugin = 'pump'\n" + rowsOut + "# [appliance.utility]\n# plugin = 'flat'\n" + pump},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			text, want := strings.ReplaceAll(c.text, "\n", end), strings.ReplaceAll(c.want, "\n", end)
			if got, err := Edited("a.toml", text, formPlugins(), Edit{c.address, c.value}); err != nil || got != want {
				t.Errorf("%s = %q gives (%v)\n%q, want\n%q", c.address, c.value, err, got, want)
			}
		}
	}
	for _, inline := range []string{"market = {iso = 'pjm'} # why\n", "market.iso = 'pjm'\n"} {
		if _, err := Edited("a.toml", inline+pump, formPlugins(), Edit{"/market/iso", "spp"}); !errors.Is(err, errNeedsText) {
			t.Errorf("%q should be left to the text, but gives %v", inline, err)
		}
	}
}

func TestRandomEditsKeepEveryCommentAndEveryOtherValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range ExampleNames() {
		original, _ := ExampleText(name)
		text := original
		for range 15 {
			form, before := NewForm("a.toml", text, formPlugins(), nil), fieldsOf(text, nil)
			section := form.Sections[random.IntN(len(form.Sections))]
			field := section.Fields[random.IntN(len(section.Fields))]
			value := []string{"", "12", "0.25", "[1, 2]", `a "b" # c \`, "x = [", "é\t'"}[random.IntN(7)]
			if field.Name == "plugin" {
				continue
			}
			var err error
			if text, err = Edited("a.toml", text, formPlugins(), Edit{field.Address, value}); err != nil {
				t.Fatalf("%s: %s = %q: %v", name, field.Address, value, err)
			}
			before[field.Address] = FormField{Value: value}
			after := fieldsOf(text, nil)
			for address, want := range before {
				if after[address].Value != want.Value {
					t.Fatalf("%s: after %s = %q, %s is %q, want %q", name, field.Address, value, address, after[address].Value, want.Value)
				}
			}
		}
		for line := range strings.Lines(original) {
			if _, remark, has := strings.Cut(line, "#"); has && !strings.Contains(text, "#"+remark) {
				t.Errorf("%s has lost the comment %q", name, remark)
			}
		}
	}
}

func TestAFormShowsEachFaultAtItsField(t *testing.T) {
	text := "[market]\nstep_seconds = 7\n[[appliance]]\nplugin = 'fan'\npower_kw = 500\n[[appliance]]\nplugin = 'fan'\npower_kw = 'a'\n[tariff]\nprovider_share = 20\n"
	_, problem := Parse("a.toml", "", text)
	fields := fieldsOf(text, problem)
	for _, c := range [][2]string{
		{fields["/market/step_seconds"].Problem, "step_seconds is 7, but must divide an hour"},
		{fields["/appliance#1/power_kw"].Warning, "power_kw is 500 kW, which is unlikely"},
		{fields["/appliance#2/power_kw"].Problem, `power_kw is "a", but must be a finite number`},
		{fields["/tariff/provider_share"].Problem, "provider_share is 20, but must be from 0 to 1"},
	} {
		if !strings.HasPrefix(c[0], c[1]) {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
	if field := fields["/appliance#1/power_kw"]; field.Problem != "" || field.Unit != "kW" {
		t.Errorf("the first class has %+v", field)
	}
}
