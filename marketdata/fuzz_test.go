package marketdata_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/regbid/regbid/marketdata"
)

// Whatever the input, a reader returns an error or keeps the contract.

func FuzzReadPrices(f *testing.F) {
	for _, content := range savedForms() {
		f.Add(content, uint8(0))
	}
	for i, w := range writers {
		for _, date := range []string{"2024-03-10", "2024-11-03"} {
			content, want := w.write(date, false)
			aroundChange := strings.SplitAfter(content, "\n")[len(want)/3:][:8]
			f.Add(w.header+"\n"+strings.Join(aroundChange, "")+w.footer, uint8(i))
		}
	}
	f.Add("Day Ahead\n07/22/2024\nNode,Type,Value,HE 1,HE 2\nA,Hub,LMP,1,2\n", uint8(0))
	f.Fuzz(func(t *testing.T, content string, layout uint8) {
		if contents, err := readText(t, content, writers[int(layout)%len(writers)].options); err == nil {
			checkContract(t, contents)
		}
	})
}

func FuzzReadSignal(f *testing.F) {
	for _, form := range signalForms() {
		f.Add(form.content, !form.options.Start.IsZero(), form.options.Step != 0)
	}
	f.Fuzz(func(t *testing.T, content string, withStart, withStep bool) {
		o := signalOptions(options{})
		if withStart {
			o.Start = undated.Start
		}
		if withStep {
			o.Step = undated.Step
		}
		if contents, err := readText(t, content, o); err == nil {
			checkContract(t, contents)
		}
	})
}

func FuzzDecodeText(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Add([]byte("Zo\xeb\r\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		if text, err := marketdata.DecodeText(content); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q", text)
		}
	})
}
