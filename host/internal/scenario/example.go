package scenario

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed examples/*.toml
var examples embed.FS

// DefaultExample is the scenario of a command that names none.
const DefaultExample = "campus"

// The prices used when the user gives neither an hour nor prices. They are made up.
const (
	ExampleEnergyUSDPerMWh = 30
	ExampleReserveUSDPerMW = 45
)

// ExampleNames lists the built-in scenarios.
func ExampleNames() []string {
	return []string{DefaultExample, "office", "water-heaters", "rooftops", "battery", "depot"}
}

// ExampleText returns a built-in scenario with its comments, as `regbid init` writes it.
func ExampleText(name string) (string, error) {
	if !slices.Contains(ExampleNames(), strings.ToLower(name)) {
		return "", fmt.Errorf("there is no example %q; choose from %s", name, strings.Join(ExampleNames(), ", "))
	}
	text, err := examples.ReadFile("examples/" + strings.ToLower(name) + ".toml")
	return string(text), err
}

// Example reads a built-in scenario.
func Example(name string) (*Scenario, error) {
	text, err := ExampleText(name)
	if err != nil {
		return nil, err
	}
	title := "the built-in example"
	if name = strings.ToLower(name); name != DefaultExample {
		title += " " + name
	}
	example, err := Parse(title, "", text)
	if err == nil {
		example.Example = name
	}
	return example, err
}
