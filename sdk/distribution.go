package sdk

import (
	"context"
	"fmt"
	"math"
	"sort"
)

// Distribution is the law of φ, what an idle appliance's occupant would pay
// for its energy, in $/MWh. The appliance starts if φ is at least the price u.
type Distribution interface {
	// MaxUSDPerMWh returns U_M > 0, the price at which nothing starts.
	MaxUSDPerMWh() float64
	// Evaluate returns share(u) = P(φ ≥ u) and value(u) = E[φ; φ ≥ u] for each
	// price in [0, U_M]. The share falls from one at 0 to zero at U_M.
	Evaluate(ctx context.Context, pricesUSDPerMWh []float64) (shares, valuesUSDPerMWh []float64, err error)
}

// curveCells keeps interpolation error near 1e-8 for smooth distributions,
// and puts the usual price grids on knots.
const curveCells = 6000

// Curve is a [Distribution] tabulated at evenly spaced prices from 0 to
// MaxUSDPerMWh. Between two of them the density is constant.
type Curve struct {
	MaxUSDPerMWh    float64
	Shares          []float64
	ValuesUSDPerMWh []float64
}

// Tabulate asks a distribution for its curve, and validates the answer.
func Tabulate(ctx context.Context, distribution Distribution) (Curve, error) {
	curve := Curve{MaxUSDPerMWh: distribution.MaxUSDPerMWh()}
	if err := curve.validateMax(); err != nil {
		return Curve{}, err
	}
	prices := make([]float64, curveCells+1)
	for i := range prices {
		prices[i] = curve.MaxUSDPerMWh * (float64(i) / curveCells)
	}
	var err error
	if curve.Shares, curve.ValuesUSDPerMWh, err = distribution.Evaluate(ctx, prices); err != nil {
		return Curve{}, err
	}
	if len(curve.Shares) != len(prices) {
		return Curve{}, fmt.Errorf("it gave %d shares for %d prices; give one for each", len(curve.Shares), len(prices))
	}
	return curve, curve.Validate()
}

func (c Curve) validateMax() error {
	if !(c.MaxUSDPerMWh > 0) || !isFinite(c.MaxUSDPerMWh) {
		return fmt.Errorf("the highest price is %v, but must be a finite number above zero", c.MaxUSDPerMWh)
	}
	return nil
}

// Validate reports the first way in which the curve breaks the contract of a [Distribution].
func (c Curve) Validate() error {
	const slack = 1e-9
	if err := c.validateMax(); err != nil {
		return err
	}
	cells := len(c.Shares) - 1
	if cells < 1 || len(c.ValuesUSDPerMWh) != len(c.Shares) {
		return fmt.Errorf("it gave %d shares and %d values; give one of each for each price", len(c.Shares), len(c.ValuesUSDPerMWh))
	}
	width := c.MaxUSDPerMWh / float64(cells)
	for i, share := range c.Shares {
		price := float64(i) * width
		if !(share >= -slack && share <= 1+slack) {
			return fmt.Errorf("the share at %.6g $/MWh is %v, but must lie in [0, 1]", price, share)
		}
		if i > 0 && share > c.Shares[i-1]+slack {
			return fmt.Errorf("the share rises to %.6g at %.6g $/MWh; it must fall as the price rises", share, price)
		}
	}
	if c.Shares[0] < 1-slack || c.Shares[cells] > slack {
		return fmt.Errorf("the share runs from %.6g to %.6g; it must be 1 at price 0, and 0 at the highest price",
			c.Shares[0], c.Shares[cells])
	}
	// Those who drop out within a cell have values between its ends, which brackets value(u).
	low, high, tolerance := 0.0, 0.0, 1e-6*c.MaxUSDPerMWh
	for i := cells; i >= 0; i-- {
		price := float64(i) * width
		if i < cells {
			dropped := c.Shares[i] - c.Shares[i+1]
			low, high = low+dropped*price, high+dropped*(price+width)
		}
		if value := c.ValuesUSDPerMWh[i]; !(value >= low-tolerance && value <= high+tolerance) {
			return fmt.Errorf("the value at %.6g $/MWh is %.6g, but the shares imply %.6g; return E[φ; φ ≥ u], "+
				"the mean value of those who start times their share", price, value, (low+high)/2)
		}
	}
	return nil
}

// At returns share(u) and value(u), with the price held to [0, U_M].
func (c *Curve) At(priceUSDPerMWh float64) (share, valueUSDPerMWh float64) {
	cells := len(c.Shares) - 1
	x := priceUSDPerMWh * (float64(cells) / c.MaxUSDPerMWh)
	if !(x > 0) {
		return 1, c.ValuesUSDPerMWh[0]
	}
	if x >= float64(cells) {
		return 0, 0
	}
	i := int(x)
	knot := float64(i)
	// With a constant density the share is linear in u, and the value in u².
	share = c.Shares[i] + (x-knot)*(c.Shares[i+1]-c.Shares[i])
	weight := (x - knot) * (x + knot) / (2*knot + 1)
	return share, c.ValuesUSDPerMWh[i] + weight*(c.ValuesUSDPerMWh[i+1]-c.ValuesUSDPerMWh[i])
}

// PriceUSDPerMWh returns the lowest price at which at most the given share starts.
func (c *Curve) PriceUSDPerMWh(share float64) float64 {
	cells := len(c.Shares) - 1
	i := sort.Search(cells, func(i int) bool { return c.Shares[i] <= share })
	if i == 0 || share >= 1 {
		return 0
	}
	if c.Shares[i] > share {
		return c.MaxUSDPerMWh
	}
	back := (share - c.Shares[i]) / (c.Shares[i-1] - c.Shares[i])
	return math.Min(c.MaxUSDPerMWh, (float64(i)-back)*c.MaxUSDPerMWh/float64(cells))
}
