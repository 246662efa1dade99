package sdk

import (
	"context"
	"time"
)

// SignalModel describes the ISO's regulation signal, one value a step.
type SignalModel interface {
	// Chain returns the Markov chain that policies are planned on.
	Chain(ctx context.Context) (Chain, error)
	// Sample returns independent paths of y, each starting in the long-run
	// distribution. The same request gives the same paths.
	Sample(ctx context.Context, request SampleRequest) ([][]float64, error)
	// States returns the chain's state at each point of each path. A state may
	// depend on that point and earlier ones alone.
	States(ctx context.Context, paths [][]float64) ([][]int, error)
}

// SampleRequest asks for Paths paths of Steps values each.
type SampleRequest struct {
	Seed         uint64
	Paths, Steps int
}

// Segment is a stretch of recorded signal with no gap: y in [-1, 1], one value a step.
type Segment struct {
	Start  time.Time
	Values []float64
}
