package building

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/registry"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk"
)

// Any class that declares these settings can have them follow the site's meter and weather.
const loadKey, outdoorKey = "load_kw", "outdoor_c"

var meterShareSetting = sdk.Setting{Name: "meter_share", Type: sdk.Number, AboveMin: true, Max: 1, Slip: "write 30 % as 0.3"}

// Class is one [[appliance]] table.
type Class struct {
	// Label is what a schedule calls the class. Name is the user's, or else the plugin's, and no other class has it.
	Label, Name string
	// Utility is zero for a dispatched class, and Equipment for any other.
	Plugin, Utility component.Bound
	Equipment       sdk.Equipment

	meterShare     float64
	followsWeather bool

	dispatched sdk.Dispatched
	appliance  sdk.Appliance
	curve      sdk.Curve
	plan       sdk.Plan // at price zero
	steady     steadyTable
}

// IsDispatched reports whether the class is told what to draw, and not a price.
func (c *Class) IsDispatched() bool { return c.Plugin.Entry.IsDispatched(c.Plugin.Settings) }

func openClass(ctx context.Context, plugins *registry.Registry, sc *scenario.Scenario, named scenario.Appliance) (Class, error) {
	c, err := bindClass(ctx, plugins, sc, named)
	if err != nil {
		return c, err
	}
	if c.IsDispatched() {
		return c, c.makeDispatched(ctx, sc.Market.StepSeconds)
	}
	return c, c.makePriced(ctx, sc.Market.StepSeconds)
}

// bindClass checks a class's settings, with those that the site gives it.
func bindClass(ctx context.Context, plugins *registry.Registry, sc *scenario.Scenario, named scenario.Appliance) (c Class, err error) {
	if named.Utility != nil {
		if c.Utility, err = component.Bind(ctx, plugins, *named.Utility); err != nil {
			return c, err
		}
	}
	entry, err := component.Find(ctx, plugins, named.Component)
	if err != nil {
		return c, err
	}
	if c.Label, c.Name = named.Label, entry.Name; named.Named {
		c.Name = named.Label
	}
	table, err := c.takeSite(sc, entry, named.Settings)
	if err != nil {
		return c, err
	}
	if c.Plugin, err = component.BindTo(entry, table, sc.Market.Zone); err != nil {
		return c, err
	}
	for name, value := range c.following(sc.Conditions) {
		if !sc.Conditions.Typical || named.Settings.Values[name] == nil {
			c.Plugin = c.Plugin.With(name, value)
		}
	}
	if c.IsDispatched() {
		c.Utility = component.Bound{}
	} else if named.Utility == nil {
		err = table.Errorf("", "has no utility distribution; add a [utility] table, or [appliance.utility] after this one")
	}
	return c, err
}

// takeSite notes which settings follow the site, and returns the table with stand-ins for those that it leaves out.
func (c *Class) takeSite(sc *scenario.Scenario, entry registry.Entry, table scenario.Table) (scenario.Table, error) {
	declares := func(name string) bool {
		return slices.ContainsFunc(entry.Settings, func(s sdk.Setting) bool { return s.Name == name })
	}
	table = table.Without()
	if c.followsWeather = sc.Site.Weather != "" && declares(outdoorKey); c.followsWeather && table.Values[outdoorKey] == nil {
		table.Values[outdoorKey] = 20.0
	}
	key := meterShareSetting.Name
	share, given := table.Values[key]
	if !given || declares(key) {
		return table, nil
	}
	settings, err := sdk.Resolve([]sdk.Setting{meterShareSetting}, map[string]any{key: share})
	switch {
	case err != nil:
		return table, table.Wrap(err)
	case !declares(loadKey):
		return table, table.Errorf(key, "sets a class's %s, which %s does not have; remove it", loadKey, entry.Name)
	case table.Values[loadKey] != nil:
		return table, table.Errorf(key, "cannot go with %s; give one of the two", loadKey)
	case sc.Site.Meter == "":
		return table, table.Errorf(key, `needs a meter; name a stored one, as in meter = "hq" under [site]`)
	}
	c.meterShare, table = settings.Number(key), table.Without(key)
	table.Values[loadKey] = max(1, c.meterShare*sc.Conditions.SiteKW)
	return table, nil
}

// following returns the settings that the conditions give the class.
func (c *Class) following(conditions scenario.Conditions) map[string]float64 {
	settings := map[string]float64{}
	if c.meterShare > 0 {
		settings[loadKey] = c.meterShare * max(conditions.SiteKW, 0)
	}
	if c.followsWeather {
		settings[outdoorKey] = conditions.OutdoorC
	}
	if !c.IsDispatched() {
		// Each value costs a class that is steered by price a search of its own.
		for name, value := range settings {
			settings[name] = math.Round(value)
		}
	}
	return settings
}

func (c *Class) makeDispatched(ctx context.Context, stepSeconds float64) (err error) {
	if c.dispatched, err = c.Plugin.Entry.NewDispatched(ctx, c.Plugin.Config(stepSeconds)); err == nil {
		c.Equipment = c.dispatched.Equipment()
		err = c.Equipment.Validate()
	}
	return c.Plugin.Blame(err)
}

func (c *Class) makePriced(ctx context.Context, stepSeconds float64) error {
	distribution, err := c.Utility.Entry.NewUtility(ctx, c.Utility.Config(stepSeconds))
	if err == nil {
		c.curve, err = sdk.Tabulate(ctx, distribution)
	}
	if err != nil {
		return c.Utility.Blame(err)
	}
	config := c.Plugin.Config(stepSeconds)
	config.Utility = c.curve
	if c.appliance, err = c.Plugin.Entry.NewAppliance(ctx, config); err != nil {
		return c.Plugin.Blame(err)
	}
	if c.plan, err = c.planAt(ctx, 0); err != nil {
		return err
	}
	if runSeconds := 60 * c.plan.MeanRunMin; runSeconds < stepSeconds {
		err = fmt.Errorf("an appliance runs for %.4g s, which is less than a step of %g s; shorten [market] step_seconds", runSeconds, stepSeconds)
	}
	return c.Plugin.Blame(err)
}

func (c *Class) planAt(ctx context.Context, priceUSDPerMWh float64) (sdk.Plan, error) {
	if c.plan.Exact {
		return c.plan, nil
	}
	plan, err := c.appliance.Plan(ctx, min(priceUSDPerMWh, c.curve.MaxUSDPerMWh))
	if err == nil {
		err = plan.Validate()
	}
	return plan, c.Plugin.Blame(err)
}

func (c *Class) identity() []component.Identity {
	if c.IsDispatched() {
		return []component.Identity{c.Plugin.Identity()}
	}
	return []component.Identity{c.Plugin.Identity(), c.Utility.Identity()}
}

func (c *Class) describe() string {
	given := c.Plugin
	given.Settings = maps.Clone(given.Settings)
	for name := range c.following(scenario.Conditions{}) {
		delete(given.Settings, name)
	}
	text := given.String()
	if c.meterShare > 0 {
		text += fmt.Sprintf(", whose %s is %.10g of the meter, hour by hour", loadKey, c.meterShare)
	}
	if c.followsWeather {
		text += fmt.Sprintf(", whose %s follows the weather", outdoorKey)
	}
	if !c.IsDispatched() {
		text += ", valued as " + c.Utility.String()
	}
	return text
}
