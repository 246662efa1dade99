package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/regbid/regbid/host/internal/site"
)

// Draft is a built-in example, rewritten for a user to start from.
type Draft struct {
	Text string
	// Sizing says in a sentence what the meter decided, if there is one.
	Sizing string
	// Warnings stand in the text too.
	Warnings []string
}

// NewDraft rewrites an example for a site. The meter and the weather may each be nil.
func NewDraft(example *Scenario, meter *site.Meter, weather *site.Weather) (*Draft, error) {
	d := &Draft{Text: example.Text}
	if example.Example == DefaultExample {
		d.replaceLine("# score_margin", commented("score_margin = 0.05", "bids aim this far above it; the built-in campus, run without -s, has no margin"))
	}
	if meter == nil && weather == nil {
		return d, nil
	}
	var siteTable []string
	if meter != nil {
		if err := d.sizeTo(example.Example, meter); err != nil {
			return nil, err
		}
		siteTable = append(siteTable, "meter = "+quoted(meter.Name))
	}
	if weather != nil {
		siteTable = append(siteTable, commented("weather = "+quoted(weather.Name), d.useWeather(example.Example, meter, weather)))
	} else if example.Example == "rooftops" {
		d.Warnings = append(d.Warnings, "With no weather it is 32 °C in every hour of the year, which flatters a backtest. "+
			"Import one (`regbid import --weather NAME FILE`), and name it under [site].")
	}
	d.addSite(siteTable, meter != nil)
	for _, warning := range slices.Backward(d.Warnings) {
		d.Text = strings.Replace(d.Text, "\n\n", "\n\n"+comment("Warning: "+warning)+"\n\n", 1)
	}
	return d, nil
}

// useWeather returns what the weather is for.
func (d *Draft) useWeather(example string, meter *site.Meter, weather *site.Weather) string {
	if from, to := weather.Period(); meter != nil && !weather.Typical {
		if summary := meter.Summary(); !from.Before(summary.To) || !to.After(summary.From) {
			d.Warnings = append(d.Warnings, fmt.Sprintf("The weather runs from %s, and has no hour in common with the meter. "+
				"Import the weather of the meter's dates.", dates(from, to, meter.Zone)))
		}
	}
	switch {
	case example == "rooftops":
		d.set("/appliance#1/outdoor_c", "outdoor_c = 32", "only where no hour is named; otherwise it follows the weather")
		return "outdoor_c follows it hour by hour"
	case meter == nil:
		return "no class here follows it; one with outdoor_c would, as would a meter's forecast"
	case weather.Typical:
		return "a typical year, which the meter's forecast does not use"
	}
	return "for the meter's forecast"
}

// addSite puts [site], and a [tariff] to fill in, in place of the example's own advice on them.
func (d *Draft) addSite(keys []string, metered bool) {
	tariff := "# [tariff]\n# energy_usd_per_mwh = 110\n# demand_usd_per_kw_month = 14\n# provider_share = 0.2"
	advice := "Without a tariff the owner pays the market price of energy and no demand charge, and keeps the whole payment."
	if metered {
		advice += " A demand charge can change the answer much: one hour of regulation at the site's peak can cost more than a month of it earns. " +
			"These rates are made up, so take yours from a bill."
	}
	paragraphs := slices.DeleteFunc(strings.Split(strings.TrimSpace(d.Text), "\n\n"), func(paragraph string) bool {
		return strings.Contains(paragraph, "\n# [site]\n") || strings.Contains(paragraph, "\n# [tariff]\n")
	})
	d.Text = strings.Join(append(paragraphs, "[site]\n"+strings.Join(keys, "\n"), comment(advice)+"\n"+tariff), "\n\n") + "\n"
}

// set replaces the line of a key, whose address is as in linesByAddress.
func (d *Draft) set(address, setting, remark string) {
	lines := strings.Split(d.Text, "\n")
	lines[linesByAddress(d.Text)[address]-1] = commented(setting, remark)
	d.Text = strings.Join(lines, "\n")
}

// replaceLine replaces the first line that starts with a prefix.
func (d *Draft) replaceLine(prefix, text string) {
	lines := strings.Split(d.Text, "\n")
	lines[slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, prefix) })] = text
	d.Text = strings.Join(lines, "\n")
}

// explainClass puts a comment above an [[appliance]] table, numbered from 1.
func (d *Draft) explainClass(number int, text string) {
	line := linesByAddress(d.Text)[fmt.Sprint("/appliance#", number)]
	d.Text = strings.Join(slices.Insert(strings.Split(d.Text, "\n"), line-1, comment(text)), "\n")
}

func commented(setting, remark string) string { return fmt.Sprintf("%-30s # %s", setting, remark) }

// comment wraps text into comment lines.
func comment(text string) string {
	const width = 116
	lines := []string{"#"}
	for word := range strings.FieldsSeq(text) {
		if len(lines[len(lines)-1])+1+len(word) > width {
			lines = append(lines, "#")
		}
		lines[len(lines)-1] += " " + word
	}
	return strings.Join(lines, "\n")
}

// quoted writes text as a TOML string, whose escapes are not Go's.
func quoted(text string) string {
	line, _ := toml.Marshal(map[string]string{"k": text}) // Any string can be written.
	return strings.TrimSuffix(strings.TrimPrefix(string(line), "k = "), "\n")
}

// rounded writes a number to three figures, or as a whole number if it has more.
func rounded(x float64) string {
	if x >= 100 || x <= -100 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}
