//go:build !windows

package terminal

import "os"

// enableEscapes reports whether a terminal obeys escape sequences, as all do outside Windows.
func enableEscapes(*os.File) bool { return true }
