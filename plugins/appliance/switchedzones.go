package appliance

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

const (
	// comfortSlackC is how far outside its band a zone may be before that counts.
	comfortSlackC = 0.1
	// mergeGapC is how close zones that switch in one step must be to go on as one cohort.
	mergeGapC = 0.02
)

// These index a fleet's two stacks.
const idle, running = 0, 1

// switchedZones is zones whose units are switched directly, by a priority stack.
type switchedZones struct {
	heatBalance
	rules                [2]stackRules
	stepH, timeConstantH float64
	// leastH has the minimum rest and run.
	leastH [2]float64
	// stepKeep is exp(−Δt/τ).
	stepKeep float64
	// kWhPerBand is the electric energy that moves one zone across the band.
	kWhPerBand float64
	// slack and mergeGap are comfortSlackC and mergeGapC, as parts of the band.
	slack, mergeGap float64
	wearUSDPerStart float64
	hasMeanRun      bool
}

func newSwitchedZones(_ context.Context, config sdk.Config) (sdk.Dispatched, error) {
	settings := config.Settings
	c := &switchedZones{
		timeConstantH:   settings.Number("time_constant_h"),
		leastH:          [2]float64{idle: settings.Number("min_off_min") / 60, running: settings.Number("min_run_min") / 60},
		wearUSDPerStart: settings.Number("wear_usd_per_start"), hasMeanRun: settings.Has("mean_run_min"),
	}
	if err := c.read(settings); err != nil {
		return nil, err
	}
	c.kWhPerBand = c.powerKW * c.timeConstantH / c.reach
	c.slack, c.mergeGap = comfortSlackC/math.Abs(c.bandC), min(mergeGapC/math.Abs(c.bandC), 0.02)
	c.setStep(config.StepSeconds / 3600)
	return c, nil
}

func (c *switchedZones) setStep(stepH float64) {
	c.stepH, c.stepKeep = stepH, c.keepAfter(stepH)
	for side, leastH := range c.leastH {
		c.rules[side].target = c.targetUrge(side)
		c.rules[side].lockSteps = int32(wholeSteps(leastH, stepH))
	}
	for side, other := range [2]stackRules{c.rules[running], c.rules[idle]} {
		// A zone is not switched early if the lock that follows would carry it out of comfort. The thermostat always may.
		greatestEntry := other.target + (1+c.slack-other.target)/c.keepAfter(c.lockH(1-side))
		c.rules[side].leastUrge = clamp(1-greatestEntry, 0, math.Nextafter(1, 0))
	}
}

// urgeOf turns a need into the urge of a zone on one side, and back.
func urgeOf(side int, need float64) float64 {
	if side == running {
		return 1 - need
	}
	return need
}

func (h *heatBalance) targetUrge(side int) float64 {
	return urgeOf(side, h.drift-h.reach*float64(side))
}

func (c *switchedZones) keepAfter(hours float64) float64 { return math.Exp(-hours / c.timeConstantH) }

func (c *switchedZones) lockH(side int) float64 { return float64(c.rules[side].lockSteps) * c.stepH }

// urgeAfter follows a zone that does not switch.
func (c *switchedZones) urgeAfter(side int, urge, hours float64) float64 {
	target := c.rules[side].target
	return target + (urge-target)*c.keepAfter(hours)
}

// hoursBetween is the time that a zone takes from one urge to another, which must be on its way.
func (c *switchedZones) hoursBetween(side int, from, to float64) float64 {
	target := c.rules[side].target
	return c.timeConstantH * math.Log((from-target)/(to-target))
}

func (c *switchedZones) peakKW() float64 { return float64(c.count) * c.powerKW }

func (c *switchedZones) Equipment() sdk.Equipment {
	notes := []string{
		fmt.Sprintf("The zones are alike, and those that switch in one step within %g °C of each other go on at their mean temperature.", mergeGapC),
		"Zones that are left alone and have bunched are spread around their mean temperature, as real ones differ and do not cycle in step.",
		fmt.Sprintf("Occupants lose nothing inside the band. Time counts as outside it from %g °C past an edge, "+
			"unless the weather alone took an idle zone past the edge that its unit drives it to.", comfortSlackC),
	}
	if max(c.rules[idle].leastUrge, c.rules[running].leastUrge) > 0.5 {
		notes = append(notes, "A minimum run or rest takes a zone across more than half of its band, which leaves little room to steer; "+
			"check that min_run_min and min_off_min are in minutes, and time_constant_h in hours.")
	}
	if c.hasMeanRun {
		notes = append(notes, "Under direct control mean_run_min is not used: the band and the signal set the length of a run.")
	}
	return sdk.Equipment{
		PeakKW: c.peakKW(), ResponseSeconds: c.stepH * 3600, Units: c.count, Stores: true, HasComfort: true, Notes: notes,
		MoveUSDPerMWh: startWearUSDPerMWh(c.wearUSDPerStart, c.powerKW),
	}
}
