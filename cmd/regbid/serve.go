package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/cmdline"
	"github.com/regbid/regbid/cmd/regbid/internal/save"
	"github.com/regbid/regbid/cmd/regbid/internal/web"
	"github.com/regbid/regbid/cmd/regbid/internal/words"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
)

const defaultPort = 8642

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:  "serve",
		Usage: "open the app in a browser, with a JSON API for scripts",
		Description: cmdline.Describe("Prints the app's address, with the token that lets you in. It works on the same store as the other commands, "+
			"and keeps scenarios as files in one folder. The API takes the token as a bearer's, and describes itself at /api/openapi.json.\n\n"+
			"The token is new at each start, unless REGBID_TOKEN sets one.",
			"regbid serve", "regbid serve --port 0 --db site.db --dir scenarios"),
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "port", Value: defaultPort, Usage: "listen on this `PORT`; 0 picks a free one"},
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1", Usage: "listen on this `ADDRESS`; any but loopback lets other machines connect"},
			&cli.StringSliceFlag{Name: "allow-host", Usage: "answer also to this host `NAME`, as behind a proxy"},
			&cli.StringFlag{Name: "dir", Value: ".", TakesFile: true, Usage: "the `FOLDER` of the scenarios, and of the files that they may name"},
			&cli.StringFlag{Name: "base-url", Usage: "send downloads' requests, with your key, to this `URL`'s scheme and host"},
			pluginDirFlag(),
		},
		Action: runServe,
	}
}

func runServe(c *cli.Context) (err error) {
	config, err := serveConfig(c)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(c.String("listen"), strconv.Itoa(c.Int("port"))))
	if err != nil {
		return fmt.Errorf("%w; check --listen, or give another --port, where 0 picks a free one", err)
	}
	defer listener.Close()
	address := listener.Addr().(*net.TCPAddr)
	config.AnyAddress = !address.IP.IsLoopback()
	if config.Host.Store, err = openStore(c); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, config.Host.Store.Close()) }()
	app, err := web.New(config)
	if err != nil {
		return fmt.Errorf("--dir: %w", err)
	}
	defer app.Close()
	// This memory is never touched. It spares a small heap from being collected at every few requests.
	defer runtime.KeepAlive(make([]byte, 48<<20))

	shown := *address
	if shown.IP.IsUnspecified() {
		shown.IP = net.IPv4(127, 0, 0, 1)
	}
	fmt.Fprintf(c.App.Writer, "http://%s/?token=%s\n", &shown, url.QueryEscape(config.Token))
	fmt.Fprintln(c.App.ErrWriter, words.Printable(fmt.Sprintf("Open that address. The store is %s, and scenarios are in %s. Ctrl-C stops it.", storePath(c), config.Folder)))
	if config.AnyAddress {
		warnf(c, "other machines can connect, and the token travels unencrypted; on a network that you do not trust, use an SSH tunnel to loopback")
	}
	return app.Serve(c.Context, listener)
}

func serveConfig(c *cli.Context) (config web.Config, err error) {
	const shortestToken = 16
	config = web.Config{
		Host:  host.Options{Builtins: plugins.Builtins(), PluginDirs: pluginDirs(c), ProgramVersion: programVersion(), Warnings: c.App.ErrWriter},
		Token: cmp.Or(os.Getenv("REGBID_TOKEN"), rand.Text()), HostNames: append(c.StringSlice("allow-host"), c.String("listen")),
		Getenv: os.Getenv, FetchURL: c.String("base-url"),
	}
	switch {
	case c.Int("port") < 0 || c.Int("port") > 65535:
		return config, usageErrorf("--port must be from 0 to 65535")
	case c.String("listen") == "": // An unset variable in a script must not open the app to the network.
		return config, usageErrorf("--listen is empty: leave it out to listen on loopback")
	case c.IsSet("base-url") && config.FetchURL == "":
		return config, usageErrorf("--base-url is empty: leave it out to ask the ISOs themselves")
	case len(config.Token) < shortestToken || strings.TrimSpace(config.Token) != config.Token:
		return config, usageErrorf("REGBID_TOKEN must have at least %d characters, and no space at its ends; unset it for a random token", shortestToken)
	}
	if config.Folder, err = filepath.Abs(c.String("dir")); err != nil {
		return config, err
	}
	if info, err := os.Stat(config.Folder); err != nil || !info.IsDir() {
		return config, usageErrorf("--dir %s is not a folder", c.String("dir"))
	}
	switch {
	case c.IsSet("example"):
		_, err = loadExample(c)
		config.Building.Example = strings.ToLower(c.String("example"))
	case c.IsSet("scenario"):
		config.Building.File = filepath.Base(c.String("scenario"))
		if _, err = host.LoadScenario(c.String("scenario")); err == nil && !save.SameFile(c.String("scenario"), filepath.Join(config.Folder, config.Building.File)) {
			err = usageErrorf("%s is not in the served folder; add --dir %s", c.String("scenario"), filepath.Dir(c.String("scenario")))
		}
	}
	return config, err
}
