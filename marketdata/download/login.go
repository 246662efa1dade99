package download

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"
)

const hidden = "[hidden]"

// refusedKey is a service's refusal of the user's key or login.
type refusedKey struct{ error }

// login is what a client knows of the user's keys.
type login struct {
	variables, unset []string
	signUpAt         string
	secrets          []string // longest first, in each form in which a reply could quote them
}

// secret reads a variable that the service needs, and keeps its value out of every message.
func (c *client) secret(variable string) string {
	value := strings.Trim(c.request.Getenv(variable), "\r\n")
	if strings.HasSuffix(variable, "_USER") {
		value = cmp.Or(value, c.request.Getenv(variable+"NAME"))
	}
	if !strings.HasSuffix(variable, "_PASSWORD") {
		value = strings.TrimSpace(value)
	}
	if c.variables = append(c.variables, variable); value == "" || strings.ContainsFunc(value, unicode.IsControl) {
		c.unset = append(c.unset, variable)
	}
	c.conceal(value)
	return value
}

func (c *client) conceal(value string) {
	if value == "" {
		return
	}
	quoted, _ := json.Marshal(value) // Any string can be.
	c.secrets = append(c.secrets, value, url.QueryEscape(value), url.PathEscape(value), string(quoted[1:len(quoted)-1]))
	slices.SortFunc(c.secrets, func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
	c.secrets = slices.Compact(c.secrets)
}

// useSubscriptionKey sends a key in the header of the gateway that PJM and MISO both use.
func (c *client) useSubscriptionKey(variable string) {
	key := c.secret(variable)
	c.authorize = func(_ context.Context, header http.Header) error {
		header.Set(subscriptionHeader, key)
		return nil
	}
}

const subscriptionHeader = "Ocp-Apim-Subscription-Key"

func (c *client) checkLogin() error {
	switch {
	case c.request.DryRun || len(c.variables) == 0:
		return nil
	case len(c.unset) > 0:
		return fmt.Errorf("%s needs your own account, from %s: set %s in the environment, to one line of text", c.name, c.signUpAt, listed(c.unset))
	case c.base != nil && c.base.Scheme == "http" && c.base.Hostname() != "localhost" && !net.ParseIP(c.base.Hostname()).IsLoopback():
		return errors.New("--base-url would send your key unencrypted to another machine: use https")
	}
	return nil
}

func (c *client) hide(text string) string {
	var pairs []string
	for _, secret := range c.secrets {
		pairs = append(pairs, secret, hidden)
	}
	return strings.NewReplacer(append([]string{hidden, hidden}, pairs...)...).Replace(text)
}

// hideInReply keeps a key that a service echoes from the readers, which store names and quote parts of cells.
// A short secret could be part of the data by chance, and is hidden only in messages.
func (c *client) hideInReply(body []byte) []byte {
	const shortest = 12
	for _, secret := range c.secrets {
		if len(secret) >= shortest && !isZip(body) && bytes.Contains(body, []byte(secret)) {
			body = bytes.ReplaceAll(body, []byte(secret), []byte(hidden))
		}
	}
	return body
}

func listed(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}
