package process

import (
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// startInGroup starts the command in a job, which Windows kills when the host's
// handle to it closes.
func startInGroup(cmd *exec.Cmd, _ string) (running, error) {
	// A group of its own keeps Ctrl-C for the host.
	cmd.SysProcAttr = &windows.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	if err := cmd.Start(); err != nil {
		return running{}, err
	}
	// Where jobs are refused, the plugin's own watch on its input has to do.
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return started(cmd, func() {}), nil
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, _ = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	return started(cmd, func() { _ = windows.CloseHandle(job) }), nil
}
