package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// guard lets a request in only if it names this server, comes from no other site, and has the token.
func (a *App) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": contentPolicy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(name, value)
		}
		if err := a.admit(w, r); err != nil {
			writeProblem(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (a *App) admit(w http.ResponseWriter, r *http.Request) error {
	address := &url.URL{Host: r.Host}
	if !a.answersTo(address.Hostname()) {
		return refuse(http.StatusForbidden, "this server does not answer to the name %q; use the address that `regbid serve` printed, "+
			"or start it with --allow-host", address.Hostname())
	}
	origins := r.Header.Values("Origin")
	if slices.ContainsFunc(origins, func(origin string) bool { return origin != "http://"+r.Host && origin != "https://"+r.Host }) {
		return errOtherSite()
	}
	scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "Bearer") && same(bearer, a.config.Token) {
		return nil
	}
	// Browsers share cookies among a host's ports, so each port has its own, and none holds the token itself.
	digest := sha256.Sum256([]byte("cookie " + a.config.Token))
	pass := &http.Cookie{
		Name: "regbid-" + address.Port(), Value: hex.EncodeToString(digest[:]), Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode,
	}
	reads := r.Method == http.MethodGet || r.Method == http.MethodHead
	if reads && !isAPI(r) && same(r.URL.Query().Get("token"), a.config.Token) {
		http.SetCookie(w, pass)
		return nil
	}
	if cookie, err := r.Cookie(pass.Name); err != nil || !same(cookie.Value, pass.Value) {
		w.Header().Set("WWW-Authenticate", "Bearer")
		return refuse(http.StatusUnauthorized, "the token is missing or wrong; open the address that `regbid serve` printed, "+
			"or send its token as Authorization: Bearer TOKEN")
	}
	// A page on another port is of the same site, and so gets the cookie sent.
	if !reads && len(origins) == 0 || !slices.Contains([]string{"", "none", "same-origin"}, r.Header.Get("Sec-Fetch-Site")) {
		return errOtherSite()
	}
	return nil
}

func errOtherSite() error {
	return refuse(http.StatusForbidden, "the request does not come from this app's own pages; open the address that `regbid serve` printed")
}

// answersTo refuses the names by which another site could point its own pages at this server.
func (a *App) answersTo(name string) bool {
	if address, err := netip.ParseAddr(name); err == nil && (address.IsLoopback() || a.config.AnyAddress) {
		return true
	}
	return name != "" && slices.ContainsFunc(append([]string{"localhost"}, a.config.HostNames...), func(known string) bool { return strings.EqualFold(known, name) })
}

func same(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}
