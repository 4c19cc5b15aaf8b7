//go:build go1.21

package fixed

// DetectFrameSoft is DetectFrame that also writes Ratios LLRs to llr for each
// symbol. prior is nil, or holds what is known of each bit beforehand, in the
// order, sign and unit of the LLRs. The LLRs are then extrinsic: each leaves out
// its own prior. prior and llr must not overlap. It panics if either is too
// short, or if it is given priors and the design has no detector.priors.
func (d *Detector) DetectFrameSoft(dst []uint8, llr, prior []int8, src []int16) int {
	count := len(src) / CodesPerSymbol * Ratios
	if len(llr) < count || prior != nil && len(prior) < count {
		panic(packageName + ": llr or prior is too short for the symbol periods in src")
	}
	if prior != nil && !takesPriors {
		panic(packageName + ": prior must be nil; generate the detector with detector.priors: true")
	}
	return d.detectFrame(outputs{decisions: dst, llr: llr}, prior, src)
}
