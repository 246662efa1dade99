// Package market has the ISOs' rules: how following is scored, what a score
// is paid, and which stored prices make up an hour's.
package market

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
)

var (
	// PJMRedesign is when PJM's rules and signal changed. Both times are midnight in PJM.
	PJMRedesign     = time.Date(2025, 10, 1, 4, 0, 0, 0, time.UTC)
	pjmPlannedSplit = time.Date(2026, 10, 1, 4, 0, 0, 0, time.UTC)
)

// Rules is one dated rule set, with the scenario's changes.
type Rules struct {
	Name string
	Terms
	// MinReserveKW and ReserveStepKW are 0 where any size will do.
	MinReserveKW, ReserveStepKW float64
	// Separate says that up and down may be sold in different amounts. Only [Rules.At] sets it.
	Separate bool
	// Notes say what the rules are, and which parts are assumed.
	Notes []string
}

// At returns the rules for an hour of some prices, for a bidder who would sell up and down apart or not.
func (r Rules) At(prices Prices, separate bool) Rules {
	note := "Up and down are chosen apart, and a bid's reserve is their mean. They are taken to clear together, and are scored as one."
	if r.Separate = separate && prices.Apart; !r.Separate {
		note = "Up and down have no prices of their own, so only equal amounts are bid."
	}
	if separate {
		r.Notes = append(slices.Clip(r.Notes), note)
	}
	return r
}

// Terms is the part of the rules that an assessment depends on.
type Terms struct {
	// Metered says that energy is paid as drawn and that poor following loses
	// credit. Otherwise A is paid, and the penalty κ·e² is a real cost.
	Metered bool
	Formula Formula
	// IntervalSeconds is the span that gets one score.
	IntervalSeconds int
	// ForfeitScore is the score below which an interval earns nothing.
	ForfeitScore float64
	// CapacityLoss and MileageLoss are the parts of each credit lost for each point of score below 1.
	CapacityLoss, MileageLoss float64
	// FixedScore, if not nil, is paid in place of the computed score.
	FixedScore *float64
	// MinScore, with ScoreMargin on top, and MaxForfeitChance decide whether a bid is eligible.
	MinScore, MaxForfeitChance float64
	ScoreMargin                float64 `json:",omitempty"`
	// Under Deviation the greater counts: TolerancePart of the set point, or ToleranceKW, which if nil is a part of the reserve.
	TolerancePart float64  `json:",omitempty"`
	ToleranceKW   *float64 `json:",omitempty"`
	// HoldMinutes is how long all of the reserve must be kept up, or 0.
	HoldMinutes int `json:",omitempty"`
}

// ERCOT's own tolerances were not found. The percentage is that of its qualifying test.
const assumedTolerancePercent, assumedToleranceOfReserve = 5, 0.1

// AimScore returns the lowest mean score of an eligible bid.
func (t Terms) AimScore() float64 { return t.MinScore + t.ScoreMargin }

// Paid returns the parts of the capacity and mileage credits that an interval's score earns.
func (t Terms) Paid(score float64) (capacity, mileage float64) {
	if t.FixedScore != nil {
		score = *t.FixedScore
	}
	if score < t.ForfeitScore {
		return 0, 0
	}
	return max(0, 1-t.CapacityLoss*(1-score)), max(0, 1-t.MileageLoss*(1-score))
}

// Forfeits reports whether an interval's score earns nothing.
func (t Terms) Forfeits(score float64) bool {
	capacity, _ := t.Paid(score)
	return capacity == 0
}

// RulesAt returns the scenario's rules for an hour, or the latest for the zero time.
func RulesAt(m scenario.Market, hour time.Time) Rules {
	name := m.Rules
	if name == "pjm" {
		if name = "pjm-2025"; !hour.IsZero() && hour.Before(PJMRedesign) {
			name = "pjm-2012"
		}
	}
	rules := ruleSet(name)
	if name == "pjm-2025" && (hour.IsZero() && m.Rules == "pjm" || !hour.Before(pjmPlannedSplit)) {
		rules.Notes = append(rules.Notes, "PJM planned separate up and down products from 1 October 2026; the 2025 rules are assumed.")
	}
	if rules.Metered {
		rules.MinScore, rules.MaxForfeitChance, rules.FixedScore = m.MinScore, m.MaxForfeitChance, m.FixedScore
		rules.ScoreMargin = m.ScoreMargin
		override(&rules.ForfeitScore, m.ForfeitScore)
	}
	if rules.Formula == Deviation {
		rules.takeTolerances(m)
	}
	override(&rules.MinReserveKW, m.MinReserveKW)
	override(&rules.ReserveStepKW, m.ReserveStepKW)
	rules.Notes[0] = fmt.Sprintf("Rules: %s, an estimate of settlement. %s%s", name, rules.Notes[0], rules.limits())
	return rules
}

func ruleSet(name string) Rules {
	pjm := Rules{Name: name, MinReserveKW: 100, ReserveStepKW: 100,
		Terms: Terms{Metered: true, Formula: Precision, IntervalSeconds: 1800, ForfeitScore: 0.25, CapacityLoss: 1, MileageLoss: 1}}
	other := Rules{Name: name, MinReserveKW: 100, Terms: Terms{Metered: true, Formula: Precision, IntervalSeconds: 3600}}
	const proxy = "The score is a proxy, PJM's 2025 precision over the hour, and the minimum size is unconfirmed. "
	switch name {
	case "pjm-2012":
		pjm.Formula, pjm.IntervalSeconds = Composite, 3600
		pjm.Notes = []string{"Credit is paid in proportion to each hour's mean of accuracy, delay and precision."}
		return pjm
	case "pjm-2025":
		pjm.Notes = []string{"Credit is paid in proportion to each half hour's precision score."}
		return pjm
	case "isone":
		other.CapacityLoss, other.MileageLoss = 1, 1
		other.Notes = []string{proxy + "Credit is paid in proportion to it."}
	case "nyiso":
		other.CapacityLoss, other.MileageLoss = 1.1, 1
		other.Notes = []string{proxy + "Capacity is paid 1 − 1.1·(1 − score) and movement the score (unconfirmed)."}
	case "ercot":
		other.Formula, other.IntervalSeconds, other.HoldMinutes = Deviation, 300, 30
		other.Notes = []string{"The up and down prices are paid in full, and the minimum size is unconfirmed. The score is the share of " +
			"five-minute means that are near enough to the set point. All of the reserve must be reached in 5 minutes and held for 30."}
	case "up-down":
		other.Notes = []string{proxy + "It decides eligibility only: the up and down prices are paid in full."}
	default:
		other.Metered, other.MinReserveKW = false, 0
		other.Notes = []string{"Reserve is paid in full, less penalty × squared error, and energy as bid. " +
			"The score is PJM's 2025 precision, for information only."}
	}
	return other
}

func (r *Rules) takeTolerances(m scenario.Market) {
	percent, percentSource, floor := float64(assumedTolerancePercent), " (assumed)", fmt.Sprintf("%g %% of the reserve (assumed)", 100*assumedToleranceOfReserve)
	if m.TolerancePercent != nil {
		percent, percentSource = *m.TolerancePercent, ""
	}
	if m.ToleranceKW != nil {
		floor = fmt.Sprintf("%.10g kW", *m.ToleranceKW)
	}
	r.TolerancePart, r.ToleranceKW = percent/100, m.ToleranceKW
	r.Notes = append(r.Notes, fmt.Sprintf("Near enough is within the greater of %g %% of the set point%s and %s; "+
		"[market] tolerance_percent and tolerance_kw set them.", percent, percentSource, floor))
}

func (r Rules) limits() string {
	var parts []string
	if r.ScoreMargin > 0 {
		parts = append(parts, fmt.Sprintf("a mean score of %.4g (the minimum of %g and a margin of %g)", r.AimScore(), r.MinScore, r.ScoreMargin))
	} else if r.MinScore > 0 {
		parts = append(parts, fmt.Sprintf("a mean score of %g", r.MinScore))
	}
	if r.Metered && r.MaxForfeitChance < 1 {
		parts = append(parts, fmt.Sprintf("a chance of an unpaid interval of at most %g", r.MaxForfeitChance))
	}
	if r.MinReserveKW > r.ReserveStepKW {
		parts = append(parts, fmt.Sprintf("at least %.10g kW of reserve", r.MinReserveKW))
	}
	if r.ReserveStepKW > 0 {
		parts = append(parts, fmt.Sprintf("reserve in steps of %.10g kW", r.ReserveStepKW))
	}
	text := ""
	if r.ForfeitScore > 0 {
		text = fmt.Sprintf(" Under %g it earns nothing.", r.ForfeitScore)
	}
	if r.FixedScore != nil {
		text += fmt.Sprintf(" Pay assumes the scenario's fixed score of %g.", *r.FixedScore)
	}
	if len(parts) > 0 {
		text += " A bid needs " + strings.Join(parts, " and ") + "."
	}
	return text
}

func override(value, given *float64) {
	if given != nil {
		*value = *given
	}
}
