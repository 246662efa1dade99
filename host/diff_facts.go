package host

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/store"
)

// facts are a run's values under dotted names, in the order in which they are compared.
type facts struct {
	names  []string
	values map[string]any
	// apart says that one of the two runs has a bid whose up and down differ. Only then are the sides compared.
	apart bool
}

// hasUnequalSides reports whether a value of JSON holds a bid whose up and down differ.
func hasUnequalSides(value any) bool {
	switch value := value.(type) {
	case map[string]any:
		return differsBySide(value) || slices.ContainsFunc(slices.Collect(maps.Values(value)), hasUnequalSides)
	case []any:
		return slices.ContainsFunc(value, hasUnequalSides)
	}
	return false
}

func differsBySide(bid map[string]any) bool {
	upKW, _ := bid["reserve_up_kw"].(float64)
	downKW, _ := bid["reserve_down_kw"].(float64)
	return upKW != downKW
}

// addSides adds a bid's two amounts, which its JSON may leave out where they are equal or one is zero.
func (f *facts) addSides(prefix string, bid map[string]any) {
	if !f.apart || bid == nil {
		return
	}
	for _, key := range []string{"reserve_up_kw", "reserve_down_kw"} {
		if sideKW, _ := bid[key].(float64); differsBySide(bid) {
			f.add(prefix+key, sideKW)
		} else {
			f.add(prefix+key, bid["reserve_kw"])
		}
	}
}

// add takes a value of JSON or TOML apart. A name that is there already keeps its place.
func (f *facts) add(name string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			f.add(strings.TrimPrefix(name+"."+key, "."), value[key])
		}
	case []map[string]any:
		for i, table := range value {
			f.add(fmt.Sprint(name, ".", i+1), table)
		}
	case []any:
		if len(objects(value)) == 0 {
			f.add(name, fmt.Sprint(value))
		} else {
			f.add(name, objects(value))
		}
	case int64:
		// A whole number is the same setting as its real number, unless that would lose digits.
		if value == int64(float64(value)) {
			f.add(name, float64(value))
		} else {
			f.add(name, fmt.Sprint(value))
		}
	case time.Time:
		f.add(name, value.Format(time.RFC3339))
	case nil:
	default:
		if x, isNumber := value.(float64); isNumber && (math.IsNaN(x) || math.IsInf(x, 0)) {
			value = fmt.Sprint(x)
		}
		if f.values == nil {
			f.values = map[string]any{}
		}
		if _, there := f.values[name]; !there {
			f.names = append(f.names, name)
		}
		f.values[name] = value
	}
}

// pick adds some of an object's fields.
func (f *facts) pick(prefix string, object map[string]any, keys ...string) {
	for _, key := range keys {
		f.add(prefix+key, object[key])
	}
}

func objects(list any) (all []map[string]any) {
	items, _ := list.([]any)
	for _, item := range items {
		if object, ok := item.(map[string]any); ok {
			all = append(all, object)
		}
	}
	return all
}

// inputKeys are the fields of a result that say what was asked, or of which data.
var inputKeys = []string{
	"hour_utc", "date", "from_utc", "to_utc", "energy_price", "retail_energy_price", "reserve_price", "reserve_up_price", "reserve_down_price", "price_source", "rules",
	"forecast", "seeds", "generated", "prices_digest",
}

// cashKeys lead every result, and statementKeys say what the cash is made of.
var (
	cashKeys      = []string{"cash_usd", "occupant_cost_usd", "net_benefit_usd"}
	statementKeys = []string{
		"payment_usd", "bill_change_usd", "demand_change_usd", "wear_usd", "fee_usd", "price_following_cash_usd", "price_following_net_benefit_usd",
	}
)

func (f *facts) addClasses(prefix string, owner map[string]any) {
	f.pick(prefix, owner, "starts_per_unit_hour", "outside_comfort_share")
	for _, class := range objects(owner["classes"]) {
		f.pick(fmt.Sprint(prefix, "class.", class["name"], "."), class, "reserve_kw", "mean_load_kw", "wear_usd", "starts_per_unit_hour", "outside_comfort_share")
	}
}

func inputFacts(run store.Run, settings, result map[string]any, apart bool) facts {
	f := facts{apart: apart}
	f.add("kind", run.Kind)
	f.pick("", result, inputKeys...)
	if bids := objects(result["bids"]); run.Kind == kindEvaluate && len(bids) > 0 {
		f.pick("bid.", bids[0], "energy_kw", "reserve_kw")
		f.addSides("bid.", bids[0])
	}
	if bid, _ := result["fixed_bid"].(map[string]any); result["fixed_bid_given"] == true {
		f.add("fixed_bid", bid)
	}
	f.add("seed", run.Seed)
	delete(settings, "seed")
	f.add("scenario", settings)
	for _, input := range objects(result["price_inputs"]) {
		f.pick(fmt.Sprint("prices.", input["series"], "."), input, "iso", "market", "location", "value", "coverage")
	}
	for i, input := range objects(result["signal_inputs"]) {
		f.pick(fmt.Sprint("signal.", i+1, "."), input, "name", "samples", "digest")
	}
	for _, input := range objects(result["site_inputs"]) {
		f.pick(fmt.Sprint("site.", input["kind"], "."), input, "name", "zone", "typical_year", "readings", "digest")
	}
	counts := map[any]int{}
	for _, plugin := range objects(result["plugins"]) {
		counts[plugin["kind"]]++
		prefix := fmt.Sprint("plugin.", plugin["kind"], ".", counts[plugin["kind"]], ".")
		f.pick(prefix, plugin, "name", "version", "checksum")
		// The scenario shows every setting but a table that was read from a file.
		values, _ := plugin["settings"].(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(values)) {
			if rows, isTable := values[key].([]any); isTable {
				f.add(prefix+key+".digest", fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, rows))))
			}
		}
	}
	f.add("program_version", run.ProgramVersion)
	return f
}

func resultFacts(kind string, result map[string]any, apart bool) facts {
	f := facts{apart: apart}
	bids := objects(result["bids"])
	switch kind {
	case kindRank, kindEvaluate:
		for i, bid := range bids {
			if i == 0 {
				f.pick("best.", bid, cashKeys...)
				f.pick("best.", bid, "energy_kw", "reserve_kw", "eligible", "breakeven_usd_per_mw", "score", "below_minimum_chance")
				f.addSides("best.", bid)
				f.pick("best.", bid, statementKeys...)
				f.addClasses("best.", bid)
				f.pick("best.", bid, "expected_cost_usd", "energy_cost_usd", "reserve_credit_usd", "tracking_cost_usd", "utility_usd", "tracking_error_kw")
				if bid["mean_price_usd_per_mwh"] != nil {
					f.pick("best.", bid, "penalty", "utility_loss_usd")
				}
			}
			if kind == kindRank && bid["baseline"] != true {
				name := fmt.Sprintf("bid %.10g/%.10g kW.", bid["energy_kw"], bid["reserve_kw"])
				if differsBySide(bid) {
					name = fmt.Sprintf("bid %.10g/%.10g up/%.10g down kW.", bid["energy_kw"], bid["reserve_up_kw"], bid["reserve_down_kw"])
				}
				f.pick(name, bid, "cash_usd", "net_benefit_usd", "eligible")
			}
		}
	case kindDay:
		f.pick("", result, slices.Concat(cashKeys, statementKeys)...)
		zone, err := time.LoadLocation(fmt.Sprint(result["time_zone"]))
		for _, bid := range bids {
			// By the local clock, so that different days line up.
			start, _ := time.Parse(time.RFC3339, fmt.Sprint(bid["start_utc"]))
			if err == nil {
				start = start.In(zone)
			}
			hour := start.Format("15:04.")
			if _, repeated := f.values[hour+"energy_kw"]; repeated {
				hour = start.Format("15:04 MST.")
			}
			f.pick(hour, bid, "energy_kw", "reserve_kw", "offered_kw", "offer_price")
			f.addSides(hour, bid)
			standby, _ := bid["standby"].(map[string]any)
			f.addSides(hour+"standby.", standby)
		}
	case kindBacktest:
		f.addBacktest(result)
	default:
		result = maps.Clone(result)
		for _, key := range slices.Concat(inputKeys, []string{"run", "scenario", "seed", "plugins", "price_inputs", "signal_inputs", "site_inputs", "assumptions", "warnings"}) {
			delete(result, key)
		}
		f.add("", result)
	}
	return f
}

func (f *facts) addBacktest(result map[string]any) {
	strategies, _ := result["strategies"].(map[string]any)
	each := func(add func(prefix string, totals map[string]any)) {
		for _, name := range BacktestStrategies() {
			totals, _ := strategies[name].(map[string]any)
			add(name+".", totals)
		}
	}
	each(func(prefix string, totals map[string]any) { f.pick(prefix, totals, cashKeys...) })
	f.pick("", result, "settled_hours", "recorded_hours", "fixed_bid")
	fixed, _ := result["fixed_bid"].(map[string]any)
	f.addSides("fixed_bid.", fixed)
	each(func(prefix string, totals map[string]any) {
		f.pick(prefix, totals, "share_of_hindsight", "hours_sold", "mean_score", "below_minimum_intervals", "forfeited_intervals", "disqualified_at_utc")
	})
	each(func(prefix string, totals map[string]any) {
		f.pick(prefix, totals, statementKeys...)
		f.pick(prefix, totals, "cash_usd_per_kw_year", "clearing_bounds", "metered_kwh")
		f.addClasses(prefix, totals)
	})
	each(func(prefix string, totals map[string]any) {
		f.pick(prefix, totals, "energy_cost_usd", "reserve_credit_usd", "tracking_cost_usd", "utility_usd", "baseline_cost_usd", "worst_day")
		for _, month := range objects(totals["months"]) {
			f.pick(fmt.Sprint(prefix, month["month"], "."), month, "cash_usd", "net_benefit_usd")
		}
	})
}
