package control

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/regbid/regbid/sdk/internal/lanes"
)

const (
	// memory is the number of earlier rounds that an extrapolation draws on.
	memory = 6
	// maxRounds bounds the work on a problem that will not settle.
	maxRounds = 600
)

// accelerator finds the fixed point of an affine map by Anderson's method:
// the next guess is the mix of recent images whose residuals cancel best.
type accelerator struct {
	size              int
	images, residuals []float64 // memory tables each, used in turn
	products          [memory][memory]float64
}

func newAccelerator(l *layout) *accelerator {
	return &accelerator{size: l.size(), images: l.borrow(memory * l.size()), residuals: l.borrow(memory * l.size())}
}

// solve improves x until settled accepts a round's residual, and reports whether it did.
func (a *accelerator) solve(ctx context.Context, x []float64, round func(x []float64), settled func(residual []float64) bool) (bool, error) {
	for done := range maxRounds {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		slot, known := done%memory, min(done+1, memory)
		image, residual := a.images[slot*a.size:][:a.size], a.residuals[slot*a.size:][:a.size]
		copy(image, x)
		round(image)
		floats.AddScaledTo(residual, image, -1, x)
		if settled(residual) {
			copy(x, image)
			return true, nil
		}
		for other := range known {
			product := floats.Dot(residual, a.residuals[other*a.size:][:a.size])
			a.products[slot][other], a.products[other][slot] = product, product
		}
		weights := a.weights(known, slot)
		for at := 0; at < a.size; at += lanes.Width {
			lanes.Combine(blockAt(x, at), a.images[at:], a.size, weights)
		}
	}
	return false, nil
}

// weights minimises |Σ w·residual| subject to Σ w = 1. If rounding forbids, it keeps the newest image.
func (a *accelerator) weights(known, newest int) []float64 {
	// Residuals differ by orders of magnitude, so the system is scaled to a unit diagonal.
	scales := make([]float64, known)
	for i := range scales {
		scales[i] = 1 / math.Sqrt(a.products[i][i])
	}
	system := mat.NewSymDense(known, nil)
	for i := range known {
		for j := range i {
			system.SetSym(i, j, a.products[i][j]*scales[i]*scales[j])
		}
		system.SetSym(i, i, 1+1e-10)
	}
	weights := make([]float64, known)
	var factors mat.Cholesky
	if factors.Factorize(system) && factors.SolveVecTo(mat.NewVecDense(known, weights), mat.NewVecDense(known, scales)) == nil {
		floats.Mul(weights, scales)
		if total := floats.Sum(weights); total > 0 && !math.IsInf(total, 0) {
			return normalised(weights)
		}
	}
	clear(weights)
	weights[newest] = 1
	return weights
}
