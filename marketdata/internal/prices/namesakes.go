package prices

import (
	"slices"
	"strings"
)

// tellNamesakesApart adds the node's number to a name that several nodes bear at the same time.
// It does so too where --location leaves the others out, or gives the number itself.
func (f *fileReader) tellNamesakesApart() {
	byKey := map[Key][]*part{}
	for i := range f.parts {
		if p := &f.parts[i]; p.id != "" {
			byKey[folded(p.key)] = append(byKey[folded(p.key)], p)
		}
	}
	for key, namesakes := range byKey {
		several := slices.ContainsFunc(namesakes, func(p *part) bool { return p.id != namesakes[0].id })
		numbered := slices.ContainsFunc(namesakes, func(p *part) bool { return f.isTypedWithNumber(p) || f.leavesOutNamesake(key, p.id) })
		if numbered || several && coexist(namesakes) {
			for _, p := range namesakes {
				p.key.Location = nameWithID(p.key.Location, p.id)
			}
			f.report.Notef("Nodes that share a name are stored with their number after it, in brackets.")
		}
	}
}

func (f *fileReader) isTypedWithNumber(p *part) bool {
	return slices.ContainsFunc(f.options.Locations, func(typed string) bool { return strings.EqualFold(typed, nameWithID(p.key.Location, p.id)) })
}

func (f *fileReader) leavesOutNamesake(key Key, id string) bool {
	other, found := f.leftOut[key.Location]
	return found && other != id
}

// coexist reports whether two nodes have prices at once. If not, one node has changed its number.
func coexist(namesakes []*part) bool {
	idAt := map[int64]string{}
	for _, p := range namesakes {
		for _, x := range p.readings {
			if id, taken := idAt[x.at]; taken && id != p.id {
				return true
			}
			idAt[x.at] = p.id
		}
	}
	return false
}
