package scenario

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/site"
)

// leastOfferKW is the smallest reserve that the examples' market takes.
const leastOfferKW = 100

// sizeTo sizes an example's classes to a meter, and says where each number came from.
func (d *Draft) sizeTo(example string, meter *site.Meter) error {
	s := meter.Summary()
	if s.Hours == 0 {
		return fmt.Errorf("meter %s has no hour with a live reading; `regbid readings --meter NAME` shows what is stored", meter.Name)
	}
	size := map[string]func(site.Summary) (reserveKW float64){
		"office": d.sizeOffice, "rooftops": d.sizeRooftops, "battery": d.sizeBattery, DefaultExample: d.sizeCampus,
	}[example]
	if size != nil && s.MeanKW <= 0 {
		return fmt.Errorf("meter %s has a mean load of %s kW, so nothing can be sized to it; import the load without the site's own generation",
			meter.Name, rounded(s.MeanKW))
	}
	title := "# A regbid scenario: the " + example + " example, with a site's meter."
	if size == nil {
		d.Sizing = "A meter does not tell how large this fleet is, so its sizes are the example's, and made up."
		d.explainClass(1, d.Sizing+" Put in your own. The meter counts only for a demand charge, and is taken to include the fleet's usual load.")
	} else if reserveKW := size(s); reserveKW < leastOfferKW {
		d.tooSmall(reserveKW)
	}
	if days := s.Hours / 24; days < 330 && size != nil {
		d.Warnings = append(d.Warnings, fmt.Sprintf("The meter has %d hours of readings, less than a year, so the sizes may miss a season.", s.Hours))
	}
	d.replaceLine("# A regbid scenario.", title)
	d.Text = strings.Replace(d.Text, "\n\n", "\n\n"+describeMeter(meter, s)+"\n\n", 1)
	return nil
}

func describeMeter(meter *site.Meter, s site.Summary) string {
	text := fmt.Sprintf("From the data: %d hours of readings, %s", s.Hours, dates(s.From, s.To, meter.Zone))
	if left := s.GapHours + s.FaultHours; left > 0 {
		text += fmt.Sprintf(", without %d that are missing or seem dead", left)
	}
	text += fmt.Sprintf(". The mean load is %s kW", rounded(s.MeanKW))
	if !math.IsNaN(s.OccupiedKW) {
		text += fmt.Sprintf(", and %s kW in working hours (%d:00 to %d:00 on workdays)", rounded(s.OccupiedKW), site.OccupiedFromHour, site.OccupiedToHour)
	}
	text += fmt.Sprintf(". Nine hours in ten lie from %s to %s kW, and the highest is %s kW.", rounded(s.P5KW), rounded(s.P95KW), rounded(s.MaxKW))
	if meter.Input(time.Time{}).Generated {
		text += " These readings are generated, and not a real site's."
	}
	return comment(text) + "\n" + comment("A meter shows the whole site, and not its equipment. A number marked \"data\" is one of those figures "+
		"times a guess. Every other number is a guess, as is the market. Replace them from nameplates and trend logs before you bid.")
}

func dates(from, to time.Time, zone *time.Location) string {
	return from.In(zone).Format(time.DateOnly) + " to " + to.Add(-1).In(zone).Format(time.DateOnly)
}

func (d *Draft) tooSmall(reserveKW float64) {
	d.Warnings = append([]string{fmt.Sprintf("This site is too small to bid alone: as sized it has about %s kW of reserve, and the market takes no less than %d kW. "+
		"To see what it would earn in an aggregator's pool, remove the # before min_reserve_kw and reserve_step_kw under [market], "+
		"and give the aggregator's provider_share under [tariff]. Or add a battery, or other equipment that the site has.",
		rounded(reserveKW), leastOfferKW)}, d.Warnings...)
	d.replaceLine("[market]", "[market]\n"+commented("# min_reserve_kw = 0", "in a pool, a site may sell any amount")+"\n# reserve_step_kw = 0")
}

// setClass sets a key of the class with a number, from 1.
func (d *Draft) setClass(number int, key string, value float64, remark string, args ...any) {
	d.set(fmt.Sprintf("/appliance#%d/%s", number, key), key+" = "+rounded(value), fmt.Sprintf(remark, args...))
}

// sizeOffice gives each drive the swing that studies found, about its load in working hours.
// The range is fixed while the usual load follows the meter, so no hour has more than that swing both ways.
func (d *Draft) sizeOffice(s site.Summary) (reserveKW float64) {
	peakKW, peak := s.MaxKW, "the highest hour"
	if capKW := 1.5 * s.P95KW; capKW < peakKW && capKW > s.MeanKW { // One spike must not size the plant.
		peakKW, peak = capKW, "1.5 times the 95th percentile, as the highest hour is far above it"
	}
	workingKW, working := s.OccupiedKW, "the mean of working hours"
	if !(workingKW > 0) {
		workingKW, working = s.MeanKW, "the mean load"
	}
	var ranges []driveRange
	for i, drive := range []struct {
		share, swing, storedMinutes, rampShare float64
		source                                 string
	}{
		{0.2, 0.15, 10, 0, "Fans gave 15 % of their rating in a simulation (Hao and others, 2012)."},
		{0.25, 0.25, 12, 0.2, "Chillers gave up to 25 % of their rating in tests (Su, 2015). This one is taken to run all year. " +
			"If yours does not, close those months with a [[schedule]]."},
	} {
		number, ratedKW := i+1, drive.share*peakKW
		swingKW := drive.swing * ratedKW
		middleKW := min(max(drive.share*workingKW, swingKW), ratedKW-swingKW)
		d.set(fmt.Sprintf("/appliance#%d/load_kw", number), fmt.Sprint("meter_share = ", drive.share), "a guess: the share of the site's load, hour by hour")
		d.setClass(number, "min_kw", middleKW-swingKW, "data: no reserve from it while the site draws under %s kW", rounded((middleKW-swingKW)/drive.share))
		d.setClass(number, "max_kw", middleKW+swingKW, "data: no room to turn up while the site draws over %s kW", rounded((middleKW+swingKW)/drive.share))
		d.setClass(number, "storage_kwh", ratedKW*drive.storedMinutes/60, "data: %g minutes at the rating, before the rooms notice", drive.storedMinutes)
		if drive.rampShare > 0 {
			d.setClass(number, "ramp_kw_per_min", drive.rampShare*ratedKW, "data: %g %% of the rating", 100*drive.rampShare)
		}
		d.explainClass(number, fmt.Sprintf("The rating is taken as %s kW: meter_share of %s. The range is %g %% of that each way, "+
			"about meter_share of %s, and within the rating. %s", rounded(ratedKW), peak, 100*drive.swing, working, drive.source))
		reserveKW, ranges = reserveKW+swingKW, append(ranges, driveRange{drive.share, middleKW - swingKW, middleKW + swingKW})
	}
	d.Sizing = fmt.Sprintf("Fans and a chiller are guessed to draw 45 %% of the site's load, and can move up to %s kW each way.", rounded(reserveKW))
	if lowKW, highKW, ok := sellingLoads(ranges, peakKW); ok {
		d.Sizing += fmt.Sprintf(" They reach the market's least offer of %d kW only while the site draws about %s to %s kW.", leastOfferKW, rounded(lowKW), rounded(highKW))
		d.Text = strings.Replace(d.Text, "# The rating is", comment(d.Sizing+" Without --hour or --day, `regbid rank` takes the mean load of working hours.")+"\n\n# The rating is", 1)
	}
	return reserveKW
}

type driveRange struct{ share, minKW, maxKW float64 }

// sellingLoads returns the least and the greatest load of the site at which the drives have the least offer both ways.
func sellingLoads(drives []driveRange, peakKW float64) (lowKW, highKW float64, ok bool) {
	const steps = 1000
	for step := range steps + 1 {
		siteKW, upKW, downKW := peakKW*float64(step)/steps, 0.0, 0.0
		for _, drive := range drives {
			if usualKW := min(drive.share*siteKW, drive.maxKW); usualKW >= drive.minKW {
				upKW, downKW = upKW+drive.maxKW-usualKW, downKW+usualKW-drive.minKW
			}
		}
		if min(upKW, downKW) >= leastOfferKW {
			if !ok {
				lowKW = siteKW
			}
			highKW, ok = siteKW, true
		}
	}
	return lowKW, highKW, ok
}

func (d *Draft) sizeRooftops(s site.Summary) (reserveKW float64) {
	const share, dutyCycle, largestUnitKW = 0.35, 0.5, 20
	hotKW := share * max(s.P95KW, s.MeanKW)
	count := math.Ceil(hotKW / dutyCycle / largestUnitKW)
	d.setClass(1, "count", count, "data")
	d.setClass(1, "power_kw", hotKW/dutyCycle/count, "data: of one unit")
	d.Sizing = fmt.Sprintf("On a hot day the units are guessed to draw %s kW, which is %g %% of the site's 95th percentile.", rounded(hotKW), 100*share)
	d.explainClass(1, fmt.Sprintf("%s They then run half of the time, and none is above %d kW.", d.Sizing, largestUnitKW))
	return hotKW
}

func (d *Draft) sizeBattery(s site.Summary) (reserveKW float64) {
	powerKW, rule := s.P5KW, "the load that the site exceeds in 95 % of hours, so that it seldom exports"
	if powerKW < s.MeanKW/10 {
		powerKW, rule = s.MeanKW/10, "a tenth of the mean load; the site often draws less, so it would export"
	}
	d.setClass(1, "power_kw", powerKW, "data")
	d.setClass(1, "energy_kwh", 2*powerKW, "data: usable; two hours of its power")
	d.Sizing = fmt.Sprintf("The battery is given %s kW: %s.", rounded(powerKW), rule)
	d.explainClass(1, d.Sizing+" The size is yours to choose. The meter counts only for a demand charge.")
	return powerKW
}

func (d *Draft) sizeCampus(s site.Summary) (reserveKW float64) {
	const share, largestKW, fewest = 0.3, 5, 20
	flexibleKW := share * s.MeanKW
	powerKW := min(largestKW, flexibleKW/fewest)
	if powerKW < largestKW {
		d.setClass(1, "power_kw", powerKW, "data: of one appliance, so that %d run at once", fewest)
	}
	d.setClass(1, "max_starts_per_min", flexibleKW/powerKW, "data: of the whole class, if energy were free")
	d.Sizing = fmt.Sprintf("The flexible load is guessed to be %s kW, which is %g %% of the site's mean.", rounded(flexibleKW), 100*share)
	d.explainClass(1, d.Sizing+" It is the same in every hour. The meter counts only for a demand charge.")
	return flexibleKW / 2
}
