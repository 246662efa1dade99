package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/marketdata"
)

func init() { register(99, completionCommand) }

// completionScripts ask `regbid completion words` what may follow the words
// typed so far. Where it offers nothing, they fall back on file names.
var completionScripts = map[string]string{
	"bash": `_regbid() {
    local IFS=$'\n'
    local offers=$(regbid completion words -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
    COMPREPLY=($(compgen -W "$offers" -- "${COMP_WORDS[COMP_CWORD]}"))
    if [[ -z ${COMP_WORDS[COMP_CWORD]} && ${COMPREPLY[0]} == -* ]]; then COMPREPLY=(); fi
}
complete -o default -F _regbid regbid
`,
	"zsh": `#compdef regbid
_regbid() {
    local -a offers
    offers=(${(f)"$(regbid completion words -- "${(@)words[2,CURRENT-1]}" 2>/dev/null)"})
    [[ $PREFIX == -* ]] || offers=(${offers:#-*})
    compadd -a offers || _files
}
if [[ $funcstack[1] == _regbid ]]; then _regbid "$@"; else compdef _regbid regbid; fi
`,
	"fish": `complete -c regbid -a '(regbid completion words -- (commandline -opc)[2..] 2>/dev/null)'
`,
	"powershell": `Register-ArgumentCompleter -Native -CommandName regbid -ScriptBlock {
    param($word, $command, $cursor)
    $typed = @($command.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.ToString() })
    regbid completion words '--' @typed 2>$null |
        Where-Object { $_.StartsWith($word) -and ($word -or -not $_.StartsWith('-')) } |
        ForEach-Object { [System.Management.Automation.CompletionResult]::new($_) }
}
`,
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and flags",
		ArgsUsage: "bash|zsh|fish|powershell",
		Description: describe("Put the line for your shell into its start-up file.",
			"source <(regbid completion bash)", "source <(regbid completion zsh)", "regbid completion fish | source",
			"regbid completion powershell | Out-String | Invoke-Expression"),
		Action: func(c *cli.Context) error {
			if c.Args().First() == "words" {
				fmt.Fprintln(c.App.Writer, strings.Join(nextWords(newApp(nil, nil, nil), c.Args().Tail()), "\n"))
				return nil
			}
			script := completionScripts[c.Args().First()]
			if script == "" || c.NArg() > 1 {
				return usageErrorf("completion needs one of: bash, zsh, fish, powershell")
			}
			fmt.Fprint(c.App.Writer, script)
			return nil
		},
	}
}

// nextWords returns the commands, flags or values that may follow the typed words.
func nextWords(app *cli.App, typed []string) []string {
	command := &cli.Command{Flags: app.Flags, Subcommands: app.Commands}
	for i := 0; i < len(typed); i++ {
		if !strings.HasPrefix(typed[i], "-") {
			if n := slices.IndexFunc(command.Subcommands, func(c *cli.Command) bool { return c.HasName(typed[i]) }); n >= 0 {
				command = command.Subcommands[n]
			}
		} else if needsValue, _ := checkFlag(command, typed[i]); needsValue {
			if i++; i == len(typed) {
				return flagValues(typed[i-1])
			}
		}
	}
	words := commandNames(command.Subcommands)
	if command.Name == "completion" {
		words = slices.Sorted(maps.Keys(completionScripts))
	}
	for _, flag := range command.VisibleFlags() {
		words = append(words, "--"+flag.Names()[0])
	}
	return append(words, "--help")
}

func flagValues(flag string) []string {
	return map[string][]string{
		"--format": {formatTable, formatJSON, formatCSV},
		"--iso":    marketdata.ISOs(),
		"--market": {marketdata.RealTime, marketdata.DayAhead},
		"--series": marketdata.SeriesNames(),
	}[flag]
}
