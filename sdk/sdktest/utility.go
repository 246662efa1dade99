package sdktest

import (
	"fmt"
	"math"
	"slices"

	"github.com/regbid/regbid/sdk"
)

func (s *suite) utility() {
	var (
		twins [2]sdk.Distribution
		curve sdk.Curve
	)
	isSound := s.check(madeCheck, func() (err error) {
		twins, err = build(s, s.component.NewUtility, sdk.Config{})
		return err
	}) && s.check("shares fall with price from one to zero, and values match them", func() (err error) {
		curve, err = sdk.Tabulate(s.ctx, twins[0])
		return err
	}) && s.check("an answer depends on its price alone", func() error {
		return s.evaluatesOutOfOrder(twins[1], curve)
	})
	if isSound {
		checkConcurrent(s, func(i int) ([2][]float64, error) {
			prices := make([]float64, 2000)
			for j := range prices {
				prices[j] = curve.MaxUSDPerMWh * float64(j) / float64(len(prices)+100*i)
			}
			shares, values, err := twins[0].Evaluate(s.ctx, prices)
			return [2][]float64{shares, values}, err
		})
	}
}

func (s *suite) evaluatesOutOfOrder(distribution sdk.Distribution, curve sdk.Curve) error {
	cells := len(curve.Shares) - 1
	knots := []int{cells / 2, cells, cells / 10, 0, cells / 2, 3 * cells / 4}
	var prices []float64
	for _, knot := range knots {
		prices = append(prices, curve.MaxUSDPerMWh*(float64(knot)/float64(cells)))
	}
	lent := slices.Clone(prices)
	shares, values, err := distribution.Evaluate(s.ctx, lent)
	if err := unless(slices.Equal(lent, prices), err, "it changed the prices that it was given; work on a copy"); err != nil {
		return err
	}
	if len(shares) != len(prices) || len(values) != len(prices) {
		return fmt.Errorf("it gave %d shares and %d values for %d prices; give one of each for each", len(shares), len(values), len(prices))
	}
	for i, knot := range knots {
		if !(math.Abs(shares[i]-curve.Shares[knot])+math.Abs(values[i]-curve.ValuesUSDPerMWh[knot])/curve.MaxUSDPerMWh <= 1e-9) {
			return fmt.Errorf("at %.6g $/MWh it gave the share %.9g and value %.9g, and in another call %.9g and %.9g; "+
				"do not draw at random, or expect prices to be sorted", prices[i], curve.Shares[knot], curve.ValuesUSDPerMWh[knot], shares[i], values[i])
		}
	}
	return nil
}
