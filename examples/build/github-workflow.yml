# For .github/workflows/ of a repository that commits link.yaml and its folder.
name: detector
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
      - run: sudo apt-get update && sudo apt-get install -y iverilog
      # In place of latest, name the version that wrote the folder: design.json has it.
      - run: go install github.com/cse-gen/cse-gen/cmd/cse-gen@latest
      - run: cse-gen check link.yaml --require go,verilog,c
