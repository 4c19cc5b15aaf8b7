package pipeline

import (
	"context"

	"github.com/cse-gen/cse-gen/internal/app/detect"
)

// Detect streams samples through the job's detector. It returns as soon as ctx
// ends, even while the input blocks.
func (j *Job) Detect(ctx context.Context, in detect.Input, sink detect.Sink) (detect.Report, error) {
	var report detect.Report
	if err := interruptible(ctx, func() (err error) {
		report, err = detect.Run(ctx, j.Detector, j.Channel, in, sink)
		return err
	}); err != nil {
		return detect.Report{}, err
	}
	return report, nil
}
