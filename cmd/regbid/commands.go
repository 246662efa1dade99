package main

import "github.com/urfave/cli/v2"

// commands lists the commands in the order of help. A command takes arguments only if it has ArgsUsage.
func commands() []*cli.Command {
	return []*cli.Command{
		initCommand(),
		serveCommand(),
		rankCommand(),
		evaluateCommand(),
		policyCommand(),
		backtestCommand(),
		calibrateCommand(),
		baselineCommand(),
		scoreCommand(),
		runsCommand(),
		reportCommand(),
		fetchCommand(),
		importCommand(),
		dataCommand(),
		pricesCommand(),
		readingsCommand(),
		generateCommand(),
		pluginCommand(),
		paperCommand(),
		exportCommand(),
		completionCommand(),
	}
}
