// Command cse-gen designs a channel-shortening equalizer and generates a
// verified fixed-point Viterbi detector in Go, C and Verilog. Run
// "cse-gen help" for its commands.
package main

import "os"

func main() {
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
