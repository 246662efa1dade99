package registry

import (
	"context"
	"errors"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/client"
)

// Entry is a component that is ready to use.
type Entry struct {
	sdk.Component
	// Source is "built-in", or the path of the program or its script.
	Source string
	// Checksum changes whenever an external program does. It is empty for a built-in.
	Checksum string
	// SHA256 is that of the Source file alone, which a scenario may insist on.
	SHA256 string

	program *client.Program
}

// Blame names the plugin in an error that came from it, or from checking its
// answer, and adds the end of an external plugin's output. It repeats neither.
func (e Entry) Blame(err error) error {
	if _, isBlamed := errors.AsType[*blamed](err); isBlamed || err == nil {
		return err
	}
	// A bare cancellation is the user's doing.
	if errors.Is(err, context.Canceled) && errors.Unwrap(err) == nil {
		return err
	}
	if e.program != nil {
		err = e.program.Blame(err)
	}
	return &blamed{fmt.Errorf("the %s plugin %q: %w", e.Kind(), e.Name, err)}
}

type blamed struct{ error }

func (b *blamed) Unwrap() error { return b.error }
