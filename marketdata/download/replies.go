package download

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

var errWebPage = errors.New("a web page came in the place of the data, as from a check for bots or a login to a network; " +
	"regbid does not pose as a browser: run this again later, or download the prices by hand and import them")

func isZip(body []byte) bool { return bytes.HasPrefix(body, []byte("PK")) }

func isWebPage(body []byte) bool {
	start := bytes.ToLower(bytes.TrimLeft(body[:min(len(body), 1024)], "\ufeff \t\r\n"))
	return bytes.HasPrefix(start, []byte("<")) && (bytes.Contains(start, []byte("html")) || bytes.Contains(start, []byte("<body")))
}

// excerpt returns the start of a reply, to follow a message. The text must hold no key, since a cut one cannot be found.
func excerpt(text string) string {
	const most = 300
	runes := []rune(strings.Join(strings.Fields(text), " "))
	switch {
	case len(runes) == 0 || isWebPage([]byte(text)):
		return ""
	case len(runes) > most:
		runes = append(runes[:most], '…')
	}
	return " (" + string(runes) + ")"
}

// garbled is a reply with status 200 that another attempt may get whole.
func garbled(format string, args ...any) error {
	return transient{error: fmt.Errorf(format, args...), status: http.StatusOK}
}

// inspectFile takes a header without rows as no data.
func inspectFile(body []byte) ([]byte, error) {
	switch {
	case isWebPage(body):
		return nil, errWebPage
	case isZip(body):
		if _, err := zip.NewReader(bytes.NewReader(body), int64(len(body))); err != nil {
			return nil, garbled("its zip is cut short or damaged")
		}
	case !bytes.ContainsAny(bytes.TrimSpace(body), "\r\n"):
		return nil, nil
	}
	return body, nil
}

func inspectJSON(body []byte) ([]byte, error) {
	switch body = bytes.TrimPrefix(body, []byte("\ufeff")); {
	case isWebPage(body):
		return nil, errWebPage
	case !json.Valid(body):
		return nil, garbled("its JSON is cut short or damaged")
	}
	return body, nil
}

// pager says how a service splits a list into pages.
type pager struct {
	list string // the key of the rows
	// address returns that of a page, counted from 1, that follows so many rows.
	address func(page, rowsBefore int) string
	// extent reads how many rows the whole list has, or −1, and whether more pages follow than that shows.
	extent func(members map[string]json.RawMessage) (total int, more bool)
}

// pages returns the rows of all pages, and a file as if they had come in one. It fails unless they are as many as the service says.
func (c *client) pages(ctx context.Context, p pager) (joined file, rows []json.RawMessage, err error) {
	const mostPages = 1000
	joined.url = c.rebase(p.address(1, 0))
	size, firstTotal := 0, 0
	for page := 1; ; page++ {
		address := c.rebase(p.address(page, len(rows)))
		body, err := c.do(ctx, call{url: address})
		if err != nil || len(body) == 0 && page == 1 {
			return joined, nil, err
		}
		var members map[string]json.RawMessage
		var part []json.RawMessage
		if len(body) > 0 && (json.Unmarshal(body, &members) != nil || json.Unmarshal(members[p.list], &part) != nil) {
			if total, _ := p.extent(members); total != 0 { // An empty answer may leave its list out.
				return joined, nil, fmt.Errorf("%s: the reply has no list of %q%s", address, p.list, excerpt(c.hide(string(body))))
			}
		}
		total, more := p.extent(members)
		if page == 1 {
			firstTotal = total
		}
		rows, size = append(rows, part...), size+len(body)
		switch more = more || len(rows) < total; {
		case len(part) == 0 && (more || len(rows) < firstTotal || len(body) == 0):
			return joined, nil, fmt.Errorf("%s: the reply stops short after %d rows, so none of them was stored: run this again", address, len(rows))
		case total < firstTotal || total > 0 && len(rows) > total:
			return joined, nil, fmt.Errorf("%s: its pages do not add up to the %d rows that it states, so none was stored: run this again", address, firstTotal)
		case more && (page == mostPages || size > maxReplyBytes):
			return joined, nil, fmt.Errorf("%s: its pages go on past the limit of %d, or of %d MiB: ask for a shorter period", address, mostPages, maxReplyBytes>>20)
		case more:
			continue
		case len(rows) == 0:
			return joined, nil, nil
		case page > 1:
			members[p.list], _ = json.Marshal(rows) // They have been parsed.
			body, err = json.Marshal(members)
		}
		joined.body = body
		return joined, rows, err
	}
}

// zipOf packs files that belong together, so that they are read and stored as one.
func zipOf(bodies [][]byte) ([]byte, error) {
	switch len(bodies) {
	case 0:
		return nil, nil
	case 1:
		return bodies[0], nil
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i, body := range bodies {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: fmt.Sprint("reply ", i+1), Method: zip.Store})
		if err == nil {
			_, err = member.Write(body)
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return packed.Bytes(), err
}
