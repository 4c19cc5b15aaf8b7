package e2e

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cse-gen/cse-gen/internal/test/testenv"
)

// buildReceiver generates and builds an example as ./receiver.
func buildReceiver(t *testing.T, example string) *shell {
	t.Helper()
	s := newShell(t)
	s.copy("examples/" + example)
	s.run("go generate && go build -o receiver")
	return s
}

// gsmCarrier returns a recording at 500 kS/s and 8.5 kHz off centre. Every third
// slot holds the dummy burst and the others random bits. Each slot has its own
// phase, and an echo 1.3 symbols late.
func gsmCarrier(dummy string, slots int) string {
	const (
		slotBits, fine = 156, 48 // fine is the steps of phase in a symbol
		fineRate, rate = fine * 13e6 / 48, 500e3
		echoDelay      = 62
	)
	random := rand.New(rand.NewPCG(1, 2))
	bits := make([]int, slots*slotBits)
	for n := range bits {
		bits[n] = random.IntN(2)
		if at := n%slotBits - 4; n/slotBits%3 == 1 && at >= 0 && at < len(dummy) {
			bits[n] = int(dummy[at] - '0')
		}
	}
	// GMSK: each bit turns the phase by ±π/2, through a Gaussian filter of BT = 0.3.
	width := math.Sqrt(2*math.Ln2) / (2 * math.Pi * 0.3)
	wave, phase := make([]complex128, len(bits)*fine), 0.0
	for i := range wave {
		for n := max(1, i/fine-3); n < min(len(bits), i/fine+4); n++ {
			t := float64(i)/fine - float64(n)
			pulse := (math.Erf((t+0.5)/width) - math.Erf((t-0.5)/width)) / 2
			phase += float64(1-2*(bits[n]^bits[n-1])) * pulse * math.Pi / 2 / fine
		}
		wave[i] = cmplx.Rect(1, phase)
	}
	var samples []complex64
	for slot := range slots {
		direct, echo := cmplx.Rect(1, 2*math.Pi*random.Float64()), cmplx.Rect(0.5, 2*math.Pi*random.Float64())
		for i := len(samples) * fineRate / rate; i < (slot+1)*slotBits*fine; i += fineRate / rate {
			carrier := cmplx.Rect(1, 2*math.Pi*8500*float64(i)/fineRate)
			noise := complex(random.NormFloat64(), random.NormFloat64()) * 0.07
			samples = append(samples, complex64(carrier*(direct*wave[i]+echo*wave[max(0, i-echoDelay)])+noise))
		}
	}
	raw, _ := binary.Append(nil, binary.LittleEndian, samples)
	return string(raw)
}

func TestTheGSMExampleDecidesDummyBursts(t *testing.T) {
	t.Parallel()
	built := buildReceiver(t, "gsm")
	dummy := regexp.MustCompile(`[01]{148}`).FindString(built.read("main.go"))

	t.Run("made here", func(t *testing.T) {
		s := &shell{t, built.dir, built.env}
		s.write("clean.cfile", gsmCarrier(dummy, 120))
		s.expect(s.run("./receiver -offset 8500 clean.cfile"), "40 dummy bursts, 40 with no error, 0 wrong bits")
		// The count must come from the decisions: a bit sent wrong is found wrong.
		s.write("wrong.cfile", gsmCarrier(dummy[:20]+string(dummy[20]^1)+dummy[21:], 120))
		s.expect(s.run("./receiver -offset 8500 wrong.cfile"), "40 dummy bursts, 0 with no error, 40 wrong bits")
	})
	t.Run("off the air", func(t *testing.T) {
		s := &shell{t, built.dir, built.env}
		output := s.run(`./receiver -offset 8500 "$1"`, testenv.DataFile(t, "gsm_941.cfile"))
		var found, clean int
		if _, err := fmt.Sscanf(output, "%d dummy bursts, %d", &found, &clean); err != nil || found < 235 || found > 240 || clean != found {
			t.Errorf("want at least 235 of the 240 bursts, and no error: %s", output)
		}
	})
}

func TestTheTurboExampleGains3dB(t *testing.T) {
	t.Parallel()
	frames := "25"
	if testenv.Thorough() {
		frames = "250"
	}
	s := buildReceiver(t, "turbo")
	if output, status := s.try("./receiver -frames 0"); status == 0 {
		t.Errorf("no frames gave a result:\n%s", output)
	}
	output := s.run("./receiver -frames " + frames)
	_, gain, _ := strings.Cut(output, "a gain of ")
	if db, err := strconv.ParseFloat(strings.TrimSuffix(gain, " dB\n"), 64); err != nil || db < 3 {
		t.Errorf("want a gain of 3 dB:\n%s", output)
	}
}
