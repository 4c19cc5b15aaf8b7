//go:build linux

package main

import (
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// BenchmarkCommand runs the built tool. Beside the time it reports the CPU time,
// compilers included, and the tool's own peak memory.
func BenchmarkCommand(b *testing.B) {
	program := filepath.Join(b.TempDir(), "cse-gen")
	execute(b, ".", nil, "go", "build", "-o", program, ".")
	const paper = " " + examplesDir + "/paper.yaml --set golden.symbols=20000 "
	for _, c := range []struct {
		name, args string
		samples    int64
	}{
		{"generate", paper + "-o OUT --no-verify", 0},
		{"generate-without-report", paper + "-o OUT --no-verify --set output.formats=go,verilog,c,coefficients", 0},
		{"generate-1e7-vectors", paper + "-o OUT --no-verify --set golden.symbols=1e7", 0},
		{"verify", paper + "-o OUT --require go,verilog,c", 0},
		{"detect-1e8", "detect" + paper + "- --format int8 --set channel.taps=[50,30,18,11,7,4,2,1,1]", 1e8},
		{"sweep-50", "sweep" + paper + "--vary target.length=2:6 --vary fixed_point.input_bits=4:8 --vary detector.metric=euclidean,correlation", 0},
	} {
		b.Run(c.name, func(b *testing.B) {
			var cpu time.Duration
			var peak float64
			for b.Loop() {
				args := strings.Fields(c.args)
				if i := slices.Index(args, "OUT"); i >= 0 {
					args[i] = b.TempDir()
				}
				cmd := exec.Command(program, args...)
				cmd.Stdin = io.LimitReader(rand.NewChaCha8([32]byte{}), c.samples)
				peak = max(peak, peakMB(b, cmd))
				cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
			b.ReportMetric(peak, "peak-MB")
		})
	}
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMB runs cmd and watches its resident memory. The figure that wait
// returns would count its children, and this process before the exec.
func peakMB(b *testing.B, cmd *exec.Cmd) (peak float64) {
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			if err != nil {
				b.Fatal(err)
			}
			return peak
		case <-time.After(2 * time.Millisecond):
			status, _ := os.ReadFile("/proc/" + strconv.Itoa(cmd.Process.Pid) + "/status")
			if match := highWater.FindSubmatch(status); match != nil {
				kB, _ := strconv.ParseFloat(string(match[1]), 64)
				peak = kB * 1024 / 1e6
			}
		}
	}
}
