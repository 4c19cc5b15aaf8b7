package ber

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// inOrder runs frames on all cores, each core with a function of its own. It hands
// the results to take in the order of their numbers, whichever finishes first, so
// that a run always stops at the same one: the last, or that for which take is done.
func inOrder[T any](ctx context.Context, frames int64, newWorker func() func(ctx context.Context, frame int64) T, take func(T) (done bool)) error {
	type numbered struct {
		frame  int64
		result T
	}
	running, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()
	finished := make(chan numbered, runtime.GOMAXPROCS(0))
	var taken atomic.Int64
	for range min(int64(runtime.GOMAXPROCS(0)), frames) {
		workers.Go(func() {
			run := newWorker()
			for frame := taken.Add(1) - 1; frame < frames; frame = taken.Add(1) - 1 {
				result := run(running, frame)
				if running.Err() != nil {
					return
				}
				select {
				case finished <- numbered{frame, result}:
				case <-running.Done():
				}
			}
		})
	}
	early := map[int64]T{}
	for frame := range frames {
		for _, ok := early[frame]; !ok; _, ok = early[frame] {
			select {
			case f := <-finished:
				early[f.frame] = f.result
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		if take(early[frame]) {
			break
		}
		delete(early, frame)
	}
	return nil
}
