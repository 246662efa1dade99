package report

// Assets returns a page's style sheet and script.
func Assets() (css, js string) { return style, script }
