package source_test

import (
	"testing"

	"github.com/cse-gen/cse-gen/internal/app/pipeline"
	"github.com/cse-gen/cse-gen/internal/app/spec"
	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

func jobAt(t testing.TB, goal pipeline.Stage, text string, sets ...string) *pipeline.Job {
	t.Helper()
	var overrides []spec.Override
	for _, assignment := range sets {
		overrides = append(overrides, spec.Override{Flag: "--set", Assignment: assignment})
	}
	j, err := pipeline.New("link.yaml", []byte(text), overrides...)
	if err == nil {
		err = j.Run(t.Context(), goal)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func everyTool(t *testing.T) pipeline.Policy {
	t.Helper()
	for _, tool := range []string{"go", "cc", "iverilog"} {
		testenv.Tool(t, tool)
	}
	return pipeline.Policy{Require: pipeline.Runnable()}
}
