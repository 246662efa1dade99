package mps

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/regbid/regbid/sdk/control"
)

// Write streams the program. MPS has no portable way to ask for a maximum, so
// the file minimises −J. Its comments give optimumUSD as the figure to expect.
func (p *Program) Write(ctx context.Context, w io.Writer, optimumUSD float64) error {
	process, err := control.NewProcess(p.problem)
	if err != nil {
		return err
	}
	defer process.Close()
	f := &file{Program: p, out: bufio.NewWriterSize(w, 1<<16)}
	f.header(optimumUSD)
	f.out.WriteString("NAME regbid FREE\nROWS\n N minus_J\n")
	f.eachConstraint(func(row, state, price int) {
		f.line = append(f.appendConstraint(append(f.line[:0], " L "...), row, state, price), '\n')
		f.out.Write(f.line)
	})
	f.out.WriteString("COLUMNS\n J minus_J -1\n")
	f.eachConstraint(func(row, state, price int) { f.entry("J", row, state, price, 1) })
	for row := range p.problem.Window.Rows {
		for state := range p.signalStates {
			f.column(row, state)
		}
		// A failed write stays failed, so one check for many entries is enough.
		if err := f.out.Flush(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	f.out.WriteString("RHS\n")
	f.eachConstraint(func(row, state, price int) { f.entry("g", row, state, price, process.Cost(row, state, p.price(price))) })
	f.bounds()
	f.out.WriteString("ENDATA\n")
	return f.out.Flush()
}

type file struct {
	*Program
	out  *bufio.Writer
	line []byte
}

func (f *file) header(optimumUSD float64) {
	problem := f.problem
	fmt.Fprintf(f.out, `* The control problem of a bid, written by regbid in free MPS format.
* Energy %.10g kW, reserve %.10g kW, penalty %.10g $/(kW^2 h), shadow price %.10g $/MWh.
* Minimise -J subject to J + h(x) - sum P(x,u,x') h(x') <= g(x,u), in $/h.
* Expected optimum: %.10g
* Column hN_S is h with N appliances running and the signal in state S.
* Row cN_S_K is that state's constraint at the price of K * %.10g $/MWh.
`, problem.EnergyKW, problem.ReserveKW, problem.Penalty, problem.ShadowUSDPerMWh, optimumUSD, f.price(1))
}

func (f *file) eachConstraint(visit func(row, state, price int)) {
	for row := range f.problem.Window.Rows {
		for state := range f.signalStates {
			for price := range f.priceSteps + 1 {
				visit(row, state, price)
			}
		}
	}
}

// column writes h of one state: 1 in its own constraints, less the chance of reaching it in each.
func (f *file) column(row, state int) {
	name := f.variable(row, state)
	staying := make([]float64, f.priceSteps+1)
	for _, load := range f.loadInto[row] {
		for _, signal := range f.signalInto[state] {
			if chance := load.chance * signal.chance; int(load.row) == row && signal.state == state {
				staying[load.price] = chance
			} else {
				f.entry(name, int(load.row), signal.state, int(load.price), -chance)
			}
		}
	}
	for price, chance := range staying {
		f.entry(name, row, state, price, 1-chance)
	}
}

// bounds frees every variable but one h, since adding a constant to all of them changes nothing.
func (f *file) bounds() {
	f.out.WriteString("BOUNDS\n FR bounds J\n")
	rows := f.problem.Window.Rows
	for row := range rows {
		for state := range f.signalStates {
			if row == rows/2 && state == f.signalStates/2 {
				fmt.Fprintf(f.out, " FX bounds %s 0\n", f.variable(row, state))
			} else {
				fmt.Fprintf(f.out, " FR bounds %s\n", f.variable(row, state))
			}
		}
	}
}

func (f *file) entry(column string, row, state, price int, value float64) {
	line := append(append(append(f.line[:0], ' '), column...), ' ')
	line = append(f.appendConstraint(line, row, state, price), ' ')
	f.line = append(strconv.AppendFloat(line, value, 'g', -1, 64), '\n')
	f.out.Write(f.line)
}

func (f *file) variable(row, state int) string {
	return fmt.Sprintf("h%d_%d", int64(f.problem.Window.Count(row)), state)
}

func (f *file) appendConstraint(line []byte, row, state, price int) []byte {
	line = strconv.AppendInt(append(line, 'c'), int64(f.problem.Window.Count(row)), 10)
	line = strconv.AppendInt(append(line, '_'), int64(state), 10)
	return strconv.AppendInt(append(line, '_'), int64(price), 10)
}
