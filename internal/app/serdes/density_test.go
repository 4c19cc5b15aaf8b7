package serdes

import (
	"math"
	"testing"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

func TestDensityAgainstClosedForms(t *testing.T) {
	onePole := DefaultCTLE()
	onePole.Poles[1] = 0.3 // at 0 dB the zeros cancel the other poles
	for rate := 1; rate <= 2; rate++ {
		check := func(name string, rx Receiver, lag int, want float64) {
			if got := real(cvec.At(densityLags(rx, rate), lag)); math.Abs(got-want) > 2e-4 {
				t.Errorf("%s at %d a symbol: lag %d is %.5f, want %.5f", name, rate, lag, got, want)
			}
		}
		check("no filter", Receiver{}, 0, float64(rate)/2)
		check("Butterworth", Receiver{Bandwidth: 0.75}, 0, 0.75*(math.Pi/8)/math.Sin(math.Pi/8))
		for lag := range 4 {
			check("one pole", Receiver{CTLE: &onePole}, lag, math.Pi/2*0.3*math.Exp(-2*math.Pi*0.3*float64(lag)/float64(rate)))
		}
	}
}
