package main

import (
	"bytes"
	"io"
)

// saveMPS writes a file whole or not at all. It replaces nothing but another MPS file.
func saveMPS(path string, write func(io.Writer) error) error {
	isMPS := func(_ string, start []byte) bool { return bytes.Contains(start, []byte("\nROWS")) }
	return saveFile(path, "an MPS file", isMPS, write)
}
