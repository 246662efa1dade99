package paper

import (
	"context"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

// curveReachKW takes Figure 3's curves from one bound of the price to the other.
const curveReachKW = 12

func (l *evaluator) policyShape(ctx context.Context) (Section, error) {
	e := baseCase()
	base, err := l.evaluate(ctx, e)
	if err != nil {
		return Section{}, err
	}
	s := Section{Name: "Figure 3", Title: "the base case's price against the tracking error, while the signal rises", Notes: []string{
		"The figure has no printed numbers. The paper's column holds its two claims: that the price never falls as the error " +
			"rises, and that at zero error it is near the steady price of equation (8). Prices move in steps of 0.1 U_M.",
		"The paper also finds that a higher y moves the curve to the right, as the least error priced at U_M/2 shows.",
	}}
	problem := base.outcome.Problem
	policy := problem.Policy(base.outcome.Solution.PricesUSDPerMWh)
	for state, y := range problem.Signal.Values {
		if y != math.Round(y) || problem.Signal.Directions[state] < 0 {
			continue
		}
		name, targetKW := fmt.Sprint("y = ", y), e.EnergyKW+e.ReserveKW*y
		curve := Curve{Signal: y}
		for errorKW := -curveReachKW; errorKW <= curveReachKW; errorKW++ {
			curve.ErrorsKW = append(curve.ErrorsKW, float64(errorKW))
			curve.Prices = append(curve.Prices, policy.PriceUSDPerMWh(targetKW+float64(errorKW), state)/problem.Utility.MaxUSDPerMWh)
		}
		falls, midpointKW := shapeOf(policy, state, problem.Utility.MaxUSDPerMWh)
		s.add(name, quantity{"places where the price falls", "", 0}, 0, float64(falls))
		s.add(name, quantity{"price at zero error", "U_M", 3}, 1-targetKW/problem.Class.CapacityKW(), curve.Prices[curveReachKW])
		s.add(name, quantity{"least error priced at U_M/2 or more", "kW", 0}, math.NaN(), midpointKW-targetKW)
		s.Curves = append(s.Curves, curve)
	}
	return s, nil
}

// shapeOf counts the loads at which a signal state's price falls, and finds the lowest that has half the highest price.
func shapeOf(policy sdk.Policy, state int, maxUSDPerMWh float64) (falls int, midpointKW float64) {
	previous := 0.0
	midpointKW = math.Inf(1)
	for row := range len(policy.PricesUSDPerMWh) / policy.SignalStates {
		price := policy.PricesUSDPerMWh[row*policy.SignalStates+state]
		if price < previous {
			falls++
		}
		if previous = price; price >= maxUSDPerMWh/2 {
			midpointKW = min(midpointKW, policy.FirstKW+float64(row)*policy.StepKW)
		}
	}
	return falls, midpointKW
}

func (l *evaluator) meanPrices(ctx context.Context) (Section, error) {
	s := Section{Name: "Table III", Title: "the mean price holds the mean load near A", Notes: []string{
		"A1 to A5 have (A, λ_M, μ) = (40, 150, 1), (40, 150, 2), (50, 90, 1), (50, 100, 1) and (50, 150, 1.5).",
		"A1's printed figures disagree with each other: a mean price of 0.742 U_M gives 38.7 starts a minute, not 40.4.",
	}}
	for i, printed := range []struct {
		energyKW              float64
		class                 class
		price, starts, loadKW float64
	}{
		{40, class{150, 1, 1}, 0.742, 40.4, 40.4},
		{40, class{150, 1, 2}, 0.446, 83, 41.5},
		{50, class{90, 1, 1}, 0.442, 50.2, 50.2},
		{50, class{100, 1, 1}, 0.497, 50.3, 50.3},
		{50, class{150, 1, 1.5}, 0.483, 77.6, 51.7},
	} {
		e := baseCase()
		e.EnergyKW, e.classes = printed.energyKW, []class{printed.class}
		got, err := l.evaluate(ctx, e)
		if err != nil {
			return Section{}, err
		}
		name, price := fmt.Sprint("A", i+1), got.MeanPriceUSDPerMWh/(e.maxCentsPerKWh*usdPerMWh)
		s.add(name, quantity{"mean price", "U_M", 3}, printed.price, price)
		s.add(name, quantity{"mean starts", "1/min", 1}, printed.starts, printed.class.startsPerMin*(1-price))
		s.add(name, quantity{"mean load", "kW", 1}, printed.loadKW, got.MeanLoadKW)
	}
	return s, nil
}

func (l *evaluator) utilityLoss(ctx context.Context) (Section, error) {
	s := Section{Name: "Table IV", Title: "utility loss follows the variance of the price", Notes: []string{
		"The copy of the paper that was used lacks this table's column of R. Its seven rows are taken to be R = 5 to 35 kW.",
		"Proposition 2 gives the loss as λ_M·σ²/(2·U_M). The direct figure is the utility at the constant price " +
			"with the same mean load, less the policy's.",
	}}
	for i, printed := range []struct{ variance, proposed, direct float64 }{
		{107.57, 161.35, 161.34}, {108, 161.99, 161.99}, {110.35, 165.53, 165.52}, {114.47, 171.7, 171.67},
		{119, 178.5, 178.49}, {125.48, 188.22, 188.21}, {133.74, 200.61, 200.88},
	} {
		e := baseCase()
		e.ReserveKW = 5 * float64(i+1)
		got, err := l.evaluate(ctx, e)
		if err != nil {
			return Section{}, err
		}
		name, variance := fmt.Sprint("R = ", e.ReserveKW), got.PriceVariance/(usdPerMWh*usdPerMWh)
		s.add(name, quantity{"price variance", "(¢/kWh)²", 2}, printed.variance, variance)
		s.add(name, quantity{"loss by Proposition 2", "¢", 2}, printed.proposed, e.classes[0].startsPerMin*variance/(2*e.maxCentsPerKWh))
		s.add(name, quantity{"loss, direct", "¢", 2}, printed.direct, got.UtilityLossUSD*centsPerDollar)
	}
	return s, nil
}
