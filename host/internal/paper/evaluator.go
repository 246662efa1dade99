package paper

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/regbid/regbid/host/internal/assess"
	"github.com/regbid/regbid/host/internal/bidding"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/sdk/control"
)

const (
	centsPerDollar = 100
	// usdPerMWh is one ¢/kWh.
	usdPerMWh = 10
	// mixHours of simulation give a mix of classes a standard error under 1 % of its tracking error.
	mixHours = 1000
)

// experiment is one of the paper's cases, in the paper's units.
type experiment struct {
	assess.Bid
	classes        []class
	distribution   string
	maxCentsPerKWh float64 // U_M
	penaltyCents   float64 // κ
	priceSteps     int     // m, or 0 for the api solver
	simulatedHours int
}

// class is λ_M, r and μ.
type class struct{ startsPerMin, powerKW, stopsPerMin float64 }

func baseCase() experiment {
	return experiment{
		Bid: assess.Bid{EnergyKW: 50, ReserveKW: 30}, classes: []class{{150, 1, 1}},
		distribution: "uniform", maxCentsPerKWh: 50, penaltyCents: 100, priceSteps: 10, simulatedHours: 25,
	}
}

// scenario returns the file that a user would write for the case.
func (e experiment) scenario() string {
	var text strings.Builder
	fmt.Fprintf(&text, "[market]\nrules = 'paper'\nstep_seconds = 4\n[signal]\nplugin = 'tdmc'\n[bids]\npenalty = %g\n", e.penaltyCents/centsPerDollar)
	fmt.Fprintf(&text, "[utility]\nplugin = '%s'\nmax_usd_per_mwh = %g\n", e.distribution, e.maxCentsPerKWh*usdPerMWh)
	for _, c := range e.classes {
		fmt.Fprintf(&text, "[[appliance]]\nplugin = 'duty-cycle'\nmax_starts_per_min = %g\npower_kw = %g\nmean_run_min = %g\n",
			c.startsPerMin, c.powerKW, 1/c.stopsPerMin)
	}
	if e.priceSteps == 0 {
		text.WriteString("[solver]\nplugin = 'api'\n")
	} else {
		fmt.Fprintf(&text, "[solver]\nplugin = 'lp'\nprice_steps = %d\n", e.priceSteps)
	}
	fmt.Fprintf(&text, "[simulation]\nhours = %d\n", e.simulatedHours)
	return text.String()
}

// evaluator evaluates cases. It is safe for concurrent use.
type evaluator struct {
	services bidding.Services
	times    bool
	// known has a func() (*evaluation, error) for each case, since several tables share the base case.
	known sync.Map
}

// evaluation is a case's figures, as `regbid evaluate` gives them, with its policy.
type evaluation struct {
	assess.Rung
	assessor  *assess.Assessor
	outcome   control.Outcome
	solveTime time.Duration
}

func (l *evaluator) evaluate(ctx context.Context, e experiment) (*evaluation, error) {
	once, _ := l.known.LoadOrStore(fmt.Sprint(e), sync.OnceValues(func() (*evaluation, error) { return l.compute(ctx, e) }))
	return once.(func() (*evaluation, error))()
}

func (l *evaluator) compute(ctx context.Context, e experiment) (*evaluation, error) {
	sc, err := scenario.Parse("the paper's case", "", e.scenario())
	if err != nil {
		return nil, err
	}
	study, err := bidding.Open(ctx, l.services, sc)
	if err != nil {
		return nil, err
	}
	result := &evaluation{assessor: study.Assessor(market.RulesAt(sc.Market, time.Time{}))}
	start := time.Now()
	if result.outcome, err = result.assessor.Solve(ctx, e.Bid, sc.Bids.Penalty); err != nil {
		return nil, err
	}
	result.solveTime = time.Since(start)
	if solution := result.outcome.Solution; !solution.Converged {
		return nil, fmt.Errorf("the solver has not converged for the paper's case %+v: %s", e, solution.Status)
	}
	ladders, err := result.assessor.Ladders(ctx, []assess.Bid{e.Bid}, nil)
	if err != nil {
		return nil, err
	}
	result.Rung = ladders[0].Rungs[0]
	return result, nil
}
