package scenario

import _ "embed"

// ExampleText is the built-in example, and what `regbid init` writes.
//
//go:embed example.toml
var ExampleText string

// The prices used when the user gives neither an hour nor prices. They are made up.
const (
	ExampleEnergyUSDPerMWh = 30
	ExampleReserveUSDPerMW = 45
)
