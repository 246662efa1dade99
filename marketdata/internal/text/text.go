// Package text decodes files in the encodings that editors and spreadsheets save.
package text

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\xef\xbb\xbf"

// NewReader drops a byte-order mark and converts UTF-16 and UTF-32 to UTF-8.
// Other bytes pass unchanged, so what is read still needs Repair.
func NewReader(r *bufio.Reader) io.Reader {
	head, _ := r.Peek(64) // An error comes back at the next read.
	if wide := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(r)
	}
	for bytes.HasPrefix(head, []byte(byteOrderMark)) {
		head = head[len(byteOrderMark):]
		_, _ = r.Discard(len(byteOrderMark)) // These bytes were peeked.
	}
	return r
}

func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	// Without a mark, UTF-16 shows as a zero in every other byte.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(head) / 4; {
	case zeros[1] > most && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > most && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Repair reads the bytes of s that are not UTF-8 as Windows-1252.
func Repair(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	decoded := make([]byte, 0, len(s)+8)
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[0])
		}
		decoded, s = utf8.AppendRune(decoded, r), s[size:]
	}
	return string(decoded)
}
