package table

import (
	"fmt"
	"os"
)

// Scratch is a temporary file that goes when it is closed.
type Scratch struct {
	*os.File
	removed bool
}

// NewScratch creates a file in the system's folder for temporary files.
func NewScratch() (*Scratch, error) {
	file, err := os.CreateTemp("", "regbid-")
	if err != nil {
		return nil, scratchError(err)
	}
	// Where an open file can be removed, not even a killed process leaves it behind.
	return &Scratch{File: file, removed: os.Remove(file.Name()) == nil}, nil
}

func (s *Scratch) Write(p []byte) (int, error) {
	n, err := s.File.Write(p)
	return n, scratchError(err)
}

// Close closes and removes the file.
func (s *Scratch) Close() error {
	err := s.File.Close()
	if !s.removed {
		s.removed, err = true, os.Remove(s.Name())
	}
	return err
}

func scratchError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("it needs a temporary file (%w): free some space, or set TMPDIR (TEMP on Windows) to another folder", err)
}
