package process

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
)

// MaxOutputBytes is the most that a program may print in its life.
const MaxOutputBytes = 16 << 20

const (
	keptBytes    = 64 << 10
	tailLines    = 20
	maxLineRunes = 240
)

// Output keeps the end of what a program prints, on either stream.
type Output struct {
	// Flooded is called once, in a goroutine of its own, when the output passes the limit.
	Flooded func()

	mu    sync.Mutex
	kept  []byte
	total int64
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.total <= MaxOutputBytes && o.total+int64(len(p)) > MaxOutputBytes {
		go o.Flooded()
	}
	o.total += int64(len(p))
	if o.kept = append(o.kept, p...); len(o.kept) > 2*keptBytes {
		o.kept = append(o.kept[:0], o.kept[len(o.kept)-keptBytes:]...)
	}
	return len(p), nil
}

// Tail returns the last lines, made safe for a terminal.
func (o *Output) Tail() []string {
	// A reply comes by the socket, and may overtake what was printed before it.
	time.Sleep(50 * time.Millisecond)
	o.mu.Lock()
	text := strings.TrimSpace(string(o.kept))
	o.mu.Unlock()
	if text == "" {
		return nil
	}
	lines := strings.Split(text, "\n")
	cut := max(0, len(lines)-tailLines)
	tail := slices.Clone(lines[cut:])
	// Go gives the cause of a crash first, and then many lines of stacks.
	if i := slices.IndexFunc(lines, isCrashCause); i >= 0 && i < cut {
		tail = slices.Insert(tail, 0, lines[i], "…")
	}
	for i, line := range tail {
		tail[i] = printable(line)
	}
	return tail
}

func isCrashCause(line string) bool {
	return strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
}

func printable(line string) string {
	runes := []rune(strings.ReplaceAll(strings.TrimRight(line, "\r"), "\t", "    "))
	if len(runes) > maxLineRunes {
		runes = slices.Concat(runes[:maxLineRunes/2], []rune("…"), runes[len(runes)-maxLineRunes/2:])
	}
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = unicode.ReplacementChar
		}
	}
	return string(runes)
}

var handshakePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d\|\d+\|(unix|tcp)\|.*\n`) })

// handshakeFilter picks the handshake out of standard output, so that a stray
// print while a plugin loads does no harm.
type handshakeFilter struct {
	handshake *io.PipeWriter
	rest      io.Writer
	pending   []byte // the start of a line
	isDone    bool
}

func (f *handshakeFilter) Write(p []byte) (int, error) {
	const longestHandshake = 4096
	if f.isDone {
		return f.rest.Write(p)
	}
	f.pending = append(f.pending, p...)
	if bytes.IndexByte(f.pending, '|') >= 0 {
		if at := handshakePattern().FindIndex(f.pending); at != nil {
			_, _ = f.handshake.Write(f.pending[at[0]:at[1]])
			f.pending = slices.Delete(f.pending, at[0], at[1])
			f.finish()
			return len(p), nil
		}
	}
	passed := max(bytes.LastIndexByte(f.pending, '\n')+1, len(f.pending)-longestHandshake)
	_, _ = f.rest.Write(f.pending[:passed])
	f.pending = slices.Delete(f.pending, 0, passed)
	return len(p), nil
}

func (f *handshakeFilter) finish() {
	_, _ = f.rest.Write(f.pending)
	f.pending, f.isDone = nil, true
	_ = f.handshake.Close()
}
