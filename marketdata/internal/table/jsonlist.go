package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// jsonList streams the one list of rows in a JSON file: the file itself, or what
// stands under "items", "data" or ISO-NE's two wrappers, as in {"Lmps": {"Lmp": [...]}}.
type jsonList struct {
	decoder   *json.Decoder
	guard     *lineGuard
	depth     int // of the objects around the list
	found     bool
	ended     bool
	item      json.RawMessage
	lone      bool     // item is an object that stands in the place of a list of one
	names     []string // of the columns, where the items are lists
	totalRows int      // what the service says that the whole answer holds
}

var errNoList = Unrecognised(`it is JSON without a list of "items", as an error or an empty answer from a web service is: ` +
	"download it again, for a period that has data")

var errNotRows = Unrecognised("its JSON holds a list, but not one of objects that name their columns: download it as CSV")

func openList(content *textFile) (*jsonList, error) {
	l := &jsonList{decoder: json.NewDecoder(content.buffered), guard: content.guard}
	first, err := l.decoder.Token()
	if l.found = first == json.Delim('['); err == nil && !l.found {
		l.depth = 1
		err = l.readWrappers()
	}
	if err == nil && !l.found {
		err = errNoList
	}
	return l, err
}

// readWrappers reads the outer objects up to the start of the list or, after it, to their end.
func (l *jsonList) readWrappers() error {
	for l.depth > 0 {
		l.guard.sinceRecord = 0
		token, err := l.decoder.Token()
		key, isKey := token.(string)
		isWrapper := strings.HasSuffix(key, "Lmps") || strings.HasSuffix(key, "Rcps")
		switch {
		case err != nil:
			return err
		case !isKey:
			l.depth--
		case l.depth == 2 && !l.found && key != "" && key[0] != '@':
			return l.enterShortList()
		case key == "items" || key == "data" || isWrapper && l.depth == 1:
			opening, err := l.decoder.Token()
			switch {
			case err != nil:
				return err
			case l.found:
				return errSecondList
			case isWrapper && opening == json.Delim('{'):
				l.depth++
			default:
				l.found = opening == json.Delim('[')
				return nil
			}
		default:
			if err := l.readRemark(key); err != nil {
				return err
			}
		}
	}
	return nil
}

var errSecondList = errors.New("more follows the end of its JSON list: keep each download in a file of its own")

// enterShortList moves into a list that, with one row, may be written as that row alone.
func (l *jsonList) enterShortList() error {
	opening, err := l.decoder.Token()
	if l.found = opening == json.Delim('[') || opening == json.Delim('{'); opening != json.Delim('{') {
		return err
	}
	members := map[string]json.RawMessage{}
	for l.decoder.More() {
		key, err := l.decoder.Token()
		var value json.RawMessage
		if err == nil {
			err = l.decoder.Decode(&value)
		}
		if err != nil {
			return err
		}
		members[fmt.Sprint(key)] = value
	}
	l.lone = true
	l.item, err = json.Marshal(members)
	return err
}

// readRemark reads a member beside the list. One in another shape than is looked for says nothing.
func (l *jsonList) readRemark(key string) error {
	var value json.RawMessage
	if err := l.decoder.Decode(&value); err != nil {
		return err
	}
	switch key {
	case "totalRows":
		_ = json.Unmarshal(value, &l.totalRows)
	case "_meta":
		var meta struct{ TotalRecords int }
		_ = json.Unmarshal(value, &meta)
		l.totalRows = meta.TotalRecords
	case "fields":
		var fields []struct{ Name string }
		_ = json.Unmarshal(value, &fields)
		for _, field := range fields {
			l.names = append(l.names, field.Name)
		}
	}
	return nil
}

// next returns an item, which lasts until the next call, or io.EOF after a whole file.
func (l *jsonList) next() (json.RawMessage, error) {
	l.guard.sinceRecord = 0
	switch {
	case l.ended:
		return nil, io.EOF
	case l.lone:
		l.lone = false
		return l.item, nil
	case l.decoder.More():
		err := l.decoder.Decode(&l.item)
		return l.item, badJSON(err)
	}
	l.ended = true
	_, err := l.decoder.Token()
	if err == nil {
		err = l.readWrappers()
	}
	if err != nil {
		return nil, badJSON(err)
	}
	if _, err := l.decoder.Token(); err != io.EOF {
		if _, isSyntax := errors.AsType[*json.SyntaxError](err); err == nil || isSyntax {
			return nil, errSecondList
		}
		return nil, badJSON(err)
	}
	return nil, io.EOF
}

func badJSON(err error) error {
	if err == nil || err == errSecondList || IsUnrecognised(err) {
		return err
	}
	return fmt.Errorf("its JSON is cut short or damaged (%v): download it again", err)
}
