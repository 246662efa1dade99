package report

import (
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/backtest"
)

// monthlyStatement is a strategy's, in whole dollars once cents would crowd it.
func monthlyStatement(s Strategy) section {
	if s.Statement == nil {
		return section{}
	}
	const firstShown = 2 // The ISO's payment.
	t, decimals := &table{Columns: []column{textColumn("Month")}}, 2
	for _, e := range s.account().statement()[firstShown:] {
		unit := "less, $"
		if e.sign == 0 {
			unit = "$"
		}
		if t.Columns = append(t.Columns, numberColumn(e.short, unit)); math.Abs(float64(e.usd)) >= 10_000 {
			decimals = 0
		}
	}
	t.Columns[len(t.Columns)-1] = numberColumn("Net", "$")
	t.Columns = append(t.Columns, numberColumn("Cash, $", "a kW-year"))
	add := func(class, name string, sums backtest.Sums) {
		cells := []cell{textCell(name)}
		for _, e := range accountOfSums(sums).statement()[firstShown:] {
			cells = append(cells, numberCell(e.usd, decimals))
		}
		t.add(class, append(cells, numberCell(sums.CashUSDPerKWYear, 2))...)
	}
	for _, month := range s.Months {
		add("", monthName(month.Month), month.Sums)
	}
	if len(s.Months) > 1 {
		add(chosenRow, "Total", s.Sums)
	}
	return section{Title: "Statement by month: " + s.Name, Table: t.trimmed(),
		Note: "The owner's cash is the ISO's payment, less the rises in energy and demand charges, wear and the provider's share. " +
			"Net benefit is that less the occupants' cost. A kW-year is 8,760 hours of 1 kW sold, and its cash leaves out what following the price would make with no sale. " +
			"Metered energy was " + number(s.MeteredKWh/1000, 2) + " MWh, and the baseline's " + number(s.BaselineMeteredKWh/1000, 2) + " MWh."}
}

func (h History) meanings() (text string) {
	for _, s := range h.Strategies {
		text = sentences(text, capitalised(s.Name)+" is "+h.meaning(s)+".")
		if unfit := h.unfitness(s); unfit != "" {
			text += " It " + unfit + "."
		}
	}
	return text
}

func (h History) totalsTable(best Strategy) section {
	t := &table{Sortable: true, Columns: slices.Concat([]column{textColumn("Strategy")}, cashColumns(), []column{
		numberColumn("Seeds", "st. dev., $"), numberColumn("Hindsight", "net, %"), numberColumn("Reserve sold", "MW·h").onPageOnly(),
		numberColumn("Worst day", ""), numberColumn("Its cash", "$"), numberColumn("Its net", "$"),
	})}
	for _, s := range h.Strategies {
		t.add(classIf(s.Name == best.Name, chosenRow), slices.Concat([]cell{textCell(s.Name)}, s.account().cashCells(), []cell{
			numberCell(s.Seeds.StandardDeviationUSD, 2), numberCell(100*s.ShareOfHindsight, 1), numberCell(s.ReserveMWh, 1),
			textCell(s.WorstDay.Date), numberCell(orUnknown(s.WorstDay.CashUSD), 2), numberCell(s.WorstDay.NetBenefitUSD, 2),
		})...)
	}
	note := "These figures rest on the scenario's settings; `--vary` tells how sure the answer is."
	if seeds := len(best.Seeds.NetBenefitsUSD); seeds > 1 {
		note = "The spread of net benefit over " + counted(seeds, "seed") + " is only the simulation's noise, at the same prices and settings. " +
			"It is not how sure the answer is: `--vary` tells that."
	}
	return section{Title: "Strategies", Note: sentences(h.demandCaveat("The worst day"), note), Table: t.trimmed()}
}

func (h History) clearingTable() section {
	i := slices.IndexFunc(h.Strategies, func(s Strategy) bool { return s.Clearing != nil })
	if i < 0 {
		return section{}
	}
	s := h.Strategies[i]
	t := &table{Columns: []column{textColumn("Offers clear on"), numberColumn("Cash", "$"), numberColumn("Net", "benefit, $")}}
	add := func(own bool, name string, o backtest.Outcome) {
		t.add(classIf(own, chosenRow), textCell(name), numberCell(o.CashUSD, 2), numberCell(o.NetBenefitUSD, 2))
	}
	add(s.clearsOnSettled(), "the settled price", s.Clearing.Settled)
	add(!s.clearsOnSettled() && s.Clearing.Settled != s.Clearing.Forecast, "the forecast at the gate", s.Clearing.Forecast)
	return section{Title: "Clearing bounds: " + s.Name, Table: t,
		Note: "The ISO commits reserve on a forecast of its own. The settled price, which it did not yet know, is an upper bound on how well " +
			"it foresees the price, and the bidder's forecast a lower bound."}
}

func (h History) statements() section {
	var columns []column
	var accounts []account
	for _, s := range h.Strategies {
		columns, accounts = append(columns, numberColumn(s.Name, "$")), append(accounts, s.account())
	}
	return section{Title: "Where the money went", Note: "Against " + accounts[0].baseline() + ".", Table: statementTable(columns, accounts...)}
}

// monthTable compares strategies. For one alone, the statement by month has it all.
func (h History) monthTable(m moneyMeasure) section {
	first := h.Strategies[0]
	if len(first.Months) < 2 || len(h.Strategies) < 2 && first.Statement != nil {
		return section{}
	}
	t := &table{Sortable: true, Columns: []column{textColumn("Month"), numberColumn("Hours", "")}}
	for _, s := range h.Strategies {
		t.Columns = append(t.Columns, numberColumn(s.Name, "$"))
	}
	for i, month := range first.Months {
		cells := []cell{keyedCell(monthName(month.Month), float64(i)), countCell(month.Hours)}
		for _, s := range h.Strategies {
			cells = append(cells, numberCell(m.inMonth(s, month.Month), 2))
		}
		t.add("", cells...)
	}
	return section{Title: m.name + " by month and strategy", Table: t}
}

func monthName(month string) string {
	if first, err := time.Parse("2006-01", month); err == nil {
		return first.Format("Jan\u00a02006")
	}
	return month
}

func (h History) serviceTable(best Strategy) section {
	apart, ercot, unpaid := h.apart(), slices.Contains(h.Rules, ercotRules), numberColumn("Unpaid", "intervals")
	unpaid.optional = ercot
	t := &table{Columns: []column{
		textColumn("Strategy"), numberColumn("Hours", "sold"), numberColumn("Up", "mean kW"), numberColumn("Down", "mean kW"),
		numberColumn("Mean", "score"), numberColumn(either(ercot, "Failed", "Below min."), "% of intervals"),
		unpaid, numberColumn("Starts", "per unit-hour"), numberColumn("Outside comfort", "% of time"),
	}}
	title, note := "Score", ""
	for _, s := range h.Strategies {
		var up, down, short, starts, comfort cell
		if mean := MeanSold(s.Ledger); apart {
			up, down = numberCell(mean.UpKW, 0), numberCell(mean.DownKW, 0)
		}
		if s.Statement != nil {
			if !slices.Contains(h.Rules, paperRules) {
				short = numberCell(100*float64(s.ShortIntervals)/float64(s.Intervals), 1)
			}
			starts, comfort = pairCell(s.StartsPerUnitHour, s.BaselineStartsPerUnitHour, 2), pairCell(100*s.OutsideComfort, 100*s.BaselineOutsideComfort, 1)
			if s.StartsPerUnitHour.Known() || s.OutsideComfort.Known() {
				title, note = "Score, starts and comfort", "Starts and comfort are over all hours. After each / is the baseline's figure."
			}
		}
		t.add(classIf(s.Name == best.Name, chosenRow), textCell(s.Name), countCell(s.HoursSold), up, down, numberCell(s.MeanScore, 3), short,
			countCell(s.ForfeitedIntervals), starts, comfort)
	}
	return section{Title: title, Table: t.trimmed(), Note: sentences(either(ercot, ercotScore, ""),
		either(apart, "Up and down are means over the hours sold. Elsewhere a bid's reserve is the mean of the two.", ""), note)}
}

func strategyClasses(s Strategy) section {
	return classTable("What each class contributes: "+s.Name, "Reserve is a mean over the hours sold, and the rest over all hours.", s.Classes)
}

func (h History) predictionTable(best Strategy) section {
	t := &table{Columns: []column{
		textColumn("Strategy"), numberColumn("Score", ""), numberColumn("Payment", "$ an hour"), numberColumn("Net benefit", "$ an hour"),
		numberColumn("Tracking error", "kW"), numberColumn("Utility loss", "$ an hour"),
	}}
	for _, s := range h.Strategies {
		p, r := s.Predicted, s.Realised
		if allDirect(s.Classes) {
			p.UtilityLossUSD = unknown
		}
		if s.HoursSold > 0 {
			t.add(classIf(s.Name == best.Name, chosenRow), textCell(s.Name), pairCell(p.Score, r.Score, 3),
				pairCell(orUnknown(p.PaymentUSD), orUnknown(r.PaymentUSD), 2), pairCell(p.NetBenefitUSD, r.NetBenefitUSD, 2),
				pairCell(p.TrackingErrorKW, r.TrackingErrorKW, 1), pairCell(p.UtilityLossUSD, r.UtilityLossUSD, 2))
		}
	}
	if len(t.Rows) == 0 {
		return section{}
	}
	return section{Title: "Predicted / realised", Table: t.trimmed(),
		Note: sentences("Means over the hours sold, at the actual prices.", h.demandCaveat("Net benefit here"))}
}

func lacksReading(gap backtest.Gap) bool { return gap.Series == "meter" || gap.Series == "weather" }

func (h History) gapTable(most int) section {
	if len(h.Missing) == 0 {
		return section{}
	}
	t := &table{Columns: []column{textColumn("From"), textColumn("Up to"), numberColumn("Hours", ""), textColumn("Missing")}}
	for _, gap := range h.Missing[:min(len(h.Missing), most)] {
		lacks := gap.Series + " price"
		if lacksReading(gap) {
			lacks = gap.Series + " reading"
		}
		t.add("", textCell(h.hour(gap.From)), textCell(h.hour(gap.To)), countCell(gap.Hours), textCell(lacks))
	}
	note := "They count in no total."
	if len(h.Missing) > most {
		note += " These are the first " + counted(most, "gap") + " of " + number(float64(len(h.Missing)), 0) + "; the run's JSON has them all."
	}
	return section{Title: "Hours left out", Note: note, Table: t}
}
