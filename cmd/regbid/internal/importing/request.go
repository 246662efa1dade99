package importing

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/params"
	"github.com/regbid/regbid/marketdata"
)

// ParseRequest reads values by the names of Fields. A form must leave out those that are blank.
func ParseRequest(given url.Values) (o Request, err error) {
	key, err := params.SeriesKey(given)
	if err != nil {
		return o, err
	}
	if o.Kind, o.Name, err = params.Site(given, "import"); err != nil {
		return o, err
	}
	lower := func(name string) string { return strings.ToLower(given.Get(name)) }
	o.ReadOptions = marketdata.ReadOptions{
		ISO: key.ISO, Market: key.Market, Series: key.Series, Locations: given["location"], Sheet: given.Get("sheet"),
		DateOrder: lower("date-order"), Decimal: lower("decimal"), Stamps: lower("stamps"),
		Unit:        strings.Replace(lower("unit"), "$", "usd", 1),
		TimeColumns: given["time-column"], HourColumn: given.Get("hour-column"),
		ValueColumn: given.Get("value-column"), LocationColumn: given.Get("location-column"),
		Signal: given.Get("signal"), Invert: isOn(given, "invert"),
	}
	o.DryRun = isOn(given, "dry-run")
	if given.Has("scale") {
		if o.Scale, err = strconv.ParseFloat(given.Get("scale"), 64); err != nil || o.Scale == 0 {
			return o, errors.New("--scale must be a positive number")
		}
	}
	if err := readTimeOptions(given, &o.ReadOptions); err != nil {
		return o, err
	}
	validate := o.Validate
	if o.Kind == "" {
		validate = o.ReadOptions.Validate
		if slices.Contains([]string{"kw", "kwh", "c", "f"}, o.Unit) {
			return o, fmt.Errorf("--unit %s is for a site's readings: name them with --meter or --weather", o.Unit)
		}
	}
	return o, validate()
}

func readTimeOptions(given url.Values, o *marketdata.ReadOptions) (err error) {
	if given.Has("zone") {
		if o.Zone, err = marketdata.ParseZone(given.Get("zone")); err != nil {
			return fmt.Errorf("--zone: %w", err)
		}
	}
	if step := given.Get("step"); given.Has("step") {
		if _, err := strconv.ParseFloat(step, 64); err == nil && o.Signal != "" {
			step += "s" // Everyone gives a signal's step in seconds.
		}
		if o.Step, err = time.ParseDuration(step); err != nil || o.Step <= 0 {
			return fmt.Errorf("--step %q is not a length of time, such as 2s, 5m or 1h", given.Get("step"))
		}
	}
	o.Start, err = params.Time(given, "date", cmp.Or(o.Zone, params.ZoneOf(cmp.Or(o.ISO, o.Signal))))
	return err
}

// isOn reads a switch as a flag or a checkbox gives it.
func isOn(given url.Values, name string) bool {
	on, _ := strconv.ParseBool(given.Get(name))
	return on || given.Get(name) == "on"
}
