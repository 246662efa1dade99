package response

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/marketdata"
)

func (s *scoring) assume(format string, args ...any) {
	s.Assumptions = append(s.Assumptions, fmt.Sprintf(format, args...))
}

func (s *scoring) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *scoring) local(atMS int64) string {
	return time.UnixMilli(atMS).In(s.Zone).Format("2006-01-02 15:04:05 MST")
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (s *scoring) explain(f fitted) {
	var names []string
	for _, rules := range s.ruleSets {
		names = append(names, rules.Name)
		for _, note := range rules.Notes {
			if !slices.Contains(s.Assumptions, note) {
				s.assume("%s", note)
			}
		}
	}
	s.Rules = strings.Join(slices.Compact(names), " and ")
	s.assume("To qualify here is to have a mean score of at least %g. An ISO's own test has other conditions too.", s.MinScore)
	s.assume("The signal is as published: positive asks for less load, so the target is the energy less the reserve times the signal. "+
		"Signal and load are read every %d s of the clock, each from its latest row.", market.SampleSeconds)
	s.Assumptions = append(s.Assumptions, s.Notes...)
	for _, skip := range s.Skipped {
		s.warn("Left out: %s with %s, first on %s.", counted(skip.Rows, "row"), skip.Reason, skip.First)
	}
	if s.largestSignal > 1 {
		s.assume("The signal reaches %.4g, and was held to ±1.", s.largestSignal)
	}
	s.explainBid()
	s.explainGaps()
	s.explainFit(f)
}

func (s *scoring) explainBid() {
	if s.hasHourlyBids() {
		s.assume("As the file has its own bids, each hour is scored on its own rows and the load at its end, as in a backtest.")
	}
	if s.isUndated() && s.Market.Rules == "pjm" {
		s.assume("Its dates are taken for the stand-ins of a trace from `regbid evaluate`, so PJM's latest rules apply. " +
			"For an hour before October 2025, add --rules pjm-2012.")
	}
	if Apart(s.Intervals) {
		s.assume("Up and down differ: a positive signal calls the amount sold up, and a negative one that sold down. They are scored as one, against their mean.")
	}
	if s.idleSamples > 0 {
		s.assume("The %v with no reserve are not scored.", plain(int64(s.idleSamples)*sampleMS))
	}
	if s.bidMovesInHours {
		s.assume("Where the reserve changes within an interval, each sample is measured against its own.")
	}
	differs := func(given *float64, own float64) bool { return given != nil && !math.IsNaN(own) && *given != own }
	if slices.ContainsFunc(s.Bids, func(bid marketdata.TelemetryBid) bool {
		return bid.ReserveKW != 0 && (differs(s.EnergyKW, bid.EnergyKW) || differs(s.ReserveKW, bid.ReserveKW) || differs(cmp.Or(s.UpKW, s.ReserveKW), bid.ReserveKW+bid.LeanKW))
	}) {
		s.warn("--energy-kw or %s differs from the file's own column, and was used in its place.", map[bool]string{false: "--reserve-kw", true: "a side's reserve"}[s.UpKW != nil])
	}
	const notable = 0.25
	if bias, _ := meanOf(s.Intervals, func(x Interval) float64 { return x.BiasKW / x.ReserveKW }); math.Abs(bias) > notable {
		biasKW, _ := meanOf(s.Intervals, func(x Interval) float64 { return x.BiasKW })
		side := map[bool]string{true: "above", false: "below"}[biasKW > 0]
		s.warn("The load averages %.1f kW %s its target. Check that --energy-kw is the base point, and that the load is in kW.", math.Abs(biasKW), side)
	}
}

// plain writes a length of time without the zeros of "1h0m0s".
func plain(ms int64) string {
	switch length := duration(ms); {
	case length < 2*time.Minute:
		return fmt.Sprintf("%.3g s", length.Seconds())
	case length < 2*time.Hour:
		return fmt.Sprintf("%.3g min", length.Minutes())
	default:
		return fmt.Sprintf("%.10g h", math.Round(10*length.Hours())/10)
	}
}

func (s *scoring) explainGaps() {
	var described []string
	for _, c := range []*column{s.signal, s.load} {
		if c.stepMS > sampleMS {
			s.warn("The %s's values are about %s apart, and each was held until the next. The ISO reads one every %d s, so its score will differ. "+
				"A delay and a lag are no surer than that spacing.",
				c.name, plain(c.stepMS), market.SampleSeconds)
		}
		described = append(described, s.describeGaps(c))
	}
	if s.isUndated() && !slices.ContainsFunc(s.Intervals, func(x Interval) bool { return x.Coverage < 1 }) {
		s.assume("Whole hours that it lacks lie between simulated paths, and are no gaps.")
		s.Unscored = s.Unscored[:0]
		return
	}
	if described[0] == described[1] && described[0] != "" {
		s.warn("The record has %s", described[0])
	} else {
		for i, c := range []*column{s.signal, s.load} {
			if described[i] != "" {
				s.warn("The %s has %s", c.name, described[i])
			}
		}
	}
	if s.Hold > 0 {
		s.assume("A value holds until the next if that comes within %s.", plain(s.Hold.Milliseconds()))
	}
	whole := slices.DeleteFunc(slices.Clone(s.Intervals), func(x Interval) bool { return x.Coverage < 1 })
	if partial := len(s.Intervals) - len(whole); partial > 0 {
		text := fmt.Sprintf("Only partly covered: %d of %s. Each is scored on the samples that it has, and counts for that time; "+
			"the ISO may count missing time against you.", partial, counted(len(s.Intervals), "interval"))
		if mean, hours := meanOf(whole, func(x Interval) float64 { return x.Score }); hours > 0 {
			text += fmt.Sprintf(" The whole ones alone score %.4f.", mean)
		}
		s.warn("%s", text)
	}
	if len(s.Unscored) > 0 {
		first := s.Unscored[0]
		more := ""
		if len(s.Unscored) > 1 {
			more = ", and " + counted(len(s.Unscored)-1, "later span")
		}
		s.warn("Not scored, for want of 5 minutes of signal and load in an interval: %s to %s%s.",
			s.local(first.Start.UnixMilli()), s.local(first.End.UnixMilli()), more)
	}
}

// describeGaps counts those in which reserve was sold, and returns "" if there are none.
func (s *scoring) describeGaps(c *column) string {
	var count int
	var totalMS, longestMS, longestFromMS int64
	previousMS := c.rows[0].UnixMS - c.stepMS
	note := func(atMS int64) {
		if atMS-previousMS > max(c.holdMS, c.stepMS) {
			fromMS := previousMS + c.stepMS
			if _, reserveKW := s.bidAt(fromMS); reserveKW != 0 {
				if count, totalMS = count+1, totalMS+atMS-fromMS; atMS-fromMS > longestMS {
					longestMS, longestFromMS = atMS-fromMS, fromMS
				}
			}
		}
		previousMS = atMS
	}
	for i := range c.rows {
		if !math.IsNaN(c.value(&c.rows[i])) {
			note(c.rows[i].UnixMS)
		}
	}
	if note(c.rows[len(c.rows)-1].UnixMS); count == 0 {
		return ""
	}
	text := fmt.Sprintf("a gap of %s from %s", plain(longestMS), s.local(longestFromMS))
	if count > 1 {
		text = fmt.Sprintf("%d gaps, of %s in all; the longest is %s from %s", count, plain(totalMS), plain(longestMS), s.local(longestFromMS))
	}
	return text + ". No gap was filled. If values are logged only when they change, raise --hold-seconds."
}

func (s *scoring) explainFit(f fitted) {
	// Below these the load is mostly doing something else, or a unit is wrong.
	const leastExplained, leastGain, mostGain = 0.5, 0.05, 1.5
	if f.explained > 0 {
		s.Gain, s.Explained = &f.gain, &f.explained
	}
	if f.outliers > 0 {
		s.warn("The load is further than the reserve from its usual response in %s, as in a trip or a meter's dropout. "+
			"They are scored, but were left out of the fit.", counted(f.outliers, "row"))
	}
	switch {
	case f.explained == 0:
		s.warn("No delay or lag is given, as the signal or the load does not move, or no stretch without a gap is long enough.")
		return
	case f.gain < 0 && f.explained >= leastExplained/2:
		s.warn("The load moves against the signal, so the signal's sign is likely wrong, and the score with it. " +
			"If a positive signal in this file asks for more load, add --invert; if you did, leave it out.")
		return
	case f.explained < leastExplained:
		s.warn("No delay or lag is given, as the best pair explains only %.0f %% of the load's variance. "+
			"Check that the load is the equipment's own, and that its clock agrees with the signal's.", 100*f.explained)
		return
	case f.gain > mostGain || f.gain < leastGain:
		reserveKW, _ := meanOf(s.Intervals, func(x Interval) float64 { return x.ReserveKW })
		advice := "Check --reserve-kw, and the units of the load and the signal."
		if f.gain > 1 && s.largestSignal <= 1.1*reserveKW/1000 {
			advice = fmt.Sprintf("If the signal is in MW, add --scale %.6g; otherwise check --reserve-kw.", reserveKW/1000)
		}
		s.warn("The load moves %.3g times as far as the signal asks, so the score is likely wrong. %s", f.gain, advice)
	}
	s.DelaySeconds, s.LagSeconds = new(float64(f.delaySeconds)), new(float64(f.lagSeconds))
	if f.delaySeconds == maxDelaySeconds || f.lagSeconds == maxLagSeconds {
		s.warn("The fit is at the limit of its search, a delay of %d s or a lag of %d s. Check that the load's clock agrees with the signal's.",
			maxDelaySeconds, maxLagSeconds)
	}
	over := "all the scored hours"
	if f.hours < len(s.scoredHours()) {
		over = fmt.Sprintf("%d of the scored hours, evenly spread", f.hours)
	}
	s.assume("The delay and the lag are those of a first-order response, fitted by least squares to %s. "+
		"Their sum is surer than either. Limits on power or ramp are not fitted, and show as a longer lag or a smaller share delivered.", over)
}
