package web

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/regbid/regbid/cmd/regbid/internal/encode"
)

// Problem is a refusal, in the shape of RFC 9457.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Asks names the options of an import that would let its file in.
	Asks []string `json:"asks,omitempty"`
}

func (p *Problem) Error() string { return p.Detail }

// GetStatus makes it a huma.StatusError.
func (p *Problem) GetStatus() int { return p.Status }

// ContentType is for huma too.
func (p *Problem) ContentType(string) string { return "application/problem+json" }

func refuse(status int, format string, args ...any) *Problem {
	return &Problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

// asProblem takes an error with no status for one that the request or the stored data can mend, as the host's are.
func asProblem(err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return errTooLarge(tooLarge.Limit)
	}
	return refuse(http.StatusUnprocessableEntity, "%v", err)
}

func isAPI(r *http.Request) bool { return strings.HasPrefix(r.URL.Path, "/api/") }

func writeProblem(w http.ResponseWriter, r *http.Request, err error) {
	problem := asProblem(err)
	if r.Method == http.MethodGet && !isAPI(r) {
		http.Error(w, "regbid: "+problem.Detail, problem.Status)
		return
	}
	w.Header().Set("Content-Type", problem.ContentType(""))
	w.WriteHeader(problem.Status)
	_ = encode.JSON(w, problem) // The client has gone.
}

// handler is an http.Handler that may fail before it writes.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		writeProblem(w, r, err)
	}
}
