package terminal

import "io"

// CheckedWriter remembers its first error, so that printing code need not.
type CheckedWriter struct {
	io.Writer
	Err error
}

func (w *CheckedWriter) Write(p []byte) (n int, err error) {
	if w.Err == nil {
		n, w.Err = w.Writer.Write(p)
	}
	return n, w.Err
}
