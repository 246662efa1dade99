// Package cmdline reads a command line, prints its help and completes it. It knows none of the commands.
package cmdline

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/words"
)

// call is a command line taken apart. The cli package wants a command's flags
// between its name and its arguments; users put them anywhere.
type call struct {
	path     []string // the command and its subcommand
	flags    []string
	operands []string
}

func (c call) name() string { return strings.Join(append([]string{"regbid"}, c.path...), " ") }

func (c call) arguments() []string {
	ordered := slices.Concat([]string{"regbid"}, c.path, c.flags)
	if len(c.operands) == 0 {
		return ordered
	}
	return slices.Concat(ordered, []string{"--"}, c.operands)
}

// parseCall refuses an unknown command or flag, and suggests the nearest.
func parseCall(app *cli.App, args []string) (call, error) {
	var parsed call
	command := &cli.Command{Flags: append(slices.Clone(app.Flags), cli.VersionFlag), Subcommands: app.Commands}
	wantsHelp := false
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			parsed.operands, args = append(parsed.operands, args...), nil
		case arg == "--help" || arg == "-help" || arg == "-h" || arg == "help" && len(command.Subcommands) > 0:
			wantsHelp = true
		case len(arg) > 1 && arg[0] == '-':
			needsValue, err := checkFlag(command, arg)
			if err != nil {
				return parsed, err
			}
			if needsValue {
				if len(args) == 0 || strings.HasPrefix(args[0], "--") {
					return parsed, usageErrorf("%s needs a value", arg)
				}
				arg, args = arg+"="+args[0], args[1:]
			}
			parsed.flags = append(parsed.flags, arg)
		case len(parsed.operands) > 0 || len(command.Subcommands) == 0:
			parsed.operands = append(parsed.operands, arg)
		default:
			if i := slices.IndexFunc(command.Subcommands, func(c *cli.Command) bool { return c.HasName(arg) }); i >= 0 {
				command, parsed.path = command.Subcommands[i], append(parsed.path, arg)
			} else if command.ArgsUsage != "" {
				parsed.operands = append(parsed.operands, arg)
			} else {
				return parsed, usageErrorf("unknown command %q%s", arg, words.Suggestion(arg, "", CommandNames(command.Subcommands)))
			}
		}
	}
	if wantsHelp {
		parsed.flags, parsed.operands = []string{"--help"}, nil
	}
	if len(parsed.path) == 0 && len(parsed.operands) > 0 {
		return parsed, usageErrorf("name a command before %q", parsed.operands[0])
	}
	return parsed, nil
}

// checkFlag reports whether the argument after arg is its value.
func checkFlag(command *cli.Command, arg string) (needsValue bool, err error) {
	typed, _, hasValue := strings.Cut(arg, "=")
	name := strings.TrimPrefix(typed[1:], "-")
	var known []string
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), name) {
			documented, ok := flag.(cli.DocGenerationFlag)
			return ok && documented.TakesValue() && !hasValue, nil
		}
		known = append(known, flag.Names()[0])
	}
	return false, usageErrorf("unknown flag %s%s", typed, words.Suggestion(name, "--", known))
}

// CommandNames leaves out the hidden.
func CommandNames(commands []*cli.Command) []string {
	var names []string
	for _, command := range commands {
		if !command.Hidden {
			names = append(names, command.Name)
		}
	}
	return names
}
