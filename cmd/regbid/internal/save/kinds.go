package save

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MPS writes a file whole or not at all. It replaces nothing but another MPS file.
func MPS(path string, write func(io.Writer) error) error {
	isMPS := func(_ string, start []byte) bool { return bytes.Contains(start, []byte("\nROWS")) }
	return whole(path, "an MPS file", isMPS, write)
}

// Trace writes a trace whole or not at all. It replaces nothing but another trace. An error of work is returned as it is.
func Trace(path string, work func(io.Writer) error) error {
	isTrace := func(_ string, start []byte) bool {
		return bytes.HasPrefix(start, []byte("time_utc,signal,energy_kw,reserve_kw,"))
	}
	var workErr error
	err := whole(path, "a trace", isTrace, func(w io.Writer) error {
		workErr = work(w)
		return workErr
	})
	if workErr != nil {
		return workErr
	}
	return err
}

// New writes text to a file that must not exist yet.
func New(name, text string) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already, and is left as it is; name another file", name)
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(file, text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
