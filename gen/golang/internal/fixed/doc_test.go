package fixed

// The stored design is not loadable. These stand in for the generated half of loading.
var _ = loadWords

func Designed() Coefficients {
	return Coefficients{Taps: []int32{0}, Bias: []int32{0}, Target: []int32{0}}
}

var zeros = limit{length: 1}

func (*Detector) Load(c Coefficients) error {
	return (&loadLimits{taps: zeros, bias: zeros, target: zeros, shift: zeros, energy: zeros}).check(c)
}
