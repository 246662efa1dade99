package download

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	maxReplyBytes   = 64 << 20
	maxArchiveBytes = 2 << 30 // of one that goes to a temporary file
	longestWait     = 5 * time.Minute
	// A whole reply may take this many times as long as a service may be silent.
	timeoutsPerReply = 30
)

// fatal is a failure after which no other request can succeed.
type fatal struct{ error }

// transient is a failure that may pass.
type transient struct {
	error
	status     int // 0 if there was no answer
	retryAfter time.Duration
}

// service is what sets one ISO's server apart.
type service struct {
	name string
	// At most perWindow requests go out within any window.
	perWindow int
	window    time.Duration
	silence   time.Duration
	maxBytes  int64
	accept    string
	// emptyIs404 says that status 404 means no data, and not a wrong address.
	emptyIs404 bool
	// authorize adds the user's key to a request.
	authorize func(ctx context.Context, header http.Header) error
	// renew drops a token that was refused, and reports whether a new one may help.
	renew func() bool
	// inspect finds the failures that come with status 200. It returns no body for a reply without data.
	inspect   func(body []byte) ([]byte, error)
	forbidden string // what status 403 means, if not a bad key
}

// client sends one request at a time to one service.
type client struct {
	service
	login
	request Request
	base    *url.URL // nil for the service's own
	http    *http.Client
	clock   clock
	recent  []time.Time // when the latest requests ended
	sent    []string
}

// call is one request.
type call struct {
	url               string
	body, contentType string         // of a POST
	isLogin           bool           // it carries no key, and its reply is a secret
	spool             *table.Scratch // takes the reply in the place of memory
}

func newClient(request Request, transport http.RoundTripper, clock clock) *client {
	base, _ := parseBaseURL(request.BaseURL) // Validate has checked it.
	return &client{
		// Where a service states no pace, this one is modest.
		service: service{perWindow: 10, window: time.Second, silence: time.Minute, maxBytes: maxReplyBytes},
		request: request, base: base, clock: clock, http: &http.Client{Transport: transport, CheckRedirect: stayOnHost},
	}
}

func parseBaseURL(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil
	}
	base, err := url.Parse(text)
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Hostname() == "" || base.User != nil ||
		base.Path != "" && base.Path != "/" || base.RawQuery != "" || base.Fragment != "" {
		return nil, errors.New("--base-url takes only a scheme and a host, such as http://127.0.0.1:8080")
	}
	return base, nil
}

// rebase applies --base-url to one of a service's addresses.
func (c *client) rebase(address string) string {
	parsed, err := url.Parse(address)
	if c.base == nil || err != nil {
		return address // One that does not parse is never sent.
	}
	parsed.Scheme, parsed.Host = c.base.Scheme, c.base.Host
	return parsed.String()
}

// redirectError is a redirect that was not followed.
type redirectError string

func (e redirectError) Error() string { return string(e) }

// stayOnHost follows no redirect to another scheme, host or port, as that would take the key along.
func stayOnHost(next *http.Request, via []*http.Request) error {
	if first := via[0].URL; next.URL.Scheme != first.Scheme || next.URL.Host != first.Host {
		return redirectError(fmt.Sprintf("it redirects to %s://%s, and regbid follows no redirect to another host", next.URL.Scheme, next.URL.Host))
	}
	if len(via) > 3 {
		return redirectError("it redirects again and again")
	}
	return nil
}

// do returns a reply's body, which is empty where the service has no data, and in a dry run.
func (c *client) do(ctx context.Context, call call) ([]byte, error) {
	renewed := false
	for attempt := 1; ; attempt++ {
		body, err := c.attempt(ctx, call)
		if _, isRefused := errors.AsType[refusedKey](err); isRefused {
			if !renewed && !call.isLogin && c.renew != nil && c.renew() {
				renewed = true
				continue
			}
			return nil, fatal{fmt.Errorf("%s: %w", call.url, err)}
		}
		if _, isFatal := errors.AsType[fatal](err); err == nil || isFatal {
			return body, err
		}
		passing, mayPass := errors.AsType[transient](err)
		if !mayPass || ctx.Err() != nil {
			return nil, fmt.Errorf("%s: %w", call.url, err)
		}
		wait, err := c.backoff(passing, attempt)
		if err != nil {
			passing.error = fmt.Errorf("%s: %w", call.url, err)
			if passing.status == 0 || passing.status == http.StatusTooManyRequests {
				return nil, fatal{passing}
			}
			return nil, passing
		}
		c.request.Progress(c.hide(fmt.Sprintf("%v; trying again in %.0f s", passing, wait.Seconds())))
		if err := c.clock.sleep(ctx, wait); err != nil {
			return nil, err
		}
	}
}

// backoff returns the wait after a failed attempt, or why there is no other.
func (c *client) backoff(failure transient, attempt int) (time.Duration, error) {
	attempts, first := 4, 2*time.Second
	if failure.status == http.StatusTooManyRequests {
		attempts, first = 6, max(first, c.window/time.Duration(c.perWindow)) // enough to outlast a minute's limit
	}
	switch {
	case failure.retryAfter > longestWait:
		return 0, fmt.Errorf("%v, and it asks for a wait of %v: run this again then", failure, failure.retryAfter.Round(time.Second))
	case attempt >= attempts:
		return 0, fmt.Errorf("%v, at each of %d attempts: run this again later", failure, attempt)
	}
	wait := min(first<<(attempt-1), time.Minute)
	return max(wait+rand.N(wait/4), failure.retryAfter), nil
}

func (c *client) attempt(ctx context.Context, call call) ([]byte, error) {
	method, header := http.MethodGet, http.Header{"User-Agent": {"regbid"}}
	if call.body != "" {
		method, header["Content-Type"] = http.MethodPost, []string{call.contentType}
	}
	if c.accept != "" {
		header.Set("Accept", c.accept)
	}
	if c.authorize != nil && !call.isLogin {
		if err := c.authorize(ctx, header); err != nil {
			return nil, fatal{err}
		}
	}
	if c.sent = append(c.sent, method+" "+call.url); c.request.DryRun {
		return nil, nil
	}
	if err := c.keepPace(ctx); err != nil {
		return nil, err
	}
	// Counting from a request's end keeps the pace also as the server sees it.
	defer func() { c.recent = append(c.recent, c.clock.now()) }()
	response, body, err := c.exchange(ctx, method, header, call)
	switch {
	case err != nil:
		return nil, err
	case response.StatusCode != http.StatusOK:
		return nil, c.explainStatus(response, body, call)
	case call.isLogin:
		return body, nil
	}
	if body = c.hideInReply(body); c.inspect != nil {
		return c.inspect(body)
	}
	return inspectFile(body)
}

func (c *client) keepPace(ctx context.Context) error {
	if len(c.recent) < c.perWindow {
		return nil
	}
	wait := c.recent[0].Add(c.window).Sub(c.clock.now())
	if c.recent = c.recent[1:]; wait > 10*time.Second {
		c.request.Progress(fmt.Sprintf("waiting %.0f s, to keep to %s's limit of %d requests a minute", wait.Seconds(), c.name, c.perWindow))
	}
	return c.clock.sleep(ctx, max(wait, 0))
}

// exchange sends a request and reads its reply, within the limits on time and size.
func (c *client) exchange(ctx context.Context, method string, header http.Header, call call) (*http.Response, []byte, error) {
	silence := cmp.Or(c.request.Timeout, c.silence)
	ctx, stop := context.WithTimeoutCause(ctx, timeoutsPerReply*silence, fmt.Errorf("the reply took more than %v (see --timeout)", timeoutsPerReply*silence))
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(silence, func() { cancel(fmt.Errorf("it was silent for %v (see --timeout)", silence)) })
	defer watchdog.Stop()

	request, err := http.NewRequestWithContext(ctx, method, call.url, bytes.NewReader([]byte(call.body)))
	if err != nil {
		return nil, nil, err
	}
	request.Header = header
	response, err := c.http.Do(request)
	if err != nil {
		return nil, nil, explainNoAnswer(cmp.Or(context.Cause(ctx), errors.Unwrap(err), err))
	}
	defer response.Body.Close()
	var body bytes.Buffer
	source := watchedReader{response.Body, func() { watchdog.Reset(silence) }}
	if response.StatusCode != http.StatusOK {
		_, _ = io.CopyN(&body, source, 64<<10) // The status says enough.
		return response, body.Bytes(), nil
	}
	sink, limit := io.Writer(&body), c.maxBytes
	if call.spool != nil {
		sink, limit = io.NewOffsetWriter(call.spool, 0), maxArchiveBytes
		if err := call.spool.Truncate(0); err != nil {
			return nil, nil, err
		}
	}
	size := response.ContentLength
	if size <= limit {
		size, err = io.Copy(sink, io.LimitReader(source, limit+1))
	}
	switch {
	case size > limit:
		return nil, nil, fmt.Errorf("the reply is past the limit of %d MiB: download the prices by hand, and import them", limit>>20)
	case err != nil:
		return nil, nil, transient{error: fmt.Errorf("the reply broke off: %w", cmp.Or(context.Cause(ctx), err)), status: response.StatusCode}
	}
	return response, body.Bytes(), nil
}

// watchedReader reports each read.
type watchedReader struct {
	io.Reader
	read func()
}

func (r watchedReader) Read(p []byte) (int, error) {
	defer r.read()
	return r.Reader.Read(p)
}

func explainNoAnswer(err error) error {
	if _, isRedirect := errors.AsType[redirectError](err); isRedirect {
		return fatal{err}
	}
	if _, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err); isUntrusted {
		return fatal{fmt.Errorf("%w: add the missing authority's certificate to those that this system trusts", err)}
	}
	return transient{error: fmt.Errorf("no answer: %w", err)}
}

func (c *client) explainStatus(response *http.Response, body []byte, call call) error {
	if call.isLogin { // Any other part of its reply may be a token.
		var reply struct {
			Reason string `json:"error_description"`
		}
		_ = json.Unmarshal(body, &reply)
		body = []byte(reply.Reason)
	}
	status := response.StatusCode
	err := fmt.Errorf("%s answered %d %s%s", c.name, status, http.StatusText(status), excerpt(c.hide(string(body))))
	switch {
	case status == http.StatusNoContent, status == http.StatusNotFound && c.emptyIs404:
		return nil
	case status == http.StatusForbidden && c.forbidden != "":
		return fatal{fmt.Errorf("%w: %s", err, c.forbidden)}
	case len(c.variables) > 0 && (status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusBadRequest && call.isLogin):
		return refusedKey{fmt.Errorf("%w: check %s", err, listed(c.variables))}
	case status == http.StatusTooManyRequests, status == http.StatusRequestTimeout, status >= 500:
		failure, after := transient{error: err, status: status}, response.Header.Get("Retry-After")
		if seconds, err := strconv.ParseUint(after, 10, 31); err == nil || errors.Is(err, strconv.ErrRange) {
			failure.retryAfter = time.Duration(seconds) * time.Second
		} else if at, err := http.ParseTime(after); err == nil {
			failure.retryAfter = at.Sub(c.clock.now())
		}
		return failure
	}
	return err
}
