// Package pb is the code generated from plugin.proto. After a change to that
// file, run "go generate ./sdk/internal/pb", which also writes the Python
// SDK's copy; generate.sh says what it needs.
package pb

//go:generate sh generate.sh
