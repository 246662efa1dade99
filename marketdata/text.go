package marketdata

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/text"
)

// DecodeText returns a text file's content as UTF-8 with "\n" line ends. It
// drops a byte-order mark, recognises UTF-16 and UTF-32, and reads anything
// else that is not UTF-8 as Windows-1252. A binary file is an error.
func DecodeText(content []byte) (string, error) {
	decoded, err := io.ReadAll(text.NewReader(bufio.NewReader(bytes.NewReader(content))))
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		return "", errors.New("this is a binary file, not text: save it as plain text (UTF-8)")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text.Repair(string(decoded))), nil
}
