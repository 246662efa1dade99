package backtest

import (
	"slices"

	"github.com/regbid/regbid/host/internal/building"
)

// seedState is where one seed's buildings stand between two hours.
type seedState struct {
	// Baseline is what money is measured against. Idle never sells either, but follows the energy price
	// where it can. Their states are nil at the start and after a gap.
	Baseline, Idle position
	// Buildings has one for each strategy. A state is nil while it is Idle's.
	Buildings []position
	// MonthUnix is the start of the month that the peaks are of.
	MonthUnix   int64
	Unconverged bool
	// OverMeterHours counts those in which the baseline's classes drew more than the whole site's meter read.
	OverMeterHours int
}

type position struct {
	building.Carryover
	// RecoveryHours counts down the hours after a sale in which a building that only takes prices may still differ from Idle.
	RecoveryHours          int
	NetBenefitUSD, CashUSD float64
	// AheadKWh is its stored energy over the baseline's, and LeftKWh the sum of that before each gap.
	AheadKWh, LeftKWh float64
	Peak              peak
	Classes           []building.ClassUsage
}

// clone returns a copy that later hours leave alone, as they replace a position's slices and never change them.
func (l seedState) clone() seedState {
	l.Buildings = slices.Clone(l.Buildings)
	return l
}

func (l *seedState) each(visit func(*position)) {
	visit(&l.Baseline)
	visit(&l.Idle)
	for i := range l.Buildings {
		visit(&l.Buildings[i])
	}
}

// peak is a site's highest quarter-hour of the month.
type peak struct {
	KW float64
	// BookedKW is the excess over the baseline's that the ledger has charged so far.
	BookedKW float64
	// EarlierKW has KW after each of the latest hours, the oldest first.
	EarlierKW []float64 `json:",omitempty"`
}

// see takes in an hour. A gate does not yet know of the latest unknownHours.
func (p *peak) see(quartersKW [4]float64, unknownHours int) {
	p.KW = max(p.KW, slices.Max(quartersKW[:]))
	p.EarlierKW = append(slices.Clone(p.EarlierKW[max(len(p.EarlierKW)-unknownHours, 0):]), p.KW)
}

// knownKW returns the peak as a gate knows it.
func (p *peak) knownKW(unknownHours int) float64 {
	if len(p.EarlierKW) <= unknownHours {
		return 0
	}
	return p.EarlierKW[0]
}

// book returns how far the excess over the baseline's peak has moved since it was last booked.
func (p *peak) book(baseline peak) (riseKW float64) {
	riseKW, p.BookedKW = p.KW-baseline.KW-p.BookedKW, p.KW-baseline.KW
	return riseKW
}
