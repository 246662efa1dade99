package host

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/component"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/signal"
	"github.com/regbid/regbid/host/internal/site"
)

// Audit is what a result rests on.
type Audit struct {
	Scenario string `json:"scenario"`
	Seed     uint64 `json:"seed"`
	// TimeZone is the ISO's, by its IANA name.
	TimeZone string `json:"time_zone"`
	// Generated says that some of the stored data used are made up.
	Generated   bool                 `json:"generated"`
	Assumptions []string             `json:"assumptions"`
	Warnings    []string             `json:"warnings,omitempty"`
	Plugins     []component.Identity `json:"plugins"`
	PriceInputs []market.Input       `json:"price_inputs,omitempty"`
	Signals     []SignalInput        `json:"signal_inputs,omitempty"`
	SiteInputs  []site.Input         `json:"site_inputs,omitempty"`
}

// SignalInput identifies the samples of a stored signal that were used.
type SignalInput struct {
	Name      string `json:"name"`
	Samples   int    `json:"samples"`
	Digest    string `json:"digest"`
	Generated bool   `json:"generated"`
}

// auditOf returns what a study's figures rest on, with the site's readings up to a time, or all of them for the zero time.
func auditOf(studySet *bidding.StudySet, study *bidding.Study, until time.Time) Audit {
	sc := study.Scenario
	if !until.IsZero() {
		until = until.Add(time.Hour)
	}
	audit := Audit{
		Scenario: sc.Name, Seed: sc.Seed, TimeZone: sc.Market.Zone.String(), Plugins: study.Identities(), SiteInputs: studySet.Site.Inputs(until),
		Assumptions: slices.Concat(study.Signal.Describe(sc.Market.Zone), study.Assumptions()), Warnings: study.Warnings(),
	}
	audit.Generated = slices.ContainsFunc(audit.SiteInputs, func(input site.Input) bool { return input.Generated })
	for _, model := range []*signal.Model{study.Signal.Planner, study.Signal.Judge} {
		history := model.History
		input := SignalInput{history.Name, history.Samples, history.Digest, history.Generated}
		if history.Samples > 0 && !slices.Contains(audit.Signals, input) {
			audit.Signals, audit.Generated = append(audit.Signals, input), audit.Generated || input.Generated
		}
	}
	return audit
}

func describeMethods(study *bidding.Study, bids []Bid) []string {
	uses := func(method assess.Method) bool {
		return slices.ContainsFunc(bids, func(bid Bid) bool { return bid.Method == method })
	}
	simulation := fmt.Sprintf("%d simulated hours (seed %d)", signal.TrialHours(study.Scenario.SimulatedHours), study.Scenario.Seed)
	if judge := study.Scenario.Judge; judge != nil && judge.Replay {
		simulation = fmt.Sprintf("simulating the replayed hours (seed %d)", study.Scenario.Seed)
	}
	var method string
	switch {
	case uses(assess.Simulated) && study.Building.HasDispatched():
		return []string{fmt.Sprintf("Method: figures come from %s, at steps of %g s. Each hour follows others in which reserve was sold, and "+
			"its energy moves to restore what is stored, unless it is given away from the building's base point. "+
			"Energy that is only moved in time is valued at this hour's price.", simulation, study.Scenario.Market.StepSeconds)}
	case uses(assess.Simulated):
		method = "Figures come from " + simulation + ", as the planning model is not the whole truth."
	case uses(assess.Lattice):
		method = "The building is so large that figures are an approximation on a coarser lattice of counts, " +
			"good to about 1 %; score and risk come from " + simulation + "."
	case uses(assess.Exact):
		method = "Figures are exact for the model; score and risk come from " + simulation + "."
	default:
		return nil
	}
	if uses(assess.Screened) {
		method = "Unless a bid is marked as screened: " + strings.ToLower(method[:1]) + method[1:]
	}
	return []string{fmt.Sprintf("Method: the %s solver, at steps of %g s. %s Each hour is taken to start in the bid's steady state.",
		study.Solver.Entry.Name, study.Scenario.Market.StepSeconds, method)}
}

// freeEnergyWarnings tells of a gain that the paper's rules make up, as they charge for A whatever is drawn.
func freeEnergyWarnings(rules market.Rules, bid Bid, energyUSDPerMWh float64) []string {
	const notable = 0.1
	extraKW := float64(bid.MeanLoadKW) - bid.EnergyKW
	freeUSD := extraKW * energyUSDPerMWh / 1000
	if rules.Metered || !(bid.NetBenefitUSD > 0 && freeUSD > notable*float64(bid.NetBenefitUSD)) {
		return nil
	}
	return []string{fmt.Sprintf("The paper's rules charge for %.10g kW of energy, but the mean load is %.2f kW. A meter would take $%.2f "+
		"off the net benefit of $%.2f; raise the penalty, or use an ISO's rules.", bid.EnergyKW, bid.MeanLoadKW, freeUSD, bid.NetBenefitUSD)}
}

// historyNotes tells of a signal that was fitted on what came after an hour's start.
func historyNotes(study *bidding.Study, start time.Time, period string) []string {
	for _, model := range []*signal.Model{study.Signal.Planner, study.Signal.Judge} {
		if history := model.History; !start.IsZero() && history.Samples > 0 && history.Covered[len(history.Covered)-1].End.After(start) {
			return []string{"The signal's history runs past " + period + ", so it holds what a bidder could not yet know."}
		}
	}
	return nil
}

// comfortWarnings tells of discomfort, which the net benefit prices only in part.
func comfortWarnings(first Bid) []string {
	if first.OutsideComfort == nil || *first.OutsideComfort < bidding.NotableDiscomfort {
		return nil
	}
	return []string{fmt.Sprintf("With %.0f kW of energy and %.0f kW of reserve, zones are outside their comfort band %.0f %% of the time.",
		first.EnergyKW, first.ReserveKW, 100**first.OutsideComfort)}
}

// baselineWarnings tells of a building that nobody would run so, even before it sells.
func baselineWarnings(study *bidding.Study, first Bid, energyUSDPerMWh float64) (warnings []string) {
	for _, class := range study.Shedding(energyUSDPerMWh) {
		warnings = append(warnings, study.SheddingWarning(class, fmt.Sprintf("at %.2f $/MWh", energyUSDPerMWh)))
	}
	point := study.Building.Steady.Cheapest(energyUSDPerMWh)
	if study.Building.Usual {
		point = study.Building.Steady.Usual()
	}
	shares := []*float64{point.OutsideComfort}
	for _, class := range first.Classes {
		shares = append(shares, class.BaselineOutsideComfort)
	}
	for _, share := range shares {
		if share != nil && *share >= bidding.NotableDiscomfort {
			return append(warnings, fmt.Sprintf("The baseline itself leaves its comfort band %.0f %% of the time.", 100**share))
		}
	}
	return warnings
}

func convergenceWarnings(study *bidding.Study, bids []Bid) []string {
	failed := slices.DeleteFunc(slices.Clone(bids), func(bid Bid) bool { return bid.Solver == nil || bid.Solver.Converged })
	if len(failed) == 0 {
		return nil
	}
	first := failed[0]
	return []string{fmt.Sprintf("The %s solver has not converged for %d of %d bids (%.10g kW of energy, %.10g kW of reserve: %s). "+
		"Their figures are true of the policies found, but better policies may exist.",
		study.Solver.Entry.Name, len(failed), len(bids), first.EnergyKW, first.ReserveKW, first.Solver.Status)}
}
