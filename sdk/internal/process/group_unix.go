//go:build unix

package process

import (
	"io"
	"os/exec"
	"syscall"
)

// guardScript waits for its input to close, as it does however the host ends,
// and then kills its own process group. Unlike a watch kept by the plugin, this
// also ends one that is frozen or still starting, and its children.
const guardScript = `trap '' HUP INT TERM; read -r line; rm -rf -- "$1"; kill -s KILL 0`

const guardName = "regbid-guard"

// startInGroup starts the command in a process group that a guard leads.
// While the guard lives, the group's number is not reused.
func startInGroup(cmd *exec.Cmd, scratchDir string) (_ running, err error) {
	guard := exec.Command("/bin/sh", "-c", guardScript, guardName, scratchDir)
	guard.Env = []string{"PATH=/usr/bin:/bin"}
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	var lifeline io.Closer
	if lifeline, err = guard.StdinPipe(); err == nil {
		err = guard.Start()
	}
	if err != nil {
		// With no shell, as in a bare container, the plugin's own watch has to do.
		return started(cmd, func() {}), cmd.Start()
	}
	kill := func() {
		_ = syscall.Kill(-guard.Process.Pid, syscall.SIGKILL)
		_ = lifeline.Close()
		_ = guard.Wait()
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: guard.Process.Pid}
	if err := cmd.Start(); err != nil {
		kill()
		return running{}, err
	}
	return started(cmd, kill), nil
}
