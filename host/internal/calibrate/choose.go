package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// tie is how much more misfit a model may have and still be chosen for its exact figures.
const tie = 0.01

// misfitLagSeconds is the longest lag that counts towards the misfit.
const misfitLagSeconds = 300

// Rule tells the user what misfit means, and how a model is chosen.
const Rule = "Misfit is the mean relative gap between a model and a period left out of its fit, in what drives a bid's cost: " +
	"variance, mileage, and the change over one step, 1 minute and 5 minutes. The lowest misfit wins, unless a model " +
	"whose figures need no sampling is within 1 point of it."

func misfit(model, truth Statistics) float64 {
	total := gap(model.Variance, truth.Variance) + gap(model.MileagePerHour, truth.MileagePerHour)
	terms := 2.0
	for _, seconds := range []float64{model.Lags[0].Seconds, 60, misfitLagSeconds} {
		modelled, _ := model.Lag(seconds)
		if recorded, ok := truth.Lag(seconds); ok {
			total, terms = total+gap(modelled.RMSChange, recorded.RMSChange), terms+1
		}
	}
	return total / terms
}

// gap is relative to the mean of the two, so that a flat day leaves it finite.
func gap(a, b float64) float64 {
	if a == b {
		return 0
	}
	return 2 * math.Abs(a-b) / (a + b)
}

func recommend(models []Model) (name, reason string) {
	ranked := slices.DeleteFunc(slices.Clone(models), func(m Model) bool { return m.Misfit == nil })
	if len(ranked) < 2 {
		return "", ""
	}
	// A model that ignores the history may have been made from the very periods that were left out.
	passedOver := ""
	if fitted := slices.DeleteFunc(slices.Clone(ranked), func(m Model) bool { return m.ignoresHistory }); len(fitted) >= 2 && len(fitted) < len(ranked) {
		ranked, passedOver = fitted, ", among the models that are fitted to the history"
	}
	slices.SortStableFunc(ranked, func(a, b Model) int { return cmp.Compare(*a.Misfit, *b.Misfit) })
	best := ranked[0]
	if i := slices.IndexFunc(ranked, func(m Model) bool { return m.Exact }); i > 0 && *ranked[i].Misfit <= *best.Misfit+tie {
		return ranked[i].Name, fmt.Sprintf("its misfit of %.1f %% is close to the lowest, %.1f %% for %s, and its figures need no sampling",
			100**ranked[i].Misfit, 100**best.Misfit, best.Name+passedOver)
	}
	return best.Name, fmt.Sprintf("it has the lowest misfit, %.1f %%, against %.1f %% for %s",
		100**best.Misfit, 100**ranked[1].Misfit, ranked[1].Name+passedOver)
}
