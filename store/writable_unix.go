//go:build unix

package store

import "golang.org/x/sys/unix"

// isReadOnly does not open the file: closing it would drop every lock that this process has on it.
func isReadOnly(path string) bool {
	err := unix.Access(path, unix.W_OK)
	return err == unix.EACCES || err == unix.EROFS || err == unix.EPERM
}
