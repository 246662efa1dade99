package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// ReadEach calls read for every table in a file that choose keeps. Tables that
// read finds Unrecognised are noted and passed over, unless all of them are.
func ReadEach(ctx context.Context, name string, content *io.SectionReader, report *Report,
	choose func([]*Source) ([]*Source, error), read func(*Source) error) error {
	var passedOver []string
	var lastRefusal error
	recognised := false
	err := Walk(ctx, name, content, func(all []*Source) error {
		chosen, err := choose(all)
		if err != nil {
			return (&Source{Member: all[0].Member}).Wrap(err)
		}
		for _, source := range chosen {
			switch err := read(source); {
			case err == nil:
				recognised = true
			case !IsUnrecognised(err):
				return err
			default:
				// Notes come first in a workbook, and empty sheets last.
				if passedOver = append(passedOver, source.Name()); lastRefusal == nil || !errors.Is(err, ErrNoRows) {
					lastRefusal = err
				}
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case !recognised && lastRefusal != nil:
		return lastRefusal
	case !recognised:
		return errors.New("the archive holds no files")
	case len(passedOver) > 5:
		report.Notef("Passed over, as not data of this kind: %s and %d more.", strings.Join(passedOver[:5], "; "), len(passedOver)-5)
	case len(passedOver) > 0:
		report.Notef("Passed over, as not data of this kind: %s.", strings.Join(passedOver, "; "))
	}
	return nil
}

// ErrNoRows is the error for a table with nothing in it.
const ErrNoRows = Unrecognised("it has no rows")

// ChooseSheet keeps the named sheet of a workbook, or all if name is empty.
func ChooseSheet(sheets []*Source, name string) ([]*Source, error) {
	if name == "" || sheets[0].Sheet == "" {
		return sheets, nil
	}
	if i := slices.IndexFunc(sheets, func(s *Source) bool { return strings.EqualFold(strings.TrimSpace(s.Sheet), name) }); i >= 0 {
		return sheets[i : i+1], nil
	}
	return nil, fmt.Errorf("it has no sheet %q: --sheet takes one of %s", name, SheetNames(sheets))
}

// SheetNames lists sheets for a message.
func SheetNames(sheets []*Source) string {
	var names []string
	for _, sheet := range sheets {
		names = append(names, strconv.Quote(sheet.Sheet))
	}
	return strings.Join(names, ", ")
}
