package e2e

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// The compiler here starts a child, as a real one does, and then kills cse-gen.
// Both hold a named pipe open, which so ends only when both have ended.
func TestAKilledRunLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("link.yaml", smallSpec+"output: {formats: [c]}\n")
	s.write("bin/cc", "#!/bin/sh\nexec 3>\"$ALIVE\"\nsleep 100 &\nkill -s KILL $PPID\nwait\n")
	s.run("chmod +x bin/cc && mkdir tmp && mkfifo alive")
	ended := make(chan error, 1)
	go func() {
		alive, err := os.Open(s.path("alive"))
		if err == nil {
			defer alive.Close()
			_, err = io.ReadAll(alive)
		}
		ended <- err
	}()
	if output, status := s.try(`ALIVE=$PWD/alive TMPDIR=$PWD/tmp PATH=$PWD/bin:$PATH cse-gen link.yaml`); status == 0 {
		t.Fatalf("the run was not killed:\n%s", output)
	}
	deadline := time.After(30 * time.Second)
	select {
	case err := <-ended:
		s.must(err)
	case <-deadline:
		t.Fatal("the compiler lives on")
	}
	for {
		left, err := filepath.Glob(s.path("tmp/*"))
		if s.must(err); len(left) == 0 {
			return
		}
		select {
		case <-deadline:
			t.Fatalf("%v is left", left)
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// A limit on file sizes makes writes fail as a full disk does.
func TestAFullDiskLeavesNoEmptyFile(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("link.yaml", smallSpec)
	for _, command := range []string{"init new.yaml", "link.yaml --no-verify", "sweep link.yaml --vary target.length=1,2 --plot front.svg"} {
		output, status := s.try("ulimit -f 0; cse-gen " + command)
		if left := s.run("ls -A"); status != 2 || left != "link.yaml\n" {
			t.Errorf("%s exits %d and leaves\n%s%s", command, status, left, output)
		}
	}
}

// Icarus Verilog needs many minutes for the first core. The second is small,
// and slow only through its vectors.
func TestSlowSimulationsGoToVerilator(t *testing.T) {
	testenv.Long(t)
	testenv.Tool(t, "iverilog")
	testenv.Tool(t, "verilator")
	s := newShell(t)
	s.write("cable.yaml", "channel: {taps: [0.12, 1, 0.72, 0.41, 0.2, 0.08]}\nnoise: {snr_db: 24}\noutput: {formats: [verilog]}\n")
	for _, flags := range []string{"--set signal=16qam", "--set signal=pam4 --set golden.symbols=1000000"} {
		s.expect(s.run("cse-gen cable.yaml --require verilog "+flags), "verilog: Verilator")
	}
}
