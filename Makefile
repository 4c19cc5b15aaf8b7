# `make help` lists the targets.

GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.12.2
# Building the linter takes longer than running it, so only the parts that do
# the heavy work are optimized.
LINTER_BUILD := -ldflags='-s -w' -gcflags='all=-N -l -dwarf=false' -gcflags=std= \
	-gcflags=golang.org/x/tools/...=-dwarf=false -gcflags=honnef.co/...=-dwarf=false
# Name a built golangci-lint here to save building one.
LINTER ?= go run $(LINTER_BUILD) $(GOLANGCI_LINT)
# The linter caches findings by content but with absolute paths, and reads those
# paths again to apply exclusions. So checkouts must not share a cache.
export GOLANGCI_LINT_CACHE := $(CURDIR)/.lint-cache

.PHONY: test test-long tools lint bench bench-hw paper examples example-data dist help

test: tools ## Install missing tools and run the tests
	go test -vet=off -timeout 14m ./...

test-long: tools ## Also run the long simulations and property tests
	@sh .ci/tools long
	CSE_LONG=1 go test -vet=off -timeout 4h ./...

tools: ## Install the Debian packages that the tests need
	@sh .ci/tools test

lint: ## Run gofmt, the type checks and golangci-lint
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not gofmt'd: $$unformatted"; exit 1; }
	go build ./...
	go vet ./...
	$(LINTER) run
	@# Each example module is checked with its generated package in place.
	@set -e; for spec in examples/gsm/burst examples/turbo/equalizer examples/build/gomodule/link; do \
		go run ./cmd/cse-gen -q --no-verify $$spec.yaml; \
		(cd $$(dirname $$spec) && go vet ./... && $(LINTER) run); \
	done

bench: ## Run the generated Go and C beside GNU Radio; ONLY=regexp picks rows
	@sh .ci/tools bench
	go run ./internal/tools/bench -only '$(ONLY)'

bench-hw: tools ## Synthesize the reference cores and compare area and clock with their goals
	@sh .ci/tools bench-hw
	go run ./internal/tools/benchhw

paper: ## Redraw the paper's three figures in docs/img
	go run ./internal/tools/paper -o docs/img

examples: ## Refresh the committed output of examples/paper.yaml
	go run -buildvcs=false ./cmd/cse-gen examples/paper.yaml

example-data: ## Rewrite the synthetic data files in examples/data
	go run ./internal/tools/exampledata examples/data

dist: ## Build static binaries for six platforms, with checksums, in dist/
	go run ./internal/tools/dist

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14
