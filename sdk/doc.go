// Package sdk is what the author of a regbid plugin sees: five interfaces and
// the plain values that pass through them.
//
//   - A [SignalModel] describes the ISO's regulation signal.
//   - A [Distribution] says what occupants would pay for a start.
//   - An [Appliance] is a class of flexible load that is steered by price.
//   - A [Dispatched] class is one that is told what to draw.
//   - A [Solver] finds the price policy for one bid.
//
// A [Component] names one of them, declares its settings and makes it. Calls
// are coarse, so that a component gives the same figures, at nearly the same
// speed, in the host's process or its own. Every method except a [Fleet]'s or a
// [Plant]'s may be called from several goroutines at once, and must not change its
// arguments. The interfaces never gain methods; structs may gain fields, so
// build them with field names.
//
// Power is in kW, prices and values in $/MWh, and results in $ for an hour. A
// signal value y lies in [-1, 1] and asks the building to draw A + R·y, which
// is the opposite of the sign that ISOs publish.
package sdk
