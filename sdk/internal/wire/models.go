package wire

import "github.com/regbid/regbid/sdk/internal/pb"

// Chains and plans travel both ways. The types here have the fields of the
// sdk's, so either end converts to them and both share one encoding. A field
// added there must be added here and in plugin.proto before anything compiles.

type move = struct {
	To          int
	Probability float64
}

// Chain is sdk.Chain when Move is sdk.Move.
type Chain[Move ~move] struct {
	Values     []float64
	Directions []int
	Moves      [][]Move
	Exact      bool
	Notes      []string
}

// Encode is the inverse of [DecodeChain].
func (c Chain[Move]) Encode() *pb.Chain {
	encodeMove := func(m Move) *pb.Move { return &pb.Move{To: int64(move(m).To), Probability: move(m).Probability} }
	return &pb.Chain{
		Values: c.Values, Directions: integers[int64](c.Directions), Exact: c.Exact, Notes: c.Notes,
		Rows: Map(c.Moves, func(row []Move) *pb.Moves { return &pb.Moves{Moves: Map(row, encodeMove)} }),
	}
}

// DecodeChain returns a chain, which it does not validate.
func DecodeChain[Move ~move](c *pb.Chain) Chain[Move] {
	decodeMove := func(m *pb.Move) Move { return Move(move{int(m.GetTo()), m.GetProbability()}) }
	return Chain[Move]{
		Values: c.GetValues(), Directions: integers[int](c.GetDirections()), Exact: c.GetExact(), Notes: c.GetNotes(),
		Moves: Map(c.GetRows(), func(row *pb.Moves) []Move { return Map(row.GetMoves(), decodeMove) }),
	}
}

type steady = struct {
	LoadKW         float64
	UtilityUSDPerH float64
	StartsPerH     float64
}

// Plan is sdk.Plan when Steady is sdk.Steady.
type Plan[Steady ~steady] struct {
	PowerKW         float64
	MaxStartsPerMin float64
	MeanRunMin      float64
	Exact           bool
	PeakKW          float64
	Steady          *Steady
	Units           int
}

// Encode is the inverse of [DecodePlan].
func (p Plan[Steady]) Encode() *pb.Plan {
	plan := &pb.Plan{PowerKw: p.PowerKW, MaxStartsPerMin: p.MaxStartsPerMin, MeanRunMin: p.MeanRunMin, Exact: p.Exact, PeakKw: p.PeakKW, Units: int64(p.Units)}
	if p.Steady != nil {
		s := steady(*p.Steady)
		plan.Steady = &pb.Steady{LoadKw: s.LoadKW, UtilityUsdPerH: s.UtilityUSDPerH, StartsPerH: s.StartsPerH}
	}
	return plan
}

// DecodePlan returns a plan, which it does not validate.
func DecodePlan[Steady ~steady](p *pb.Plan) Plan[Steady] {
	plan := Plan[Steady]{
		PowerKW: p.GetPowerKw(), MaxStartsPerMin: p.GetMaxStartsPerMin(), MeanRunMin: p.GetMeanRunMin(),
		Exact: p.GetExact(), PeakKW: p.GetPeakKw(), Units: int(p.GetUnits()),
	}
	if s := p.GetSteady(); s != nil {
		plan.Steady = new(Steady(steady{s.LoadKw, s.UtilityUsdPerH, s.StartsPerH}))
	}
	return plan
}
