package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Bid returns the page of an evaluation.
func Bid(h Hour) *Page {
	bid := h.Bids[0]
	page := h.opening("One bid", h.verdict(bid))
	if !bid.NetBenefitUSD.Known() {
		return page
	}
	if bid.ReserveKW > 0 {
		page.add(h.money("Where the money goes", bid))
	}
	page.add(bidStatement("The hour's statement", bid), h.followingTable(bid), bidClasses(bid))
	if h.SampleHours != nil {
		page.add(trace(bid, h.SampleHours))
		page.add(classTraces(h.SampleHours)...)
		if len(h.SampleHours.Curves) > 0 {
			page.add(policy(bid, h.SampleHours))
		}
	}
	if len(h.assessed(bid).Rungs) > 1 {
		penalties := h.scoreChart(bid)
		penalties.Chart.Width, penalties.Half = wide, false
		page.add(penalties)
	}
	return page
}

// BidBrief returns an evaluation in plain text.
func BidBrief(h Hour) Brief {
	bid := h.Bids[0]
	var sections []section
	if bid.NetBenefitUSD.Known() {
		sections = []section{bidStatement("The hour's statement", bid), h.followingTable(bid), bidClasses(bid)}
	}
	brief := h.opening("One bid", h.verdict(bid)).brief(sections...)
	brief.Notes = solverNotes(bid)
	return brief
}

func solverNotes(bid bidding.Result) []string {
	solver := bid.Solver
	if solver == nil {
		return nil
	}
	verdict := "converged"
	if !solver.Converged {
		verdict = "has not converged"
	}
	text := fmt.Sprintf("The solver %s (%s): %s on %s.", verdict, solver.Status, counted(solver.Iterations, "iteration"), counted(solver.States, "state"))
	var figures []string
	for _, name := range slices.Sorted(maps.Keys(solver.Details)) {
		figures = append(figures, fmt.Sprintf("%s = %.5g", name, solver.Details[name]))
	}
	if len(figures) > 0 {
		text += " " + strings.Join(figures, ", ") + "."
	}
	if c := solver.Certificate; c != nil {
		text += fmt.Sprintf(" Its certificate has J = %.6f $/h, a primal residual of %.1e, a dual residual of %.1e and a gap of %.1e.",
			c.AverageCostUSD, c.PrimalResidual, c.DualResidual, c.GapUSD)
	}
	return []string{text}
}

func (h Hour) verdict(bid bidding.Result) answer {
	name, a := nameOf(bid), accountOfBid(bid)
	outcome := a.outcome("brings", "costs") + " in the hour."
	details := a.afterCash()
	if bid.ReserveKW > 0 {
		details = sentences(details, a.split(), h.describeBreakeven(bid), h.describeRisk(bid))
	}
	switch gainUSD := a.sellingNetUSD(); {
	case !bid.NetBenefitUSD.Known():
		return answer{"Do not bid " + name + ": the building cannot deliver it.", capitalised(bid.Reason) + ". So the bid is ineligible, and has no figures.", false}
	case !bid.Eligible:
		return answer{"Do not bid " + name + ": it is ineligible.", sentences(capitalised(bid.Reason)+". If it is allowed, it "+outcome, details), false}
	case gainUSD < 0 && shows(gainUSD):
		return answer{fmt.Sprintf("Do not bid %s at these prices.", name),
			sentences("It "+outcome, details, "In all it loses "+dollars(-gainUSD)+" against the best bid with no reserve."), false}
	case bid.ReserveKW == 0 && !a.follows():
		return answer{"A bid of " + name + " costs no more than the best bid with no reserve.", "With no reserve there is no signal to follow.", false}
	}
	return answer{"A bid of " + name + " " + outcome, details, true}
}

func (h Hour) describeBreakeven(bid bidding.Result) string {
	if !bid.BreakevenUSDPerMW.Known() {
		return ""
	}
	return "Selling breaks even at a reserve price of " + h.offerOf(bid) + "."
}

// followingTable leaves out what is not known, and what the building does not have.
func (h Hour) followingTable(bid bidding.Result) section {
	t := &table{Columns: []column{textColumn(""), numberColumn("Value", ""), textColumn("Unit"), numberColumn("St.\u00a0error", "")}}
	add := func(name string, value bidding.Figure, decimals int, unit string, standardError float64) {
		var noise cell
		if standardError > 0 {
			noise = numberCell(standardError, min(max(1-int(math.Floor(math.Log10(standardError))), 0), 6))
		}
		if value.Known() {
			t.add("", textCell(name), numberCell(value, decimals), textCell(unit), noise)
		}
	}
	var errors bidding.StandardErrors
	if bid.StandardErrors != nil {
		errors = *bid.StandardErrors
	}
	if bid.ReserveKW > 0 {
		add("Score", bid.Score, 3, "", errors.Score)
		add(either(h.Rules == ercotRules, "Failed", "Below the minimum"), 100*h.shortChance(bid), 1, "% of intervals", 0)
		if h.Rules != ercotRules || bid.ForfeitChance > 0 {
			add("Unpaid", 100*bid.ForfeitChance, 1, "% of intervals", 0)
		}
		add("Tracking error", bid.TrackingErrorKW, 2, "kW", errors.TrackingErrorKW)
	}
	add("Mean load", bid.MeanLoadKW, 2, "kW", errors.MeanLoadKW)
	if s := bid.Statement; s != nil {
		add("The baseline's load", bidding.Figure(s.BaselineLoadKW), 2, "kW", 0)
		add("Starts per unit", orUnknown(s.StartsPerUnitHour), 2, "an hour", 0)
		add("The baseline's starts", orUnknown(s.BaselineStartsPerUnitHour), 2, "an hour", 0)
	}
	add("Outside comfort", 100*orUnknown(bid.OutsideComfort), 2, "% of time", 0)
	add("Mean internal price", bid.MeanPriceUSDPerMWh, 2, "$/MWh", 0)
	if isPriced(bid) && bid.ReserveKW > 0 {
		add("Its variance", bid.PriceVariance, 1, "($/MWh)²", 0)
		add("Utility loss", bid.UtilityLossUSD, 2, "$", errors.UtilityLossUSD)
		add("Controller's objective", bid.ObjectiveUSD, 4, "$", 0)
		t.add("", textCell("Penalty"), keyedCell(fmt.Sprintf("%.4g", bid.Penalty), bid.Penalty), textCell(penaltyUnit), cell{})
	}
	return section{Title: "How the building runs", Note: sentences("Means over the long run.", either(h.Rules == ercotRules, ercotScore, "")), Table: t.trimmed(), Half: true}
}
