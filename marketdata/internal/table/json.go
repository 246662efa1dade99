package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// jsonReader reads a list of flat objects, alone or under "items" or "data", as
// a header of their keys and a row each.
type jsonReader struct {
	io.Closer
	decoder   *json.Decoder
	guard     *lineGuard
	wrapped   bool
	keys      []string
	pending   []Row // the header, and the items that were read to find it
	items     int
	totalRows int // what PJM says that the whole answer holds
	done      bool
}

func openJSON(r io.Reader, guard *lineGuard, file io.Closer) (rowReader, error) {
	j := &jsonReader{Closer: file, decoder: json.NewDecoder(r), guard: guard}
	j.decoder.UseNumber()
	if err := j.start(); err != nil {
		file.Close()
		return nil, badJSON(err)
	}
	return j, nil
}

func (j *jsonReader) start() error {
	first, err := j.decoder.Token()
	if j.wrapped = first == json.Delim('{'); j.wrapped {
		var found bool
		if found, err = j.skipToList(); err == nil && !found {
			err = Unrecognised(`it is JSON without a list of "items", as an error from a web service is`)
		}
	}
	var items []map[string]any
	keys := map[string]any{}
	// A key whose value is null may be missing from some items.
	for err == nil && len(items) < 1000 && j.decoder.More() {
		var item map[string]any
		item, err = j.item()
		items = append(items, item)
		if maps.Copy(keys, item); len(keys) > maxColumns {
			return errManyColumns
		}
	}
	j.keys = slices.Sorted(maps.Keys(keys))
	j.pending = []Row{{Cells: slices.Clone(j.keys)}}
	for _, item := range items {
		j.pending = append(j.pending, j.row(item))
	}
	return err
}

// skipToList reads the outer object up to the start of its list, or to its end.
func (j *jsonReader) skipToList() (found bool, err error) {
	for j.decoder.More() {
		key, err := j.decoder.Token()
		if err != nil {
			return false, err
		}
		if (key == "items" || key == "data") && j.keys == nil {
			opening, err := j.decoder.Token()
			return opening == json.Delim('['), err
		}
		var value json.RawMessage
		if err := j.decoder.Decode(&value); err != nil {
			return false, err
		}
		if key == "totalRows" {
			_ = json.Unmarshal(value, &j.totalRows) // Without it there is only no note.
		}
	}
	_, err = j.decoder.Token()
	return false, err
}

func (j *jsonReader) item() (item map[string]any, err error) {
	j.guard.sinceRecord = 0
	err = j.decoder.Decode(&item)
	return item, err
}

func (j *jsonReader) row(item map[string]any) Row {
	j.items++
	row := Row{Cells: make([]string, len(j.keys)), Line: j.items}
	for i, key := range j.keys {
		if value := item[key]; value != nil {
			row.Cells[i] = fmt.Sprint(value)
		}
	}
	return row
}

func (j *jsonReader) next() (row Row, err error) {
	switch {
	case len(j.pending) > 0:
		row, j.pending = j.pending[0], j.pending[1:]
		return row, nil
	case j.done:
		return row, io.EOF
	case j.decoder.More():
		item, err := j.item()
		return j.row(item), badJSON(err)
	}
	j.done = true
	if _, err = j.decoder.Token(); err == nil && j.wrapped {
		_, err = j.skipToList()
	}
	if err != nil {
		return row, badJSON(err)
	}
	if _, err := j.decoder.Token(); err != io.EOF {
		return row, errors.New("more follows the end of its JSON: keep each download in a file of its own")
	}
	return row, io.EOF
}

func badJSON(err error) error {
	if err == nil || err == errManyColumns || IsUnrecognised(err) {
		return err
	}
	if _, wellFormed := errors.AsType[*json.UnmarshalTypeError](err); wellFormed {
		return Unrecognised("its JSON holds a list, but not one of objects that name their columns: download it as CSV")
	}
	return fmt.Errorf("its JSON is cut short or damaged (%v): download it again", err)
}

func (j *jsonReader) traits() traits {
	t := traits{rowWord: "item"}
	if j.totalRows > j.items {
		t.note = fmt.Sprintf("This is one page of a longer answer: %d of %d rows.", j.items, j.totalRows)
	}
	return t
}
