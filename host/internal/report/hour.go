package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
)

// Hour is a ranking or an evaluation. A brief needs no BidSet or SampleHours, and of Prices only the totals and the two sides.
type Hour struct {
	Run
	// Start is zero if the prices were given.
	Start time.Time
	// Prices has the owner's price of energy, and MarketUSDPerMWh the market's.
	Prices             market.Prices
	MarketUSDPerMWh    float64
	PriceSource, Rules string
	// Bids has at least one, and the best first.
	Bids   []bidding.Result
	BidSet *bidding.BidSet
	// SampleHours is there for an evaluated bid that sells reserve.
	SampleHours *bidding.SampleHours
}

// isPriced reports whether some class of a bid's building is steered by price.
func isPriced(bid bidding.Result) bool { return bid.MeanPriceUSDPerMWh.Known() }

// shortChance is not known under the paper's rules, which have no minimum score.
func (h Hour) shortChance(bid bidding.Result) bidding.Figure {
	if bid.Statement == nil || h.Rules == paperRules {
		return unknown
	}
	return bid.ShortChance
}

const paperRules, ercotRules = "paper", "ercot"

const ercotScore = "The score is the share of five-minute intervals near enough to the set point, and pay is not scaled by it."

// shortColumn is for the intervals below the minimum score. Under ERCOT's test an interval has no score, but passes or fails.
func shortColumn(rules string) column {
	return either(rules == ercotRules, numberColumn("Failed", "%"), numberColumn("Below", "min., %"))
}

func (h Hour) describeRisk(bid bidding.Result) string {
	low := ""
	if bid.NetBenefitP5USD.Known() {
		low = fmt.Sprintf("In one hour of twenty the net benefit is below %s.", dollars(bid.NetBenefitP5USD))
	}
	return sentences(low, describeShortChance(h.Rules, h.shortChance(bid)), describeStarts(bid))
}

func describeStarts(bid bidding.Result) string {
	if bid.Statement == nil || bid.StartsPerUnitHour == nil {
		return ""
	}
	return fmt.Sprintf("A unit starts %s times an hour, against %s in the baseline.",
		number(*bid.StartsPerUnitHour, 2), number(orUnknown(bid.BaselineStartsPerUnitHour), 2))
}

func describeShortChance(rules string, chance bidding.Figure) string {
	if !chance.Known() {
		return ""
	}
	if rules == ercotRules {
		return fmt.Sprintf("The chance that a five-minute interval fails ERCOT's test is %s; that does not lower the pay.", percent(chance, 1))
	}
	return fmt.Sprintf("The chance of an interval below the minimum score is %s.", percent(chance, 1))
}

func (h Hour) hasTariff() bool { return shows(h.Prices.EnergyUSDPerMWh - h.MarketUSDPerMWh) }

func (h Hour) context() []string {
	var context []string
	if !h.Start.IsZero() {
		context = append(context, h.hour(h.Start)+" ("+h.Start.UTC().Format("15:04 MST")+")")
	}
	source := strings.Replace(h.PriceSource, "example", "made-up", 1)
	if context == nil {
		source = capitalised(source)
	}
	energy := number(h.MarketUSDPerMWh, 2) + " $/MWh"
	if h.hasTariff() {
		energy += " (retail " + number(h.Prices.EnergyUSDPerMWh, 2) + ")"
	}
	reserve := either(h.apart() && h.Prices.Apart, describeSidePrices(h.Prices), "reserve "+number(h.Prices.ReserveUSDPerMW(), 2)+" $/MW")
	return append(context, fmt.Sprintf("%s prices: energy %s, %s", source, energy, reserve), "rules "+h.Rules)
}

func (h Hour) opening(kind string, a answer) *Page {
	return (&Page{Kind: kind, Run: h.Run, Context: h.context(), Tiles: h.tiles(h.Bids[0])}).open(a)
}

func (h Hour) tiles(bid bidding.Result) []tile {
	if !bid.NetBenefitUSD.Known() {
		return nil
	}
	tiles := accountOfBid(bid).tiles("in the hour")
	if bid.ReserveKW == 0 {
		tiles = append(tiles, tile{"Energy", short(bid.EnergyKW), "kW"}, tile{"Energy cost", dollars(bid.EnergyCostUSD), ""})
		if isPriced(bid) {
			tiles = append(tiles, tile{"Internal price", number(bid.MeanPriceUSDPerMWh, 2), "$/MWh"})
		}
		return tiles
	}
	offer := tile{"Offer price", number(centUp(bid.BreakevenUSDPerMW), 2), "$/MW"}
	if h.apart() {
		up, down := sidesOf(bid).offers(h.Prices, centUp(bid.BreakevenUSDPerMW))
		offer = tile{"Offer up / down", number(up, 2) + " / " + number(down, 2), "$/MW"}
	}
	tiles = append(tiles, offer, tile{"Score", number(bid.Score, 3), h.scoreNeeded()})
	if chance := h.shortChance(bid); chance.Known() {
		return append(tiles, tile{either(h.Rules == ercotRules, "Failed", "Below minimum"), percent(chance, 1), "of intervals"})
	}
	return append(tiles, tile{"Tracking error", number(bid.TrackingErrorKW, 1), "kW"})
}

func (h Hour) scoreNeeded() string {
	if h.BidSet == nil {
		return ""
	}
	if terms := h.BidSet.Terms; terms.ScoreMargin > 0 {
		return fmt.Sprintf("needs %g + %g", terms.MinScore, terms.ScoreMargin)
	} else if terms.MinScore > 0 {
		return fmt.Sprintf("needs %g", terms.MinScore)
	}
	return ""
}

func bidStatement(title string, bid bidding.Result) section {
	a := accountOfBid(bid)
	note := "Against " + a.baseline() + "."
	if e := bid.StandardErrors; e != nil && e.NetBenefitUSD > 0 {
		size := "$" + number(e.NetBenefitUSD, 3)
		if e.NetBenefitUSD < 0.001 {
			size = "under $0.001"
		}
		note += " The net benefit has a standard error of " + size + "."
	}
	return section{Title: title, Note: note, Table: statementTable([]column{numberColumn("$ for the hour", "")}, a), Half: true}
}

func bidClasses(bid bidding.Result) section {
	if bid.Statement == nil {
		return section{}
	}
	return classTable("What each class contributes to "+sidesOf(bid).name(short),
		either(sidesOf(bid).differ(), "A class's reserve is the mean of up and down, which for the bid is "+short(bid.ReserveKW)+" kW.", ""), bid.Classes)
}
