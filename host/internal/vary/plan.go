// Package vary makes a scenario for each combination of some values of its keys, and holds their results.
package vary

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
)

// MaxCases bounds the combinations of values.
const MaxCases = 100

// Error is a fault in what was asked for, found before any work.
type Error struct{ error }

func (e Error) Unwrap() error { return e.error }

// Key is a key that is varied.
type Key struct {
	Path   string        `json:"key"`
	Unit   string        `json:"unit,omitempty"`
	Values []json.Number `json:"values"`
}

// Case is one combination of values, and the scenario that has them.
type Case struct {
	Values   map[string]json.Number
	Scenario *scenario.Scenario
}

// Plan has every combination. The last key changes fastest.
type Plan struct {
	Keys     []Key
	Cases    []Case
	Warnings []string
}

// NewPlan reads requests of the form KEY=V1,V2,... Its error is an Error.
func NewPlan(base *scenario.Scenario, known scenario.Keys, requests []string) (*Plan, error) {
	if len(requests) == 0 {
		return nil, Error{fmt.Errorf("no key is named; %s", form)}
	}
	p := new(Plan)
	var keys []scenario.Key
	count := 1
	for _, request := range requests {
		key, values, err := readRequest(known, request)
		if err != nil {
			return nil, Error{err}
		}
		if slices.ContainsFunc(p.Keys, func(k Key) bool { return k.Path == key.Path }) {
			return nil, Error{fmt.Errorf("%s is named twice; give all of its values at once", key.Path)}
		}
		if count *= len(values); count > MaxCases {
			return nil, Error{fmt.Errorf("%s brings the combinations to %d, past the limit of %d; give fewer values", key.Path, count, MaxCases)}
		}
		if key.Scheduled {
			p.Warnings = append(p.Warnings, fmt.Sprintf("The schedule sets %s in some hours, which keep its value. "+
				"To vary that one, name it as schedule.NUMBER.TABLE.KEY.", key.Setting.Name))
		}
		keys, p.Keys = append(keys, key), append(p.Keys, Key{key.Path, key.Setting.Unit, values})
	}
	for i := range count {
		values, settings := map[string]json.Number{}, make([]scenario.Setting, len(keys))
		for k, stride := 0, count; k < len(keys); k++ {
			stride /= len(p.Keys[k].Values)
			value := p.Keys[k].Values[i/stride%len(p.Keys[k].Values)]
			values[keys[k].Path], settings[k] = value, scenario.Setting{Key: keys[k], Number: numberOf(value)}
		}
		changed, err := base.With(settings)
		if err != nil {
			return nil, p.Refuse(values, err)
		}
		changed.Name += " with " + Label(p.Keys, values)
		p.Cases = append(p.Cases, Case{values, changed})
	}
	return p, nil
}

// Refuse returns the Error of values that the scenario cannot take.
func (p *Plan) Refuse(values map[string]json.Number, err error) error {
	return Error{fmt.Errorf("with %s: %w", Label(p.Keys, values), err)}
}

const form = "write KEY=V1,V2,... as in max_usd_per_mwh=150,300,1000"

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	// thousands is what is left of 1,000 once it is split at the comma.
	thousands = regexp.MustCompile(`^0\d`)
)

func readRequest(known scenario.Keys, request string) (key scenario.Key, values []json.Number, err error) {
	at := strings.LastIndex(request, "=") // A class's name may hold one.
	if at < 0 || strings.TrimSpace(request[:at]) == "" || strings.TrimSpace(request[at+1:]) == "" {
		return key, nil, fmt.Errorf("%q lacks a key or its values; %s", request, form)
	}
	if strings.Contains(request[:at], "=") && strings.Contains(request[:at], ",") {
		if _, err := known.Find(request[:at]); err != nil {
			return key, nil, fmt.Errorf("%q names several keys; give the flag once for each", request)
		}
	}
	if key, err = known.Find(strings.TrimSpace(request[:at])); err != nil {
		return key, nil, err
	}
	texts := strings.Split(request[at+1:], ",")
	if len(texts) > MaxCases {
		return key, nil, fmt.Errorf("%s has %d values, past the limit of %d; give fewer", key.Path, len(texts), MaxCases)
	}
	for _, text := range texts {
		text = strings.TrimSpace(text)
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !decimal.MatchString(text) || thousands.MatchString(text) {
			return key, nil, fmt.Errorf("%s is given %q; write plain numbers with commas between them, and no units or separators of thousands", key.Path, text)
		}
		value := json.Number(strconv.FormatFloat(x+0, 'f', -1, 64))
		if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
			value = json.Number(strconv.FormatInt(whole, 10)) // A large seed keeps its digits.
		}
		if slices.Contains(values, value) {
			return key, nil, fmt.Errorf("%s is given %s twice; remove one", key.Path, value)
		}
		setting := key.Setting
		setting.Name = key.Path
		if _, err := sdk.Resolve([]sdk.Setting{setting}, map[string]any{key.Path: numberOf(value)}); err != nil {
			return key, nil, err
		}
		values = append(values, value)
	}
	return key, values, nil
}

// numberOf returns a value as TOML would read it.
func numberOf(value json.Number) any {
	if whole, err := value.Int64(); err == nil {
		return whole
	}
	return Float(value)
}

// Float returns a value, which was checked when it was read.
func Float(value json.Number) float64 {
	x, _ := value.Float64()
	return x
}

// ShortName is the key without its table, unless another of the keys ends alike.
func ShortName(keys []Key, key Key) string {
	name := key.Path[strings.LastIndex(key.Path, ".")+1:]
	if slices.ContainsFunc(keys, func(other Key) bool { return other.Path != key.Path && strings.HasSuffix(other.Path, "."+name) }) {
		return strings.TrimPrefix(key.Path, "appliance.")
	}
	return name
}

// Label names some values, such as "power_kw=250, energy_kwh=500". Keys that have none are left out.
func Label(keys []Key, values map[string]json.Number) string {
	var parts []string
	for _, key := range keys {
		if value, given := values[key.Path]; given {
			parts = append(parts, ShortName(keys, key)+"="+value.String())
		}
	}
	return strings.Join(parts, ", ")
}
