package report

import (
	"fmt"
	"math"

	"github.com/regbid/regbid/host/internal/backtest"
	"github.com/regbid/regbid/host/internal/bidding"
)

var unknown = bidding.Figure(math.NaN())

func orUnknown[T ~float64](x *T) bidding.Figure {
	if x == nil {
		return unknown
	}
	return bidding.Figure(*x)
}

// shows reports whether an amount is known, and comes to a cent.
func shows[T ~float64](usd T) bool { return math.Abs(float64(usd)) >= 0.005 }

// account is the money of a bid, a day or a strategy, against the baseline.
// Its cash is not known for a run that an early release stored.
type account struct {
	bidding.Cash
	netUSD bidding.Figure
	// These are the part that following the energy price makes with no sale.
	followingCashUSD, followingNetUSD bidding.Figure
	// These are whole amounts, and not changes.
	creditUSD, trackingUSD, energyUSD, utilityUSD, baselineCostUSD bidding.Figure
}

var unknownCash = bidding.Cash{
	PaymentUSD: unknown, BillChangeUSD: unknown, DemandChangeUSD: unknown, WearUSD: unknown, FeeUSD: unknown, CashUSD: unknown, OccupantCostUSD: unknown,
}

func accountOfBid(bid bidding.Result) account {
	a := account{
		Cash: unknownCash, netUSD: bid.NetBenefitUSD, creditUSD: bid.ReserveCreditUSD, trackingUSD: bid.TrackingCostUSD,
		energyUSD: bid.EnergyCostUSD, utilityUSD: bid.UtilityUSD, baselineCostUSD: bid.ExpectedCostUSD + bid.NetBenefitUSD,
	}
	if bid.Statement != nil {
		a.Cash, a.followingCashUSD, a.followingNetUSD = bid.Cash, bid.FollowingCashUSD, bid.FollowingBenefitUSD
	}
	return a
}

func accountOfSums(s backtest.Sums) account {
	type usd = bidding.Figure
	a := account{
		Cash: unknownCash, netUSD: usd(s.NetBenefitUSD), creditUSD: usd(s.ReserveCreditUSD), trackingUSD: usd(s.TrackingCostUSD),
		energyUSD: usd(s.EnergyCostUSD), utilityUSD: usd(s.UtilityUSD), baselineCostUSD: usd(s.BaselineCostUSD),
	}
	if s.Statement != nil {
		a.Cash, a.followingCashUSD, a.followingNetUSD = s.Cash, usd(s.FollowingCashUSD), usd(s.FollowingBenefitUSD)
	}
	return a
}

func (a *account) add(b account) {
	a.Cash = bidding.AddCash(a.Cash, b.Cash)
	a.netUSD += b.netUSD
	a.followingCashUSD += b.followingCashUSD
	a.followingNetUSD += b.followingNetUSD
	a.creditUSD += b.creditUSD
	a.trackingUSD += b.trackingUSD
	a.energyUSD += b.energyUSD
	a.utilityUSD += b.utilityUSD
	a.baselineCostUSD += b.baselineCostUSD
}

// follows reports whether some of the money comes from following the energy price. Only then does the baseline differ from selling no reserve.
func (a account) follows() bool { return shows(a.followingCashUSD) || shows(a.followingNetUSD) }

// sellingNetUSD is the net benefit over the best that can be done without selling reserve.
func (a account) sellingNetUSD() bidding.Figure { return a.netUSD - a.followingNetUSD }

func (a account) baseline() string {
	if a.follows() {
		return "running as usual"
	}
	return "selling no reserve"
}

// outcome words the cash, or else the net benefit, with one of two verbs.
func (a account) outcome(gains, loses string) string {
	usd, kind := a.CashUSD, " in cash"
	if !usd.Known() {
		usd, kind = a.netUSD, " in net benefit"
	}
	if usd < 0 && shows(usd) {
		return loses + " " + dollars(-usd) + kind
	}
	return gains + " " + dollars(usd) + kind
}

// afterCash follows a sentence that gives the outcome.
func (a account) afterCash() string {
	net := fmt.Sprintf("the net benefit is %s against %s.", dollars(a.netUSD), a.baseline())
	switch {
	case !a.CashUSD.Known():
		return "That is against selling no reserve; this run was stored without its cash."
	case !shows(a.OccupantCostUSD):
		return "The occupants' cost is zero, so " + net
	case a.OccupantCostUSD < 0:
		return "Occupants gain " + dollars(-a.OccupantCostUSD) + ", so " + net
	}
	return "Occupants give up " + dollars(a.OccupantCostUSD) + ", so " + net
}

func (a account) split() string {
	if !a.follows() {
		return ""
	}
	return fmt.Sprintf("Following the energy price accounts for %s of the cash and %s of the net benefit, and selling reserve for %s and %s.",
		dollars(a.followingCashUSD), dollars(a.followingNetUSD), dollars(a.CashUSD-a.followingCashUSD), dollars(a.sellingNetUSD()))
}

func (a account) tiles(period string) []tile {
	if !a.CashUSD.Known() {
		return []tile{{"Net benefit", dollars(a.netUSD), period}}
	}
	return []tile{{"Cash", dollars(a.CashUSD), period}, {"Occupants' cost", dollars(a.OccupantCostUSD), "not paid in cash"}, {"Net benefit", dollars(a.netUSD), "cash less cost"}}
}

// cashColumns and cashCells are how every table of bids, hours or strategies leads.
func cashColumns() []column {
	return []column{numberColumn("Cash", "$"), numberColumn("Occupants", "cost, $"), numberColumn("Net", "benefit, $")}
}

func (a account) cashCells() []cell {
	return []cell{numberCell(a.CashUSD, 2), numberCell(a.OccupantCostUSD, 2), numberCell(a.netUSD, 2)}
}

// entry is a line of a statement. Its amount is added with its sign, and a sign of zero marks the total so far.
type entry struct {
	label, short string
	sign         float64
	usd          bidding.Figure
}

// statement goes from the reserve's full price to the net benefit.
func (a account) statement() []entry {
	credit := []entry{{"Reserve credit at full price", "Credit", 1, a.creditUSD}, {"Less tracking cost", "Tracking", -1, a.trackingUSD}}
	net := entry{"Net benefit", "Net benefit", 0, a.netUSD}
	if !a.CashUSD.Known() {
		return append(credit, entry{"Less energy cost", "Energy", -1, a.energyUSD}, entry{"Plus occupants' utility", "Utility", 1, a.utilityUSD},
			entry{"Plus the baseline's cost", "Baseline", 1, a.baselineCostUSD}, net)
	}
	return append(credit,
		entry{"ISO's payment", "Payment", 0, a.PaymentUSD},
		entry{"Less rise in energy charges", "Energy", -1, a.BillChangeUSD - a.DemandChangeUSD},
		entry{"Less rise in demand charge", "Demand", -1, a.DemandChangeUSD},
		entry{"Less wear", "Wear", -1, a.WearUSD},
		entry{"Less provider's share", "Provider", -1, a.FeeUSD},
		entry{"Owner's cash", "Cash", 0, a.CashUSD},
		entry{"Less occupants' cost", "Occupants", -1, a.OccupantCostUSD}, net)
}

func (a account) splitEntries() []entry {
	return []entry{
		{label: "Cash from following the energy price", sign: 1, usd: a.followingCashUSD},
		{label: "Cash from selling reserve", sign: 1, usd: a.CashUSD - a.followingCashUSD},
		{label: "Net benefit from following", sign: 1, usd: a.followingNetUSD},
		{label: "Net benefit from selling", sign: 1, usd: a.sellingNetUSD()},
	}
}

// statementTable has a column for each of some accounts, which share their baseline.
func statementTable(columns []column, accounts ...account) *table {
	t := &table{Columns: append([]column{textColumn("")}, columns...)}
	for k, a := range accounts {
		entries := a.statement()
		if accounts[0].follows() {
			entries = append(entries, a.splitEntries()...)
		}
		for i, e := range entries {
			if k == 0 {
				t.add(classIf(e.sign == 0, chosenRow), textCell(e.label))
			}
			t.Rows[i].Cells = append(t.Rows[i].Cells, numberCell(e.usd, 2))
		}
	}
	return t
}
