package sdktest

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// outlookBuildings is how many buildings a typical outlook is held against.
const outlookBuildings = 12

// gateQueries asks what the host would at the gate of a trial hour, and then for the hour that follows at once.
func (s *dispatchedSuite) gateQueries(h trialHour) []sdk.Query {
	gate, end := h.run.Origin, h.run.Origin
	gate.Time, gate.State = gate.Time.Add(s.spanOf(h.run.GateStep)), slices.Clone(h.record.GateState)
	end.Time, end.State = end.Time.Add(s.spanOf(h.run.Steps)), slices.Clone(h.record.State)
	waitH := s.spanOf(h.run.Steps - h.run.GateStep).Hours()
	return []sdk.Query{
		{Origin: gate, Wait: sdk.Wait{Hours: waitH}},
		{Origin: gate, Wait: sdk.Wait{Hours: waitH, Steered: true, ExtraKW: s.equipment.PeakKW / 10}},
		{Origin: gate, Wait: sdk.Wait{Hours: waitH, Steered: true, ExtraKW: -s.equipment.PeakKW / 10}},
		{Origin: end},
	}
}

// validOutlooks also finds the busiest hour.
func (s *dispatchedSuite) validOutlooks(hours []trialHour) error {
	widestKW := 0.0
	return eachHour(hours, func(h trialHour) error {
		typical := sdk.Query{Origin: h.run.Origin}
		typical.Origin.State = nil
		outlooks, err := sdk.Foresee(s.ctx, s.twins[0], append(s.gateQueries(h), typical))
		if err != nil {
			return err
		}
		if o := outlooks[len(outlooks)-1]; o.HighKW-o.LowKW > widestKW {
			widestKW, s.busiest = o.HighKW-o.LowKW, h.run.Origin.Time
		}
		for _, o := range outlooks {
			if mostKW := max(o.HighKW, o.UsualKW); mostKW > s.equipment.PeakKW*(1+rounding) {
				return fmt.Errorf("an outlook has a load of %.6g kW, above the equipment's peak of %.6g kW; lower it, or state a higher peak",
					mostKW, s.equipment.PeakKW)
			}
		}
		return nil
	})
}

// eachOutlook makes a check of the typical outlook at each time, against buildings that begin then with no saved state.
func (s *dispatchedSuite) eachOutlook(check func(sdk.Outlook, []sdk.Origin) error) func() error {
	return func() error {
		hasRange := false
		for _, start := range s.times() {
			origins := s.origins(0, outlookBuildings)
			for i := range origins {
				origins[i].Time = start
			}
			outlook, err := s.typicalOutlook(origins)
			if err == nil {
				err = check(outlook, origins)
			}
			if err != nil {
				return fmt.Errorf("in the hour from %s: %w", start.Format(clockLayout), err)
			}
			hasRange = hasRange || outlook.LowKW < outlook.BaseKW && outlook.BaseKW < outlook.HighKW
		}
		if !hasRange {
			s.notef("with these settings no outlook that was tried had room both above and below its base, so it could sell no reserve alone")
		}
		return nil
	}
}

// typicalOutlook is the mean of the buildings', each of which may begin in a state of its own.
func (s *dispatchedSuite) typicalOutlook(origins []sdk.Origin) (sdk.Outlook, error) {
	queries := make([]sdk.Query, len(origins))
	for i, origin := range origins {
		queries[i].Origin = origin
	}
	outlooks, err := sdk.Foresee(s.ctx, s.twins[0], queries)
	return sdk.Outlook{
		UsualKW: estimateOver(outlooks, func(o sdk.Outlook) float64 { return o.UsualKW }).mean,
		BaseKW:  estimateOver(outlooks, func(o sdk.Outlook) float64 { return o.BaseKW }).mean,
		LowKW:   estimateOver(outlooks, func(o sdk.Outlook) float64 { return o.LowKW }).mean,
		HighKW:  estimateOver(outlooks, func(o sdk.Outlook) float64 { return o.HighKW }).mean,
	}, err
}

// hold gives each building one set point for an hour.
func (s *dispatchedSuite) hold(origins []sdk.Origin, setpointKW float64) ([]sdk.Record, error) {
	runs := make([]sdk.Run, len(origins))
	for i, origin := range origins {
		runs[i] = s.constantRun(origin, setpointKW)
	}
	return s.drive(runs...)
}

// nearestKW returns the mean load of the two minutes that came nearest a set point. The best stretch
// counts, since a slow class needs time to get there and one with a small store cannot stay.
func (s *dispatchedSuite) nearestKW(records []sdk.Record, setpointKW float64) estimate {
	width := min(s.stepsIn(2*time.Minute), s.hourSteps)
	return estimateOver(records, func(r sdk.Record) float64 {
		nearestKW, sumKW := math.Inf(1), 0.0
		for step := 1; step < len(r.LoadKW); step++ {
			if sumKW += r.LoadKW[step]; step < width {
				continue
			}
			if meanKW := sumKW / float64(width); math.Abs(meanKW-setpointKW) < math.Abs(nearestKW-setpointKW) {
				nearestKW = meanKW
			}
			sumKW -= r.LoadKW[step-width+1]
		}
		return nearestKW
	})
}

// slackKW allows a tenth of an outlook's range, and one unit of a switched class.
func (s *dispatchedSuite) slackKW(o sdk.Outlook) float64 {
	slackKW := (o.HighKW-o.LowKW)/10 + rounding*s.equipment.PeakKW
	if s.equipment.Units > 0 {
		slackKW += s.equipment.PeakKW / float64(s.equipment.Units)
	}
	return slackKW
}

func (s *dispatchedSuite) follows(o sdk.Outlook, origins []sdk.Origin) error {
	if s.same(o.LowKW, o.HighKW) {
		return nil
	}
	const remedy = "when steered, move the load as near the set point as the equipment allows: it is the whole load in kW, not a change"
	setpointsKW, earlyKW := [2]float64{(o.LowKW + o.BaseKW) / 2, (o.BaseKW + o.HighKW) / 2}, [2]float64{}
	for i, setpointKW := range setpointsKW {
		records, err := s.hold(origins, setpointKW)
		if err != nil {
			return err
		}
		if nearest := s.nearestKW(records, setpointKW); !nearest.agrees(setpointKW, s.slackKW(o)) {
			return fmt.Errorf("asked for %.4g kW, well within its outlook's range, it came no nearer than %.4g kW; %s", setpointKW, nearest.mean, remedy)
		}
		early := s.stepsIn(15 * time.Minute)
		earlyKW[i] = estimateOver(records, func(r sdk.Record) float64 { return mean(r.LoadKW[1 : early+1]) }).mean
	}
	// Set points less than a unit apart may switch the same units.
	if isCoarse := setpointsKW[1]-setpointsKW[0] <= s.slackKW(o); earlyKW[1] <= earlyKW[0] && !isCoarse {
		return fmt.Errorf("it drew %.4g kW when asked for %.4g kW, and %.4g kW when asked for %.4g kW; %s",
			earlyKW[0], setpointsKW[0], earlyKW[1], setpointsKW[1], remedy)
	}
	return nil
}

func (s *dispatchedSuite) reaches(o sdk.Outlook, origins []sdk.Origin) error {
	if s.same(o.LowKW, o.HighKW) {
		return nil
	}
	for _, end := range []struct{ loadKW, outward float64 }{{o.LowKW, -1}, {o.HighKW, 1}} {
		records, err := s.hold(origins, end.loadKW)
		if err != nil {
			return err
		}
		nearest := s.nearestKW(records, end.loadKW)
		if isShort := (end.loadKW-nearest.mean)*end.outward > 0; isShort && !nearest.agrees(end.loadKW, s.slackKW(o)) {
			return fmt.Errorf("its outlook's range is %.4g to %.4g kW, but asked for %.4g kW it held no better than %.4g kW for two minutes; "+
				"state only loads that it can hold for minutes on end, since reserve is sold on them", o.LowKW, o.HighKW, end.loadKW, nearest.mean)
		}
	}
	return nil
}

func (s *dispatchedSuite) drawsUsual(_ sdk.Outlook, origins []sdk.Origin) error {
	origins, runs := slices.Clone(origins), make([]sdk.Run, len(origins))
	for i := range origins {
		origins[i].Steered = false
		runs[i] = sdk.Run{Origin: origins[i], Steps: s.hourSteps}
	}
	o, err := s.typicalOutlook(origins)
	if err != nil {
		return err
	}
	records, err := s.drive(runs...)
	if err != nil {
		return err
	}
	load := estimateOver(records, func(r sdk.Record) float64 { return mean(r.LoadKW[:s.hourSteps]) })
	if !load.agrees(o.UsualKW, s.slackKW(o)) {
		return fmt.Errorf("its outlook's usual load is %.4g kW, but left alone it draws %.4g kW; mend the outlook, "+
			"or ignore the set point in a step that is not steered", o.UsualKW, load.mean)
	}
	return nil
}
