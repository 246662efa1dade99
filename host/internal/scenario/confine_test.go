package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const aClass = "[[appliance]]\nplugin = 'battery'\n"

// places has each table that can name a plugin, in each way of writing it, around one key.
var places = []string{
	aClass + "%s",
	aClass + aClass + "%s",
	"appliance = [{plugin = 'battery', %s}]",
	aClass + "[appliance.utility]\nplugin = 'empirical'\n%s",
	aClass + "utility = {plugin = 'empirical', %s}",
	aClass + "[utility]\nplugin = 'empirical'\n%s",
	aClass + "[signal]\n%s",
	"solver.%s\n" + aClass,
	aClass + "[judge]\nplugin = 'ar'\n%s",
	aClass + "[[schedule]]\nhours = '3'\nappliance = {%s}",
	aClass + "[[schedule]]\nhours = '3'\n[schedule.utility]\nplugin = 'empirical'\n%s",
	"schedule = [{hours = '3', utility.%s}]\n" + aClass,
}

func TestAConfinedScenarioNamesNoProgramAndNoOutsideFile(t *testing.T) {
	base := t.TempDir()
	folder, outside := filepath.Join(base, "served"), filepath.Join(base, "table.csv")
	if err := errors.Join(
		os.MkdirAll(filepath.Join(folder, "sub"), 0o700), os.WriteFile(outside, nil, 0o600), os.WriteFile(filepath.Join(folder, "sub", "own.csv"), nil, 0o600),
		os.Symlink(outside, filepath.Join(folder, "link.csv")), os.Symlink("..", filepath.Join(folder, "up")),
		os.Symlink("../absent.csv", filepath.Join(folder, "dangling.csv")), os.Symlink("sub/own.csv", filepath.Join(folder, "near.csv")),
	); err != nil {
		t.Skip(err)
	}
	keys := map[string]string{"path = 'p'": "names a program", `"comm\u0061nd" = ['p']`: "names a program"}
	for _, name := range []string{outside, "../table.csv", "sub/../../table.csv", `..\table.csv`, "link.csv", "up/table.csv", "up/absent.csv", "dangling.csv"} {
		keys["table = '"+name+"'"] = "no file within the folder"
	}
	for _, place := range places {
		for key, cause := range keys {
			if _, err := ParseConfined("a.toml", folder, fmt.Sprintf(place, key)); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%q gives %v, want %q", fmt.Sprintf(place, key), err, cause)
			}
		}
		for _, name := range []string{"sub/own.csv", "./near.csv", "direct", "a..b.csv"} {
			if _, err := ParseConfined("a.toml", folder, fmt.Sprintf(place, "table = '"+name+"'")); err != nil {
				t.Errorf("%s is refused in %q: %v", name, place, err)
			}
		}
	}
	if _, err := ParseConfined("a.toml", folder, aClass+"name = '../north/'\n[market]\nlocation = '/hub'"); err != nil {
		t.Errorf("names are not files: %v", err)
	}
}
