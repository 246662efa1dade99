package web

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
)

// routes lists every page, part and operation.
func (s site) routes() []string {
	routes := []string{"GET /api/openapi.json", "GET /assets/app.css", "GET /part/jobs", "GET /part/coverage", "POST /part/rank", "POST /part/form", "POST /part/import"}
	for _, screen := range s.screens() {
		routes = append(routes, "GET "+strings.TrimSuffix(screen.route, "{$}"))
	}
	for path, methods := range answerOf[struct{ Paths map[string]map[string]any }](s, "GET /api/openapi.json", "").Paths {
		for method := range methods {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	for i := range routes {
		routes[i] = regexp.MustCompile(`\{\w+\}`).ReplaceAllString(routes[i], "1")
	}
	return routes
}

func TestEveryRouteNeedsTheTokenThisHostAndThisOrigin(t *testing.T) {
	s := newSite(t)
	own, _ := url.Parse(s.address)
	routes := s.routes()
	if len(routes) < 35 {
		t.Fatalf("only these routes were found: %v", routes)
	}
	for _, route := range routes {
		for _, wrong := range []string{"", "Bearer", "Bearer " + testToken[1:], "Bearer " + testToken + "x", "Basic " + testToken, testToken} {
			s.expect(http.StatusUnauthorized, route, "{}", "Authorization", wrong)
		}
		for _, name := range []string{"other.example", "other.example:" + own.Port(), "127.0.0.1.other.example", "localhost.other.example", "192.0.2.1"} {
			s.expect(http.StatusForbidden, route, "{}", "Host", name)
		}
		for _, origin := range []string{"null", "http://other.example", "http://127.0.0.1:1", s.address + ".other.example"} {
			s.expect(http.StatusForbidden, route, "{}", "Origin", origin)
		}
	}
	s.expect(http.StatusOK, "GET /api/runs", "", "Host", "localhost:"+own.Port(), "Origin", "http://localhost:"+own.Port())
	s.expect(http.StatusUnauthorized, "GET /api/runs?token="+testToken, "", "Authorization", "")
	s.expect(http.StatusUnauthorized, "GET /?token=wrong", "", "Authorization", "")
}

func TestOtherHostNamesAreOnlyThoseAllowed(t *testing.T) {
	s := newSite(t, func(c *Config) { c.HostNames, c.AnyAddress = []string{"desk.example"}, true })
	s.expect(http.StatusOK, "GET /api/runs", "", "Host", "Desk.example")
	s.expect(http.StatusOK, "GET /api/runs", "", "Host", "192.0.2.1:80")
	s.expect(http.StatusForbidden, "GET /api/runs", "", "Host", "other.example")
}

func TestTheCookieServesOnlyTheAppsOwnPages(t *testing.T) {
	s := newSite(t)
	first := s.expect(http.StatusOK, "GET /?token="+testToken, "", "Authorization", "")
	pass := first.Cookies()[0]
	if !pass.HttpOnly || pass.SameSite != http.SameSiteStrictMode || strings.Contains(pass.Value+first.text, testToken) {
		t.Errorf("the cookie is %v, or the page holds the token", pass)
	}
	if policy := first.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
	with := func(headers ...string) []string {
		return append(headers, "Authorization", "", "Cookie", pass.Name+"="+pass.Value)
	}
	s.expect(http.StatusOK, "GET /runs", "", with()...)
	s.expect(http.StatusOK, "POST /api/init", `{"example": "office"}`, with("Origin", s.address, "Sec-Fetch-Site", "same-origin")...)
	s.expect(http.StatusForbidden, "POST /api/init", `{"example": "office"}`, with()...)
	s.expect(http.StatusForbidden, "GET /day", "", with("Sec-Fetch-Site", "same-site")...)
	s.expect(http.StatusUnauthorized, "GET /runs", "", "Authorization", "", "Cookie", pass.Name+"="+testToken)
}
