package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var failsATest = regexp.MustCompile(`^\w+\.(Error|Fatal)f?$`)

// blindToNaN finds each `if math.Abs(x) > tolerance { t.Error() }`, which a NaN passes.
func blindToNaN(file *ast.File) (found []token.Pos) {
	calls := func(node ast.Node, matches func(name string) bool) (yes bool) {
		for inner := range ast.Preorder(node) {
			call, isCall := inner.(*ast.CallExpr)
			yes = yes || isCall && matches(types.ExprString(call.Fun))
		}
		return yes
	}
	isAbs := func(name string) bool { return name == "math.Abs" }
	for node := range ast.Preorder(file) {
		check, isIf := node.(*ast.IfStmt)
		if !isIf || !calls(check.Body, failsATest.MatchString) {
			continue
		}
		isGap := func(side ast.Expr) bool {
			set, _ := check.Init.(*ast.AssignStmt)
			return calls(side, isAbs) || set != nil && types.ExprString(set.Lhs[0]) == types.ExprString(side) && calls(set.Rhs[0], isAbs)
		}
		ast.Inspect(check.Cond, func(node ast.Node) bool {
			switch e := node.(type) {
			case *ast.UnaryExpr:
				return e.Op != token.NOT
			case *ast.BinaryExpr:
				if (e.Op == token.GTR || e.Op == token.GEQ || e.Op == token.LSS || e.Op == token.LEQ) && (isGap(e.X) || isGap(e.Y)) {
					found = append(found, e.Pos())
				}
			}
			return true
		})
	}
	return found
}

func TestComparisonsInTestsFailOnNaN(t *testing.T) {
	t.Parallel()
	files := token.NewFileSet()
	for condition, want := range map[string]int{
		"math.Abs(x) > 1": 1, "ok && 1 <= math.Abs(x)": 1, "gap := math.Abs(x); gap > 1": 1, "!(math.Abs(x) <= 1)": 0,
	} {
		file, err := parser.ParseFile(files, "", "package p; func f() { if "+condition+" { t.Fatal() } }", 0)
		if err != nil || len(blindToNaN(file)) != want {
			t.Fatalf("the search misjudges %s: %v", condition, err)
		}
	}
	err := filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, 0)
		if err != nil {
			return err
		}
		for _, place := range blindToNaN(file) {
			t.Errorf("%s passes on NaN; write !scalar.EqualWithinAbs(got, want, tolerance), or negate the passing case", files.Position(place))
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
