// Package solver has the built-in solvers.
package solver

import "github.com/regbid/regbid/sdk"

// maxUnsettled is how many evaluations may run out of rounds before a solver gives
// up. Such an h still improves the policy, and the next evaluation goes on from it.
const maxUnsettled = 5

// Components returns the built-in solvers.
func Components() []sdk.Component {
	return []sdk.Component{continuousComponent(), lpComponent(), apiComponent()}
}

func maxIterationsSetting(iterations int) sdk.Setting {
	return sdk.Setting{
		Name: "max_iterations", Type: sdk.Integer, Default: iterations, Min: 1, Max: 10000,
		Help: "the most improvements of the policy before the solver gives up",
	}
}
