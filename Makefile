# `make help` lists the targets.

GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: test test-long tools lint help

test: tools ## Install missing tools and run the tests
	go test -timeout 14m ./...

test-long: tools ## Also run the long simulations and property tests
	CSE_LONG=1 go test -timeout 120m ./...

tools: ## Install the Debian packages that the tests need
	@sh .ci/tools test

lint: ## Run gofmt, the type checks and golangci-lint
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not gofmt'd: $$unformatted"; exit 1; }
	go build ./...
	go vet ./...
	go run $(GOLANGCI_LINT) run

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14

.PHONY: dist
dist: ## Build static binaries for six platforms, with checksums, in dist/
	go run ./internal/dist

.PHONY: paper
paper: ## Redraw the paper's three figures in docs/img
	go run ./internal/paper -o docs/img

.PHONY: bench
bench: ## Run the generated Go and C beside GNU Radio
	@sh .ci/tools bench
	go run ./internal/bench

.PHONY: examples
examples: ## Refresh the committed output of examples/paper.yaml
	go run -buildvcs=false ./cmd/cse-gen examples/paper.yaml

.PHONY: bench-hw
bench-hw: tools ## Synthesize the reference cores and compare area and clock with their goals
	go run ./internal/synth/bench

.PHONY: example-data
example-data: ## Rewrite the synthetic data files in examples/data
	go run ./internal/exampledata examples/data
