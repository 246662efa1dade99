package process

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// On Linux the guard is this same executable, run again as the plugin's parent.
// As a subreaper it inherits every orphan below it, so it can end even a child
// that has left the process group, as setsid and daemons do.
//
// Its arguments are the scratch folder, and the program's path and arguments.
// It reports two numbers: the error from starting the program, and its wait status.
const (
	lifelineFD = 3 + iota
	reportFD
)

func init() {
	if len(os.Args) > 3 && os.Args[0] == guardName {
		guard(os.Args[1], os.Args[2], os.Args[3:])
		syscall.Exit(0)
	}
}

func startGuarded(cmd *exec.Cmd, scratchDir string) (running, error) {
	if cmd.Err != nil {
		return running{}, cmd.Err
	}
	lifelineEnd, lifeline, err := os.Pipe()
	if err != nil {
		return running{}, err
	}
	defer lifelineEnd.Close()
	report, reportEnd, err := os.Pipe()
	if err != nil {
		lifeline.Close()
		return running{}, err
	}
	parent := &exec.Cmd{
		Path: "/proc/self/exe", Args: append([]string{guardName, scratchDir, cmd.Path}, cmd.Args...),
		Dir: cmd.Dir, Env: cmd.Env, Stdin: cmd.Stdin, Stdout: cmd.Stdout, Stderr: cmd.Stderr, WaitDelay: cmd.WaitDelay,
		ExtraFiles: []*os.File{lifelineEnd, reportEnd}, SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	err = parent.Start()
	reportEnd.Close()
	if err != nil {
		lifeline.Close()
		report.Close()
		return startInGroup(cmd, scratchDir) // There may be no /proc.
	}
	program := running{
		kill: func() {
			lifeline.Close()
			_ = parent.Process.Signal(syscall.SIGCONT) // In case the guard is frozen too.
		},
		wait: func() string {
			defer report.Close()
			_ = parent.Wait()
			var status syscall.WaitStatus
			switch err := binary.Read(report, binary.NativeEndian, &status); {
			case err != nil:
				return parent.ProcessState.String()
			case status.Signaled():
				return fmt.Sprint("signal: ", status.Signal())
			}
			return fmt.Sprint("exit status ", status.ExitStatus())
		},
	}
	var errno uint32
	if binary.Read(report, binary.NativeEndian, &errno) == nil && errno != 0 {
		program.kill()
		program.wait()
		return running{}, &fs.PathError{Op: "fork/exec", Path: cmd.Path, Err: syscall.Errno(errno)}
	}
	return program, nil
}

// guard runs the program until it exits or the lifeline closes, as it does however the host ends.
func guard(scratchDir, path string, args []string) {
	syscall.CloseOnExec(lifelineFD)
	syscall.CloseOnExec(reportFD)
	lifeline, report := os.NewFile(lifelineFD, "lifeline"), os.NewFile(reportFD, "report")
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // Without it, the group is still ended.
	// Signals are caught and not ignored, since the program would inherit that.
	wake := make(chan os.Signal, 1)
	signal.Notify(wake, syscall.SIGCHLD, syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM)

	program, err := syscall.ForkExec(path, args, &syscall.ProcAttr{
		Env: os.Environ(), Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL},
	})
	errno, _ := err.(syscall.Errno)
	if _ = binary.Write(report, binary.NativeEndian, uint32(errno)); err != nil {
		return
	}
	dismissed := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, lifeline)
		close(dismissed)
	}()

	hasExited := false
	reap := func() (childrenLeft bool) {
		for {
			var status syscall.WaitStatus
			child, err := syscall.Wait4(-1, &status, syscall.WNOHANG, nil)
			if child <= 0 {
				return err != syscall.ECHILD
			}
			if child == program {
				hasExited = true
				_ = binary.Write(report, binary.NativeEndian, status)
			}
		}
	}
	for isDismissed := false; !hasExited && !isDismissed; {
		select {
		case <-wake:
			reap()
		case <-dismissed:
			isDismissed = true
		}
	}
	_ = os.RemoveAll(scratchDir)
	_ = syscall.Kill(-program, syscall.SIGKILL)
	// Each child's death hands its own children over. One that runs as another user cannot be ended.
	for deadline := time.Now().Add(time.Second); reap() && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		for _, child := range children() {
			_ = syscall.Kill(child, syscall.SIGKILL)
		}
	}
}

// children lists this process's own. Until it reaps one, its number is not reused.
func children() (found []int) {
	entries, _ := os.ReadDir("/proc")
	self := strconv.Itoa(os.Getpid())
	for _, entry := range entries {
		id, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// The line starts "ID (NAME) STATE PARENT", and the name may hold anything.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 1 && string(fields[1]) == self {
			found = append(found, id)
		}
	}
	return found
}
