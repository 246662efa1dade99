package host

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"github.com/regbid/regbid/host/internal/paper"
	"github.com/regbid/regbid/store"
)

// PaperRequest says what to add to the paper's figures.
type PaperRequest struct {
	// Times adds how long Table VII's solves take, which differs from run to run.
	Times bool
}

// PaperResult is the paper's tables beside their recomputation, as `regbid paper --format json` prints it.
type PaperResult = paper.Result

// PaperSection is one table or figure of a PaperResult.
type PaperSection = paper.Section

// Paper recomputes the tables of the paper that the model comes from, with the
// built-in plugins. It neither reads nor writes the session's store, which may be nil.
func (s *Session) Paper(ctx context.Context, request PaperRequest) (result *PaperResult, err error) {
	services := s.services
	// No file has this name, so the store is held in memory.
	if services.Store, err = store.OpenExisting(filepath.Join(os.TempDir(), "regbid-"+rand.Text())); err != nil {
		return nil, err
	}
	result, err = paper.Reproduce(ctx, services, request.Times)
	return result, errors.Join(err, services.Store.Close())
}
