package table

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// jsonReader reads a JSON list as a header of its items' keys and a row each.
// The key of an object within an item is joined to the outer one, as in Location.$.
type jsonReader struct {
	io.Closer
	list       *jsonList
	keys       []string
	columns    map[string]int
	positional bool // the items are lists, whose columns are named apart
	note       string
	row        Row
	filled     []bool
	begun      bool
}

// openJSON reads the file once for its keys, since any item may be the first to have one.
func openJSON(ctx context.Context, first *textFile, open func() (io.ReadCloser, error)) (rowReader, error) {
	j := &jsonReader{columns: map[string]int{}}
	err := j.findKeys(ctx, first)
	first.Close()
	if err != nil {
		return nil, err
	}
	again, err := openTextFile(open)
	if err != nil {
		return nil, err
	}
	if j.list, err = openList(again); err != nil {
		again.Close()
		return nil, badJSON(err)
	}
	j.Closer, j.filled = again, make([]bool, len(j.keys))
	j.row = Row{Cells: make([]string, len(j.keys)), kinds: make([]cellKind, len(j.keys))}
	return j, nil
}

func (j *jsonReader) findKeys(ctx context.Context, content *textFile) error {
	list, err := openList(content)
	if err != nil {
		return badJSON(err)
	}
	items, keyBytes := 0, 0
	for ; ctx.Err() == nil; items++ {
		item, err := list.next()
		switch {
		case err == io.EOF:
			return j.settleKeys(list, items)
		case err != nil:
			return err
		case item[0] == '[':
			j.positional = true
		case item[0] == '{':
			eachField(item, func(key, _ []byte) {
				if _, known := j.columns[string(key)]; !known && keyBytes <= maxLineBytes {
					j.columns[string(key)], j.keys, keyBytes = len(j.keys), append(j.keys, string(key)), keyBytes+len(key)
				}
			})
		case string(item) != "null":
			return errNotRows
		}
		if len(j.keys) > maxColumns || keyBytes > maxLineBytes {
			return errManyColumns
		}
	}
	return ctx.Err()
}

func (j *jsonReader) settleKeys(list *jsonList, items int) error {
	if j.positional && (len(list.names) == 0 || len(j.keys) > 0) {
		return errNotRows
	}
	// In order of name, a column's number does not depend on the order within the first item.
	slices.Sort(j.keys)
	for i, key := range j.keys {
		j.columns[key] = i
	}
	if len(j.keys) == 0 {
		j.keys = list.names
	}
	if list.totalRows > items {
		j.note = fmt.Sprintf("This is one page of a longer answer: %d of %d rows.", items, list.totalRows)
	}
	return checkSpread(int64(items)*int64(len(j.keys)), list.decoder.InputOffset())
}

func (j *jsonReader) traits() traits { return traits{rowWord: "item", note: j.note} }

func (j *jsonReader) next() (Row, error) {
	if !j.begun {
		j.begun = true
		return Row{Cells: slices.Clone(j.keys)}, nil
	}
	item, err := j.list.next()
	if err != nil {
		return Row{}, err
	}
	j.row.Line++
	clear(j.row.Cells)
	clear(j.row.kinds)
	clear(j.filled)
	switch item[0] {
	case '{':
		eachField(item, func(key, value []byte) {
			if column := j.columns[string(key)]; !j.filled[column] {
				j.set(column, value)
			} else if err == nil {
				err = fmt.Errorf("item %d has the key %q twice: delete one", j.row.Line, Brief(string(key)))
			}
		})
	case '[':
		column := 0
		for value, rest := cutValue(item[1:]); value != nil; value, rest = cutValue(rest) {
			if column++; column <= len(j.keys) {
				j.set(column-1, value)
			}
		}
		if column != len(j.keys) {
			err = fmt.Errorf("item %d has %d values for %d fields: download it again", j.row.Line, column, len(j.keys))
		}
	}
	return j.row, err
}

func (j *jsonReader) set(column int, value []byte) {
	switch j.filled[column] = true; value[0] {
	case 'n':
	case '"':
		j.row.Cells[column] = string(unquote(value))
	case 't', 'f', '[', '{':
		j.row.Cells[column] = string(value)
	default:
		j.row.Cells[column], j.row.kinds[column] = string(value), numberCell
	}
}

// eachField visits the members of a valid object, and those of the objects directly in it.
func eachField(object []byte, visit func(key, value []byte)) {
	const longestPrefix = 64
	eachMember(object, func(key, value []byte) {
		if value[0] != '{' || len(key) > longestPrefix {
			visit(key, value)
			return
		}
		eachMember(value, func(inner, value []byte) { visit(slices.Concat(key, []byte("."), inner), value) })
	})
}

func eachMember(object []byte, visit func(key, value []byte)) {
	for key, rest := cutValue(object[1:]); key != nil; key, rest = cutValue(rest) {
		var value []byte
		value, rest = cutValue(rest)
		visit(unquote(key), value)
	}
}

// cutValue takes the next key or value from the inside of a valid object or list. At its end that is nil.
func cutValue(inside []byte) (value, rest []byte) {
	inside = bytes.TrimLeft(inside, ",: \t\r\n")
	depth := 0
	for i := 0; i < len(inside); i++ {
		switch inside[i] {
		case '"':
			for i++; inside[i] != '"'; i++ {
				if inside[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
			if i == 0 {
				return nil, nil
			} else if depth < 0 {
				return inside[:i], inside[i:]
			}
		case ',', ':', ' ', '\t', '\r', '\n':
			if depth == 0 {
				return inside[:i], inside[i:]
			}
		}
	}
	return nil, nil
}

func unquote(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	_ = json.Unmarshal(quoted, &text) // The decoder has checked it.
	return []byte(text)
}
