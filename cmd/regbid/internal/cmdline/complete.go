package cmdline

import (
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// CompletionScripts ask `regbid completion words` what may follow the words
// typed so far. Where it offers nothing, they fall back on file names.
var CompletionScripts = map[string]string{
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

// NextWords returns the commands, flags or values that may follow the typed words. values has those of some flags.
func NextWords(app *cli.App, typed []string, values map[string][]string) []string {
	command := &cli.Command{Flags: app.Flags, Subcommands: app.Commands}
	for i := 0; i < len(typed); i++ {
		if !strings.HasPrefix(typed[i], "-") {
			if n := slices.IndexFunc(command.Subcommands, func(c *cli.Command) bool { return c.HasName(typed[i]) }); n >= 0 {
				command = command.Subcommands[n]
			}
		} else if needsValue, _ := checkFlag(command, typed[i]); needsValue {
			if i++; i == len(typed) {
				return values[typed[i-1]]
			}
		}
	}
	next := CommandNames(command.Subcommands)
	if command.Name == "completion" {
		next = slices.Sorted(maps.Keys(CompletionScripts))
	}
	for _, flag := range command.VisibleFlags() {
		next = append(next, "--"+flag.Names()[0])
	}
	return append(next, "--help")
}
