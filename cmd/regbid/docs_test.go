package main

import (
	"database/sql"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/regbid/regbid/store"
)

var (
	fencedBlock  = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	namedFile    = regexp.MustCompile(`\A# (\S+\.(?:toml|csv))\n`)
	relativeLink = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

func docPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages: ", err)
	}
	return append(pages, "../../README.md")
}

func readPage(t *testing.T, page string) string {
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	t.Parallel()
	readme := readPage(t, "../../README.md")
	for _, page := range docPages(t) {
		for _, link := range relativeLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(readPage(t, page), ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(readme, "docs/"+name) {
			t.Errorf("the README does not list %s", name)
		}
	}
}

// Each page runs from top to bottom in an empty folder. A block that starts
// with a file's name is written, "sh" blocks are run, and "sql" blocks must
// return rows. The guide's "console" blocks run too, on the real PJM files.
func TestCommandsInTheDocsRun(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh to run the docs' commands with")
	}
	assessed := filepath.Join(t.TempDir(), "assessed.db")
	for _, page := range docPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			a, isGuide := newAnalyst(t), filepath.Base(page) == "guide.md"
			if isGuide {
				linkRealFiles(t, a.dir)
			}
			// Pages pass their assessments on, as several rank the example.
			copyAssessments(t, assessed, a.storePath())
			defer copyAssessments(t, a.storePath(), assessed)
			for _, block := range fencedBlock.FindAllStringSubmatch(readPage(t, page), -1) {
				language, text := block[1], block[2]
				switch name := namedFile.FindStringSubmatch(text); {
				case name != nil && strings.HasSuffix(name[1], ".toml"):
					a.write(name[1], text)
				case name != nil:
					a.write(name[1], text[len(name[0]):])
				case language == "sh", language == "console" && isGuide:
					runDocBlock(a, text)
				case language == "sql":
					if a.query("SELECT count(*) FROM ("+strings.TrimRight(text, ";\n")+")") == 0 {
						t.Errorf("no rows from %s", text)
					}
				}
			}
		})
	}
}

func runDocBlock(a analyst, text string) {
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", "")) {
		line = strings.Replace(strings.TrimPrefix(line, "$ "), "go run ./cmd/regbid", "regbid", 1)
		if strings.HasPrefix(line, "go ") || strings.HasPrefix(line, ".ci/") {
			continue // These are the tests themselves, and what .ci/check-install runs.
		}
		// TestMain has put regbid on the PATH.
		command := exec.Command("sh", "-c", line)
		command.Dir, command.Env = a.dir, append(os.Environ(), "REGBID_DB=")
		if output, err := command.CombinedOutput(); err != nil {
			a.Fatalf("%s%v\n%s", line, err, output)
		}
	}
}

func linkRealFiles(t *testing.T, dir string) {
	data, present := realDataDir()
	if !present && requireAll() {
		t.Fatalf("the real ISO files are not in %s", data)
	}
	if !present {
		t.Skip("the real ISO files are absent; set REGBID_TEST_DATA")
	}
	files, _ := filepath.Glob(filepath.Join(data, "pjm", "*"))
	for _, file := range append(files, filepath.Join(data, "../sites/meter/bdg2_dc_offices.csv"), filepath.Join(data, "../cases/telemetry.csv")) {
		if err := os.Symlink(file, filepath.Join(dir, filepath.Base(file))); err != nil {
			t.Fatal(err)
		}
	}
}

func copyAssessments(t *testing.T, from, to string) {
	for _, path := range []string{from, to} {
		made, err := store.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		made.Close()
	}
	db, err := sql.Open("sqlite", to)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec("ATTACH ? AS other; INSERT OR IGNORE INTO assessments SELECT * FROM other.assessments", from); err != nil {
		t.Fatal(err)
	}
}
