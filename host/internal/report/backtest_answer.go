package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/bidding"
)

// fewestHours is the shortest backtest on which advice is given: a week.
const fewestHours = 168

// Headlined returns the strategy that every account of a backtest leads with: the one with the highest net benefit,
// counting `offered` at its lower bound. Those that would qualify for the market come first, and hindsight last.
func (h History) Headlined() Strategy {
	standing := func(s Strategy) int {
		switch {
		case s.Name == backtest.Hindsight:
			return 0
		case h.unfitness(s) != "":
			return 1
		}
		return 2
	}
	return slices.MaxFunc(h.Strategies, func(a, b Strategy) int {
		return cmp.Or(cmp.Compare(standing(a), standing(b)), cmp.Compare(a.surestNetUSD(), b.surestNetUSD()))
	})
}

// unfitness says why the market would not keep a strategy, or is "".
// A low score is read from the run's own warnings: a stored run has no other record of its minimum.
func (h History) unfitness(s Strategy) string {
	warnsOfScore := func(warning string) bool { return strings.HasPrefix(warning, "`"+s.Name+"` has a mean score of") }
	switch {
	case !s.DisqualifiedAt.IsZero():
		return "would have been disqualified on " + s.DisqualifiedAt.In(h.Zone).Format("2 Jan 2006")
	case slices.ContainsFunc(h.Warnings, warnsOfScore):
		return "scores " + number(s.MeanScore, 3) + ", too low to qualify"
	}
	return ""
}

func (s Strategy) surestNetUSD() float64 {
	if c := s.Clearing; c != nil {
		return min(c.Settled.NetBenefitUSD, c.Forecast.NetBenefitUSD)
	}
	return s.NetBenefitUSD
}

// clearsOnSettled reports which of its two bounds a strategy's own totals are.
func (s Strategy) clearsOnSettled() bool {
	c := s.Clearing
	return c != nil && math.Abs(s.NetBenefitUSD-c.Settled.NetBenefitUSD) < math.Abs(s.NetBenefitUSD-c.Forecast.NetBenefitUSD)
}

func (s Strategy) isUpperBound() bool {
	return s.Name == backtest.Hindsight || s.clearsOnSettled() && s.NetBenefitUSD > s.surestNetUSD()
}

func (s Strategy) soldForReal() bool { return s.Name != backtest.Hindsight && s.HoursSold > 0 }

func (h History) answer(best Strategy) answer {
	a, hours := best.account(), counted(best.Hours, "hour")
	outcome := "would have " + a.outcome("made", "lost") + " in " + hours
	if best.isUpperBound() {
		outcome += ", at best"
	}
	// A headline that gives no money leaves it to the lead.
	headline, money, favourable := "", "The "+best.Name+" strategy "+outcome+".", false
	gains := best.HoursSold > 0 && best.surestNetUSD() > float64(a.followingNetUSD)
	switch unfit := h.unfitness(best); {
	case unfit != "":
		headline = fmt.Sprintf("Do not bid this way: the %s strategy %s.", best.Name, unfit)
		money = "Had it been allowed to go on, it " + outcome + "."
	case best.Name == backtest.Hindsight:
		headline, money = "With the prices known beforehand, the building "+outcome+".", ""
	case best.HoursSold == 0 && (best.Hours < fewestHours || !slices.ContainsFunc(h.Strategies, Strategy.soldForReal)):
		headline = fmt.Sprintf("The %s strategy would have sold no reserve in %s.", best.Name, hours)
	case best.Hours < fewestHours:
		headline, money, favourable = fmt.Sprintf("The %s strategy %s; that is too short a time to choose by.", best.Name, outcome), "", gains
	case gains:
		headline, money, favourable = fmt.Sprintf("Bid by the %s strategy: it %s.", best.Name, outcome), "", true
	case best.HoursSold > 0 && a.sellingNetUSD() > 0:
		headline, money = fmt.Sprintf("The %s strategy %s, but whether it gains depends on how offers clear.", best.Name, outcome), ""
	default:
		headline = fmt.Sprintf("Sell no reserve: no strategy that was tried would have both qualified and gained by it in %s.", hours)
	}
	if best.HoursSold == 0 && !a.follows() {
		return answer{headline, h.passedOver(best), false}
	}
	return answer{headline, sentences(money, a.afterCash(), a.split(), best.describeTiming(), h.describeSides(best),
		best.describeClearing(), h.describeChoice(best), h.passedOver(best), h.describeSignal()), favourable}
}

// describeTiming points out cash that comes from when energy is drawn, which takes no sale, and from energy not yet drawn.
func (s Strategy) describeTiming() (text string) {
	const notable = 0.1
	a := s.account()
	// A bill that falls because occupants go without is no gain from timing.
	savedUSD := -a.BillChangeUSD - a.followingCashUSD
	if a.CashUSD > 0 && savedUSD-max(a.OccupantCostUSD-a.followingCashUSD+a.followingNetUSD, 0) > notable*a.CashUSD {
		text = fmt.Sprintf("Of the cash, %s is a lower bill from drawing at other times, which a timer might earn with no sale.", dollars(savedUSD))
	}
	if s.OwesEnergy() {
		text = sentences(text, fmt.Sprintf("Energy worth %s is still to be bought when the period ends.", dollars(-s.UnsettledUSD)))
	}
	return text
}

func (s Strategy) describeClearing() string {
	other := func(o backtest.Outcome) string {
		return fmt.Sprintf("it makes %s in cash and %s in net benefit.", dollars(o.CashUSD), dollars(o.NetBenefitUSD))
	}
	c := s.Clearing
	switch {
	case s.Name == backtest.Offered && s.Statement == nil:
		return "Offers cleared on the settled price, so in a real-time market this is an upper bound."
	case c == nil || c.Settled == c.Forecast:
		return ""
	case s.isUpperBound():
		return "This is an upper bound, as offers clear on a price that the ISO did not yet know; cleared on the forecast, " + other(c.Forecast)
	case s.clearsOnSettled():
		return "Offers clear on the settled price; cleared on the forecast, " + other(c.Forecast)
	}
	return "Offers clear on the forecast; cleared on the settled price, " + other(c.Settled)
}

// rivals counts the strategies that a bidder could have followed.
func (h History) rivals() int {
	return len(slices.DeleteFunc(slices.Clone(h.Strategies), func(s Strategy) bool { return s.Name == backtest.Hindsight }))
}

func (h History) describeChoice(best Strategy) string {
	if h.rivals() < 2 {
		return ""
	}
	return fmt.Sprintf("%s was chosen afterwards from %d strategies, which flatters it.", capitalised(best.Name), h.rivals())
}

// passedOver explains each strategy that shows a higher net benefit than the headline's.
func (h History) passedOver(best Strategy) (text string) {
	for _, s := range h.Strategies {
		if s.Name == backtest.Hindsight || s.NetBenefitUSD <= best.NetBenefitUSD {
			continue
		}
		why := cmp.Or(h.unfitness(s), "only at its upper bound")
		text = sentences(text, fmt.Sprintf("%s gains more, but %s.", capitalised(s.Name), why))
	}
	return text
}

func (h History) describeSignal() string {
	if h.RecordedHours > 0 {
		return ""
	}
	return "No hour has a recorded signal, so this does not test how well the building follows a real one."
}

// Summary is the headline's strategy and figures in a few words, for a list of runs.
func (h History) Summary() string {
	best := h.Headlined()
	var caveats []string
	if h.rivals() > 1 {
		caveats = append(caveats, fmt.Sprint("best of ", h.rivals()))
	}
	if best.isUpperBound() {
		caveats = append(caveats, "upper bound")
	}
	if h.unfitness(best) != "" {
		caveats = append(caveats, "does not qualify")
	}
	name := best.Name
	if len(caveats) > 0 {
		name += " (" + strings.Join(caveats, ", ") + ")"
	}
	a := best.account()
	return name + ", " + MoneySummary(a.CashUSD, a.netUSD)
}

// MoneySummary is how a list of runs gives money.
func MoneySummary(cashUSD, netUSD bidding.Figure) string {
	return plainNumber.Replace("cash "+number(cashUSD, 2)+" $") + ", " + plainNumber.Replace("net benefit "+number(netUSD, 2)+" $")
}
