package scenario

import (
	"cmp"
	"fmt"
	"strings"
)

// line returns the line of a key, or else of the nearest table around it, or
// 0. The TOML library keeps no positions, so the text is scanned; a miss costs
// only the number in a message.
func (t Table) line(key string) int {
	lines := linesByAddress(cmp.Or(t.file.written, t.file.text))
	addresses := []string{""}
	for _, s := range t.path {
		address := addresses[len(addresses)-1] + "/" + s.name
		if s.number > 0 {
			addresses = append(addresses, address)
			address += fmt.Sprint("#", s.number)
		}
		addresses = append(addresses, address)
	}
	addresses = append(addresses, addresses[len(addresses)-1]+"/"+key)
	for i := len(addresses) - 1; i > 0; i-- {
		if line, found := lines[addresses[i]]; found {
			return line
		}
	}
	return 0
}

// linesByAddress maps addresses such as "/appliance#2/power_kw" to their first line.
func linesByAddress(text string) map[string]int {
	lines, counts, table := map[string]int{}, map[string]int{}, ""
	note := func(address string, line int) {
		if lines[address] == 0 {
			lines[address] = line
		}
	}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		if !strings.HasPrefix(line, "[") {
			if key, _, isSetting := strings.Cut(line, "="); isSetting {
				note(table+"/"+strings.Trim(key, "\"' \t"), i+1)
			}
			continue
		}
		header, _, _ := strings.Cut(strings.TrimLeft(line, "["), "]")
		if strings.Contains(header, ",") {
			continue // a row of a list
		}
		names := strings.Split(header, ".")
		table = ""
		for depth, name := range names {
			table += "/" + strings.Trim(name, "\"' \t")
			note(table, i+1)
			if depth == len(names)-1 && strings.HasPrefix(line, "[[") {
				counts[table]++
			}
			if counts[table] > 0 {
				table += fmt.Sprint("#", counts[table])
				note(table, i+1)
			}
		}
	}
	return lines
}
