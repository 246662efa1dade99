package registry

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// identity is what is known of a program just before it starts.
type identity struct {
	launch       launch
	began        time.Time
	source       os.FileInfo
	sourceDigest string
}

func newIdentity(l launch) (id identity, err error) {
	id = identity{launch: l, began: time.Now()}
	if id.source, err = os.Stat(l.source); err != nil {
		return id, fmt.Errorf("cannot read the plugin: %w", err)
	}
	id.sourceDigest, err = fileDigest(l.source)
	return id, err
}

// checksum covers the command's words, the files that they name, and the files
// from which the running program says it was loaded, but not where they lie.
// For a lone binary it is that file's SHA-256.
func (id identity) checksum(codeFiles []string) (string, error) {
	now, err := os.Stat(id.launch.source)
	if err != nil || !os.SameFile(now, id.source) || !now.ModTime().Equal(id.source.ModTime()) || now.Size() != id.source.Size() {
		return "", errors.New("it changed while it was starting; try again")
	}
	var parts []string
	for _, path := range slices.Concat(id.launch.files(), codeFiles) {
		part, err := id.describeFile(path)
		if err != nil {
			return "", err
		}
		if part != "" {
			parts = append(parts, part)
		}
	}
	arguments := id.launch.command[1:]
	if len(parts)+len(arguments) == 0 {
		return id.sourceDigest, nil
	}
	slices.Sort(parts)
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %q %q", id.sourceDigest, arguments, slices.Compact(parts)))
	return hex.EncodeToString(sum[:]), nil
}

// describeFile returns a file's share of the checksum, or "" for the source itself.
func (id identity) describeFile(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("its code file %q cannot be read, so an edit would go unnoticed", path)
	}
	if os.SameFile(info, id.source) {
		return "", nil
	}
	digest, err := fileDigest(path)
	folder := filepath.Base(filepath.Dir(path))
	// A file written during the start may not be what was loaded, so such a run
	// matches no other. The Python SDK is always that new, as the host writes it.
	if written := info.ModTime(); written.After(id.began) && written.Before(time.Now()) && folder != "regbid_plugin" {
		digest += written.String()
	}
	return filepath.Base(path) + " " + digest, err
}

// files returns the program and the files that its arguments name, as in FILE or --flag=FILE.
func (l launch) files() []string {
	var files []string
	for _, word := range l.command {
		_, value, _ := strings.Cut(word, "=")
		for _, name := range []string{word, value} {
			if path := within(l.dir, name); isFile(path) {
				files = append(files, path)
			}
		}
	}
	return files
}

func fileDigest(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the plugin: %w", err)
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", fmt.Errorf("cannot read the plugin: %w", err)
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

func validatePin(pin string) error {
	if raw, err := hex.DecodeString(pin); pin != "" && (err != nil || len(raw) != sha256.Size) {
		return fmt.Errorf("sha256 is %q, but must be 64 hexadecimal digits, as sha256sum prints them", pin)
	}
	return nil
}

func checkPin(path, digest, pin string) error {
	if pin != "" && !strings.EqualFold(digest, pin) {
		return fmt.Errorf("the plugin %s has the SHA-256 %s, but the scenario asks for %s, so it is refused; "+
			"if you trust the change, update sha256", path, digest, pin)
	}
	return nil
}
