// Package paper recomputes the figures of Bilgin, Caramanis, Paschalidis and
// Cassandras (2016), by the same steps that evaluate a user's bid.
package paper

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/host/internal/bidding"
)

// Result is the paper's tables beside their recomputation.
type Result struct {
	Source      string    `json:"source"`
	Sections    []Section `json:"sections"`
	Assumptions []string  `json:"assumptions"`
}

// Section is one table or figure of the paper.
type Section struct {
	// Name is "Table I" to "Table VII", "Figure 3" or "Base case".
	Name  string `json:"name"`
	Title string `json:"title"`
	Rows  []Row  `json:"rows"`
	// Curves are Figure 3's alone.
	Curves []Curve  `json:"curves,omitempty"`
	Notes  []string `json:"notes,omitempty"`
}

// Row is one figure, in the paper's unit.
type Row struct {
	Case     string `json:"case"`
	Quantity string `json:"quantity"`
	Unit     string `json:"unit"`
	// Paper and Difference are not known where the paper gives no figure.
	Paper    bidding.Figure `json:"paper"`
	Computed float64        `json:"computed"`
	// Difference is Computed − Paper.
	Difference bidding.Figure `json:"difference"`
	// StandardError is zero unless the figure was simulated.
	StandardError float64 `json:"standard_error"`
	// Decimals is how many are worth showing.
	Decimals int `json:"decimals"`
}

// Curve is the policy at one value of a rising signal.
type Curve struct {
	Signal float64 `json:"signal"`
	// ErrorsKW are the load less the target, and Prices the price at each as a part of U_M.
	ErrorsKW []float64 `json:"errors_kw"`
	Prices   []float64 `json:"prices"`
}

type quantity struct {
	name, unit string
	decimals   int
}

func (s *Section) add(name string, q quantity, printed, computed float64) *Row {
	s.Rows = append(s.Rows, Row{
		Case: name, Quantity: q.name, Unit: q.unit, Decimals: q.decimals,
		Paper: bidding.Figure(printed), Computed: computed, Difference: bidding.Figure(computed - printed),
	})
	return &s.Rows[len(s.Rows)-1]
}

const source = `Bilgin, Caramanis, Paschalidis and Cassandras, "Provision of Regulation Service by Smart Buildings", ` +
	"IEEE Transactions on Smart Grid, 2016, doi:10.1109/TSG.2015.2501428"

var assumptions = []string{
	"The paper fitted its signal model to PJM's signal of 2011, which is not available. " +
		"Every figure here uses the closed form of tdmc with its defaults in its place.",
	"Base case: A = 50 kW, R = 30 kW, appliances of 1 kW that run for a mean of 1 min and start at up to 150 a minute, " +
		"uniform values up to U_M = 50 ¢/kWh, κ = 100 ¢/(kW²·h), steps of 4 s, and the lp solver with m = 10 price steps.",
	"The count of running appliances is free to leave A ± R, to which the paper confines it.",
	"A figure with no standard error is an exact long-run mean of the model. Simulations use the seed 1.",
}

// Reproduce recomputes every section. With times, it adds how long Table VII's
// solves take, and runs one thing at a time so that they are fair.
func Reproduce(ctx context.Context, services bidding.Services, times bool) (*Result, error) {
	l := &evaluator{services: services, times: times}
	l.services.Progress = nil
	builders := []func(context.Context) (Section, error){
		l.signalShares, l.signalMoments, l.policyShape, l.meanPrices, l.utilityLoss,
		l.baseTracking, l.classes, l.distributions, l.solvers,
	}
	result := &Result{Source: source, Sections: make([]Section, len(builders)), Assumptions: slices.Clone(assumptions)}
	workers, ctx := errgroup.WithContext(ctx)
	if workers.SetLimit(runtime.GOMAXPROCS(0)); times {
		workers.SetLimit(1)
	}
	var done atomic.Int64
	// The last takes longest, so it starts first.
	for i, build := range slices.Backward(builders) {
		workers.Go(func() (err error) {
			if result.Sections[i], err = build(ctx); err == nil && services.Progress != nil {
				services.Progress("Recomputing the tables", int(done.Add(1)), len(builders))
			}
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return result, nil
}
