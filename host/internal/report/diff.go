package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Difference is one value in each of two runs. It is nil in a run that lacks it.
type Difference struct {
	Name          string
	First, Second any
	Change        *float64
}

// DiffBrief returns what differs between two runs in plain text, with all the results or the first.
func DiffBrief(runs [2]int64, inputs, results []Difference, all bool) Brief {
	const most = 20
	both := fmt.Sprintf("Runs %d and %d", runs[0], runs[1])
	if len(inputs)+len(results) == 0 {
		return Brief{Headline: both + " have the same inputs and the same results."}
	}
	brief := Brief{Headline: fmt.Sprintf("%s differ in %s and %s.", both, counted(len(inputs), "input"), counted(len(results), "result"))}
	if len(inputs) > 0 {
		brief.Tables = append(brief.Tables, differenceTable("Input", runs, inputs))
	}
	if len(results) > most && !all {
		t := differenceTable("Result", runs, results[:most])
		t.Note = "--all shows " + counted(len(results)-most, "more result") + "."
		brief.Tables = append(brief.Tables, t)
	} else if len(results) > 0 {
		brief.Tables = append(brief.Tables, differenceTable("Result", runs, results))
	}
	return brief
}

func differenceTable(heading string, runs [2]int64, differences []Difference) BriefTable {
	t := BriefTable{
		Headings: []string{heading, fmt.Sprint("Run ", runs[0]), fmt.Sprint("Run ", runs[1]), "Change"}, Numeric: []bool{false, false, false, true},
		Strong: make([]bool, len(differences)), Faint: make([]bool, len(differences)),
	}
	for _, d := range differences {
		first, second, change := diffCell(d.Name, d.First), diffCell(d.Name, d.Second), ""
		if first == second {
			first, second = fmt.Sprint(d.First), fmt.Sprint(d.Second)
		}
		if d.Change != nil {
			if change = diffCell(d.Name, *d.Change); *d.Change > 0 {
				change = "+" + change
			}
		}
		t.Rows = append(t.Rows, []string{d.Name, first, second, change})
	}
	return t
}

func diffCell(name string, value any) string {
	const digestDigits = 12
	switch value := value.(type) {
	case nil:
		return "-"
	case float64:
		if strings.Contains(name, "_usd") && math.Abs(value) < 1e-9 {
			return "0" // Rounding error in a sum that cancels.
		}
		if strings.HasSuffix(name, "_usd") && math.Abs(value) >= 0.01 {
			return plainNumber.Replace(number(value, 2))
		}
		if math.Abs(value) >= 1e5 {
			return plainNumber.Replace(number(value, 0))
		}
		return strconv.FormatFloat(value, 'g', 5, 64)
	case string:
		if (strings.HasSuffix(name, "digest") || strings.HasSuffix(name, "checksum")) && len(value) > digestDigits {
			return value[:digestDigits]
		}
	}
	return fmt.Sprint(value)
}
