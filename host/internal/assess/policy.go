package assess

import (
	"context"
	"fmt"
	"sync"

	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/control"
)

// Problem returns a bid's control problem, with the window that is tried first.
func (a *Assessor) Problem(ctx context.Context, bid Bid, penalty float64) (sdk.Problem, error) {
	if err := a.prepare(ctx); err != nil {
		return sdk.Problem{}, err
	}
	class, curve, err := a.Building.Plan(ctx, a.MeanKW(bid))
	if err != nil {
		return sdk.Problem{}, err
	}
	problem := sdk.Problem{
		EnergyKW: bid.EnergyKW, ReserveKW: bid.ReserveKW, Penalty: penalty, StepSeconds: a.StepSeconds,
		Class: class, Utility: curve, Signal: a.chain,
	}
	if bid.Lean != 0 {
		// The larger side is the problem's reserve, and the other side's values shrink to match.
		problem.ReserveKW, problem.Signal.Values = max(bid.Sides()), bid.Lean.Asked(a.chain.Values)
		for i, y := range problem.Signal.Values {
			problem.Signal.Values[i] = min(max(y*bid.ReserveKW/problem.ReserveKW, -1), 1)
		}
	}
	if a.Terms.Metered {
		// Without a charge for energy a gentle controller would drift upward for free.
		problem.ShadowUSDPerMWh = curve.PriceUSDPerMWh(a.MeanKW(bid) / class.CapacityKW())
	}
	if penalty == 0 {
		problem.Penalty = control.EvenPenalty(problem)
	}
	problem.Window = control.ChooseWindow(problem)
	return problem, nil
}

func (a *Assessor) checkSize(ctx context.Context, bid Bid) error {
	sale, err := a.saleOf(ctx, bid, 0)
	if err != nil || sale.PricedReserveKW == 0 {
		return err
	}
	problem, err := a.Problem(ctx, PricedBid(sale.Terms), a.Penalty)
	if err != nil {
		return err
	}
	return bid.explain(problem.Validate())
}

func (b Bid) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the bid of %.10g kW of energy and %.10g kW of reserve: %w", b.EnergyKW, b.ReserveKW, err)
}

type solved struct {
	bid Bid
	control.Outcome
}

// Solve finds a policy, and its figures in the planning model. It is not cached.
func (a *Assessor) Solve(ctx context.Context, bid Bid, penalty float64) (control.Outcome, error) {
	if recent := a.recent.Load(); recent != nil && recent.Problem.Penalty == penalty && recent.bid == bid {
		return recent.Outcome, nil
	}
	problem, err := a.Problem(ctx, bid, penalty)
	if err != nil {
		return control.Outcome{}, err
	}
	if a.isRough {
		outcome, err := a.solveRoughly(ctx, problem)
		return outcome, bid.explain(err)
	}
	outcome, err := control.Optimise(ctx, blamedSolver{a}, problem)
	if err == nil {
		a.recent.Store(&solved{bid, outcome})
	}
	return outcome, bid.explain(err)
}

// blamedSolver tells the solver's faults from the problem's.
type blamedSolver struct{ *Assessor }

func (b blamedSolver) Solve(ctx context.Context, problem sdk.Problem) (sdk.Solution, error) {
	solution, err := b.solver.Solve(ctx, problem)
	if err == nil {
		err = solution.Validate(problem)
	}
	return solution, b.Solver.Blame(err)
}

// Policy returns the very policy that was assessed for a bid and penalty. Policies are
// large, so one is stored only when it is asked for.
// The same bid and penalty give the same pointer.
func (a *Assessor) Policy(ctx context.Context, bid Bid, penalty float64) (*sdk.Policy, error) {
	once, _ := a.policies.LoadOrStore([2]any{bid, penalty}, sync.OnceValues(func() (*sdk.Policy, error) {
		policy, err := a.storedPolicy(ctx, bid, penalty)
		return &policy, err
	}))
	return once.(func() (*sdk.Policy, error))()
}

func (a *Assessor) storedPolicy(ctx context.Context, bid Bid, penalty float64) (sdk.Policy, error) {
	key := cache.Key(a.policyKey, bid, penalty)
	stored, err := a.db.Assessment(ctx, key)
	if err != nil {
		return sdk.Policy{}, err
	}
	if policy, ok := decodePolicy(stored); ok {
		return policy, nil
	}
	outcome, err := a.Solve(ctx, bid, penalty)
	if err != nil {
		return sdk.Policy{}, err
	}
	policy := outcome.Problem.Policy(outcome.Solution.PricesUSDPerMWh)
	return policy, a.db.SaveAssessment(ctx, "policy", key, encodePolicy(policy))
}
