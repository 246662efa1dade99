package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/regbid/regbid/plugins"
)

const modulePath = "github.com/regbid/regbid/"

// promisedNames lists, sorted, what programs may rely on: exported Go names
// with their types and JSON fields, commands and flags, built-in plugins with
// their settings, and the protocol's messages.
func promisedNames(t *testing.T) []string {
	names := nameSet{}
	names.addPackages(t)
	names.addCommands("regbid", newApp(nil, nil, nil).Commands)
	for _, component := range plugins.Builtins() {
		for _, setting := range component.Settings {
			names.add("plugin %s %s: %s %s, default %v", component.Kind(), component.Name, setting.Name, setting.Type, setting.Default)
		}
	}
	within := ""
	for line := range strings.Lines(readPage(t, "../../sdk/internal/pb/plugin.proto")) {
		line, _, _ = strings.Cut(line, "//")
		if title, opens := strings.CutSuffix(strings.TrimSpace(line), " {"); opens && line[0] != ' ' {
			within = title
		} else if strings.HasPrefix(line, " ") && strings.Contains(line, ";") {
			names.add("protocol %s: %s", within, strings.TrimSpace(line))
		}
	}
	return slices.Sorted(maps.Keys(names))
}

type nameSet map[string]bool

func (n nameSet) add(format string, args ...any) { n[fmt.Sprintf(format, args...)] = true }

func (n nameSet) addCommands(parent string, commands []*cli.Command) {
	for _, command := range commands {
		name := parent + " " + command.Name
		for _, flag := range command.Flags {
			for _, spelling := range flag.Names() {
				n.add("command %s: %s", name, spelling)
			}
		}
		n.addCommands(name, command.Subcommands)
	}
}

func (n nameSet) addPackages(t *testing.T) {
	listed, err := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", modulePath+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(string(listed)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		exports[fields[0]] = fields[2]
		if strings.HasPrefix(fields[0], modulePath) && !strings.Contains(fields[0], "/internal") && fields[1] != "main" {
			public = append(public, fields[0])
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			object, full := pkg.Scope().Lookup(name), strings.TrimPrefix(path, modulePath)+"."+name
			if _, isType := object.(*types.TypeName); isType && object.Exported() {
				n.add("go %s: type", full)
				n.addMembers(full, object.Type())
			} else if object.Exported() {
				n.add("go %s: %s", full, typeText(object.Type()))
			}
		}
	}
}

// addMembers follows fields into internal types too, as a program can.
func (n nameSet) addMembers(owner string, t types.Type) {
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method := selection.Obj(); method.Exported() {
			n.add("go %s.%s: %s", owner, method.Name(), typeText(method.Type()))
		}
	}
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		// A method more breaks those who implement it, so the whole set is one name.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(typeText(method.Type()), "func"))
		}
		n.add("go %s: interface { %s }", owner, strings.Join(methods, "; "))
	case *types.Struct:
		for i := range underlying.NumFields() {
			field := underlying.Field(i)
			if !field.Exported() {
				continue
			}
			inJSON, _, _ := strings.Cut(reflect.StructTag(underlying.Tag(i)).Get("json"), ",")
			n.add("go %s.%s: %s", owner, field.Name(), strings.TrimSpace(typeText(field.Type())+" "+inJSON))
			inner := field.Type()
			for container, ok := inner.(interface{ Elem() types.Type }); ok; container, ok = inner.(interface{ Elem() types.Type }) {
				inner = container.Elem()
			}
			_, isStruct := inner.Underlying().(*types.Struct)
			if named, ok := inner.(*types.Named); ok && isStruct && strings.Contains(named.Obj().Pkg().Path(), "/internal/") {
				n.addMembers(owner+"."+field.Name(), inner)
			}
		}
	}
}

// typeText writes a type without the names of parameters, which callers do not depend on.
func typeText(t types.Type) string {
	signature, isFunc := t.(*types.Signature)
	if !isFunc {
		return types.TypeString(t, (*types.Package).Name)
	}
	var lists [2][]string
	for i, tuple := range []*types.Tuple{signature.Params(), signature.Results()} {
		for variable := range tuple.Variables() {
			lists[i] = append(lists[i], typeText(variable.Type()))
		}
	}
	if signature.Variadic() {
		lists[0][len(lists[0])-1] += "..."
	}
	return fmt.Sprintf("func(%s) (%s)", strings.Join(lists[0], ", "), strings.Join(lists[1], ", "))
}
