package main

import (
	"os"
	"syscall"
)

// peakMemoryMB includes what the child shared with this process before it started the program.
func peakMemoryMB(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
