package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// saveMPS writes a file whole or not at all. It replaces nothing but another MPS file.
func saveMPS(path string, write func(io.Writer) error) error {
	target := resolved(path)
	old, err := os.Stat(target)
	if err == nil {
		if !old.Mode().IsRegular() {
			return fmt.Errorf("%s is a folder or a device; give -o a file's name, or - for standard output", path)
		}
		if old.Size() > 0 && !holdsMPS(target) {
			return fmt.Errorf("%s exists and is not an MPS file, so it is left as it is; give -o another name, or remove it first", path)
		}
	}
	err = replaceFile(target, old, write)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s in the folder %s: %w", path, filepath.Dir(target), cause.Err)
	}
	return err
}

func holdsMPS(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 4096))
	return bytes.Contains(start, []byte("\nROWS"))
}
