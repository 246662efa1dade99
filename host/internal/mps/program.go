// Package mps writes a control problem's linear program in free MPS format:
//
//	maximise J subject to J + h(x) − Σ P(x, u, x')·h(x') ≤ g(x, u)
//
// for each state x and each price u of a grid.
package mps

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

const (
	// MaxRows bounds a window, since listing the load's moves takes its square in time.
	MaxRows = 5000
	// negligible is a chance of a move in load that would spoil a solver's scaling, and so its answer.
	negligible = 1e-7
)

// Program holds P as its two factors, the load's step and the signal's, each
// listed by where it leads. Their product is only ever formed a column at a time.
type Program struct {
	// Entries is how many coefficients the constraints have.
	Entries int

	problem      sdk.Problem
	priceSteps   int
	loadInto     [][]loadMove
	signalInto   [][]signalMove
	signalMoves  int
	signalStates int
}

type loadMove struct {
	row, price int32
	chance     float64
}

type signalMove struct {
	state  int
	chance float64
}

// TooLargeError says that a program has more entries than were allowed.
type TooLargeError struct {
	// Entries is an estimate, as counting stops at the limit.
	Entries, Limit int
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("the program has some %.3g million entries or more, past the limit of %.10g million", float64(e.Entries)/1e6, float64(e.Limit)/1e6)
}

// New lists the moves of a problem over priceSteps + 1 prices.
func New(ctx context.Context, problem sdk.Problem, priceSteps, maxEntries int) (*Program, error) {
	rows := problem.Window.Rows
	if rows > MaxRows {
		return nil, fmt.Errorf("the problem has %d load levels, past the export's limit of %d; try a smaller reserve", rows, MaxRows)
	}
	process, err := control.NewProcess(problem)
	if err != nil {
		return nil, err
	}
	defer process.Close()
	p := &Program{problem: problem, priceSteps: priceSteps, loadInto: make([][]loadMove, rows), signalStates: len(problem.Signal.Values)}
	staying := p.listSignalMoves()
	for price := range priceSteps + 1 {
		for row := range rows {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			// Each constraint has J and its own h, which shares an entry with a move that stays put.
			p.Entries += 2 * p.signalStates
			for to, chance := range trimmed(process.NextRows(row, p.price(price))) {
				if chance == 0 {
					continue
				}
				p.loadInto[to] = append(p.loadInto[to], loadMove{int32(row), int32(price), chance})
				if p.Entries += p.signalMoves; to == row {
					p.Entries -= staying
				}
			}
			if p.Entries > maxEntries {
				return nil, &TooLargeError{p.estimate(process), maxEntries}
			}
		}
	}
	return p, nil
}

// estimate extrapolates the entries from a few rows and prices.
func (p *Program) estimate(process *control.Process) int {
	const samples = 5
	rows, moves := p.problem.Window.Rows, 0
	for i := range samples * samples {
		row, price := (2*(i/samples)+1)*rows/(2*samples), (2*(i%samples)+1)*(p.priceSteps+1)/(2*samples)
		for _, chance := range process.NextRows(row, p.price(price)) {
			if chance >= negligible {
				moves++
			}
		}
	}
	return max(p.Entries, rows*(p.priceSteps+1)*(moves*p.signalMoves/(samples*samples)+p.signalStates))
}

// listSignalMoves merges moves that a chain lists twice, and returns how many states can stay put.
func (p *Program) listSignalMoves() (staying int) {
	p.signalInto = make([][]signalMove, p.signalStates)
	for from, moves := range p.problem.Signal.Moves {
		chances, total := map[int]float64{}, 0.0
		for _, move := range moves {
			if move.Probability > 0 {
				chances[move.To] += move.Probability
				total += move.Probability
			}
		}
		for to, chance := range chances {
			p.signalInto[to] = append(p.signalInto[to], signalMove{from, chance / total})
		}
		if p.signalMoves += len(chances); chances[from] > 0 {
			staying++
		}
	}
	return staying
}

// trimmed gives each negligible chance to its neighbour on the side of the likeliest move.
func trimmed(chances []float64) []float64 {
	mode := floats.MaxIdx(chances)
	for i := 0; i < mode; i++ {
		if chances[i] < negligible {
			chances[i], chances[i+1] = 0, chances[i+1]+chances[i]
		}
	}
	for i := len(chances) - 1; i > mode; i-- {
		if chances[i] < negligible {
			chances[i], chances[i-1] = 0, chances[i-1]+chances[i]
		}
	}
	return chances
}

func (p *Program) price(step int) float64 {
	return p.problem.Utility.MaxUSDPerMWh * (float64(step) / float64(p.priceSteps))
}

// Variables returns the number of columns: J, and h for each state.
func (p *Program) Variables() int { return p.problem.States() + 1 }

// Constraints returns the number of rows besides the objective.
func (p *Program) Constraints() int { return p.problem.States() * (p.priceSteps + 1) }
