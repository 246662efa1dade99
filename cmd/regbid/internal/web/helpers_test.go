package web

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/store"
)

const testToken = "a-token-made-for-tests"

// site is an app on loopback, with an empty store and folder.
type site struct {
	testing.TB
	*App
	address, folder string
}

func newSite(t testing.TB, changes ...func(*Config)) site {
	db, err := store.Open(filepath.Join(t.TempDir(), "regbid.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	// A download has no key, and could reach only this mock, which has no prices.
	iso := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(iso.Close)
	config := Config{
		Host:   host.Options{Store: db, Builtins: plugins.Builtins(), ProgramVersion: "test"},
		Folder: t.TempDir(), Token: testToken, Getenv: func(string) string { return "" }, FetchURL: iso.URL,
	}
	for _, change := range changes {
		change(&config)
	}
	app, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(app)
	t.Cleanup(server.Close)
	t.Cleanup(func() { app.Close() })
	return site{t, app, server.URL, config.Folder}
}

type reply struct {
	*http.Response
	text string
}

// send takes a route such as "GET /api/runs", and headers as names and values. They replace the token's.
func (s site) send(route string, body io.Reader, headers ...string) (reply, error) {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequest(method, s.address+path, body)
	if err != nil {
		return reply{}, err
	}
	request.Header.Set("Authorization", "Bearer "+testToken)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return reply{response, string(text)}, err
}

// expect sends a string as it is, and anything else as JSON.
func (s site) expect(status int, route string, body any, headers ...string) reply {
	s.Helper()
	text, isText := body.(string)
	if !isText {
		encoded, _ := json.Marshal(body)
		text = string(encoded)
	}
	got, err := s.send(route, strings.NewReader(text), headers...)
	if err != nil {
		s.Fatal(err)
	}
	if got.StatusCode != status {
		s.Fatalf("%s %.300s %q: %s, want %d: %.500s", route, text, headers, got.Status, status, got.text)
	}
	return got
}

func answerOf[T any](s site, route string, body any) (answer T) {
	s.Helper()
	if err := json.Unmarshal([]byte(s.expect(http.StatusOK, route, body).text), &answer); err != nil {
		s.Fatal(err)
	}
	return answer
}

func (s site) generate(from, to string) {
	s.expect(http.StatusOK, "POST /api/generate", GenerateRequest{Period: Period{from, to}})
}

// await returns a job once something holds of it.
func (s site) await(id int, holds func(Job) bool) Job {
	s.Helper()
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		job, err := s.jobs.get(id)
		if holds(job) {
			return job
		}
		if err != nil || job.State != running || time.Since(start) > 2*time.Minute {
			s.Fatalf("the job is %+v (%v)", job, err)
		}
	}
}

func writeFile(t testing.TB, folder, name, text string) string {
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func exampleText(t testing.TB, name string) string {
	sc, err := host.LoadExample(name)
	if err != nil {
		t.Fatal(err)
	}
	return sc.Text()
}
