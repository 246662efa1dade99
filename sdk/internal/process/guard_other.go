//go:build !linux

package process

import "os/exec"

func startGuarded(cmd *exec.Cmd, scratchDir string) (running, error) {
	return startInGroup(cmd, scratchDir)
}
