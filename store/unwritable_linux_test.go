package store

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/regbid/regbid/marketdata"
)

// ordinaryFolder returns a new folder, and makes the test an ordinary user, whom permissions bind.
// The whole process changes, so these tests cannot be parallel.
func ordinaryFolder(t *testing.T) string {
	if os.Getuid() == 0 {
		const nobody = 65534
		if err := syscall.Setresuid(nobody, nobody, 0); err != nil {
			t.Skipf("cannot stop being root: %v", err)
		}
		t.Cleanup(func() { syscall.Setresuid(0, 0, 0) })
	}
	dir := checked(os.MkdirTemp("/tmp", "regbid-test-"))(t)
	t.Cleanup(func() { os.Chmod(dir, 0o700); os.RemoveAll(dir) })
	return dir
}

func writeStore(t *testing.T, path string) {
	s := checked(Open(path))(t)
	importPrices(t, s, "a.csv", hourlySeries(domEnergy, 1, 2))
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestAStoreThatCannotBeWrittenIsReadAndLeftAlone(t *testing.T) {
	format1 := checked(os.ReadFile(filepath.Join("..", "cmd", "regbid", "testdata", "frozen", "v1", "regbid.db")))(t)
	for name, write := range map[string]func(t *testing.T, path string){
		"up to date": writeStore,
		"format 1":   func(_ *testing.T, path string) { os.WriteFile(path, format1, 0o600) },
		"all in its log": func(t *testing.T, path string) {
			live := checked(Open(filepath.Join(ordinaryFolder(t), "live.db")))(t)
			defer live.Close()
			importPrices(t, live, "a.csv", hourlySeries(domEnergy, 1, 2))
			for _, suffix := range []string{"", logSuffix} {
				os.WriteFile(path+suffix, checked(os.ReadFile(live.file+suffix))(t), 0o600)
			}
		},
	} {
		for _, locked := range []string{"file", "folder"} {
			t.Run(name+"/"+locked, func(t *testing.T) {
				dir, temporary := ordinaryFolder(t), ordinaryFolder(t)
				t.Setenv("TMPDIR", temporary)
				path := filepath.Join(dir, "s.db")
				write(t, path)
				os.Chmod(map[string]string{"file": path, "folder": dir}[locked], 0o500)
				content, files := checked(os.ReadFile(path))(t), len(checked(os.ReadDir(dir))(t))

				for _, mayForget := range []bool{false, true} {
					warned := ""
					s := checked(OpenWith(t.Context(), path, Options{MayForget: mayForget, Warn: func(m string) { warned = m }}))(t)
					if len(checked(s.ListImports(t.Context()))(t)) == 0 {
						t.Error("it reads as empty")
					}
					checked(s.db.Exec("SELECT * FROM readings"))(t)
					_, err := s.SaveRun(t.Context(), Run{Kind: "rank", Result: []byte("{}"), Detail: []byte("{}")}, nil)
					if mayForget && (err != nil || !strings.Contains(warned, "will not be kept")) ||
						!mayForget && (err == nil || !strings.Contains(err.Error(), locked+" is read-only")) {
						t.Errorf("with MayForget %v a write gives %v, and the warning %q", mayForget, err, warned)
					}
					if err := s.Backup(t.Context(), filepath.Join(ordinaryFolder(t), "copy.db")); err != nil {
						t.Error(err)
					}
					if err := s.Close(); err != nil {
						t.Error(err)
					}
				}
				if !bytes.Equal(content, checked(os.ReadFile(path))(t)) || len(checked(os.ReadDir(dir))(t)) != files || len(checked(os.ReadDir(temporary))(t)) > 0 {
					t.Error("the store changed, or files were left behind")
				}
			})
		}
	}
}

func TestAReadThatAWriterMayHaveDisturbedIsRefused(t *testing.T) {
	path := filepath.Join(ordinaryFolder(t), "s.db")
	writeStore(t, path)
	os.Chmod(path, 0o400)
	reader := checked(Open(path))(t)
	defer reader.Close()
	os.Chmod(path, 0o600)
	writer := checked(Open(path))(t)
	importPrices(t, writer, "b.csv", hourlySeries(domEnergy, make([]float64, 1000)...))
	writer.Close()
	if _, err := reader.ListImports(t.Context()); err == nil || !strings.Contains(err.Error(), "was changed") {
		t.Errorf("got %v", err)
	}
}

func TestAReadOnlyIndexLeftBehindBlocksNoWrite(t *testing.T) {
	path := filepath.Join(ordinaryFolder(t), "s.db")
	writeStore(t, path)
	os.WriteFile(path+indexSuffix, make([]byte, 32768), 0o400)
	s := checked(Open(path))(t)
	defer s.Close()
	importPrices(t, s, "b.csv", hourlySeries(domEnergy, 3, 4))
}

func TestALogThatCannotBeFoldedInIsReported(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "s.db")
	s := checked(Open(path))(t)
	importPrices(t, s, "a.csv", hourlySeries(domEnergy, make([]float64, 5000)...))
	s.Close()

	// The log has room for the import, but the file cannot grow.
	var usual syscall.Rlimit
	syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual)
	defer syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)
	syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(checked(os.Stat(path))(t).Size()), Max: usual.Max})
	other := marketdata.SeriesKey{ISO: "pjm", Market: "rt", Series: "energy", Location: "other"}
	values := slices.Repeat([]float64{7}, 1000)
	s = checked(Open(path))(t)
	importPrices(t, s, "b.csv", hourlySeries(other, values...))
	if err := s.Backup(t.Context(), filepath.Join(dir, "copy.db")); err == nil || !strings.Contains(err.Error(), "disk is full") {
		t.Errorf("a backup without room gives %v", err)
	}
	if err := s.Close(); err == nil || !strings.Contains(err.Error(), "s.db-wal") {
		t.Errorf("closing gives %v", err)
	}

	syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)
	s = checked(Open(path))(t)
	if !slices.Equal(storedValues(t, s, other), values) {
		t.Error("the import was lost")
	}
	if err := s.Close(); err != nil || len(checked(os.ReadDir(dir))(t)) != 1 {
		t.Errorf("with room again, closing gives %v and leaves %v", err, checked(os.ReadDir(dir))(t))
	}
}
