//go:build !linux

package main

import (
	"math"
	"os"
)

func peakMemoryMB(*os.ProcessState) float64 { return math.NaN() }
