package errevent

import (
	"cmp"
	"math"
	"slices"

	"github.com/cse-gen/cse-gen/internal/dsp/cvec"
)

// beamWidth is the prefixes of each length that a search extends.
const beamWidth = 96

// A prefix is the start of an event, with the gap it would have if it ended here.
type prefix struct {
	differences string
	// mean is exact. variance counts every symbol as free, which overstates it.
	mean, variance float64
	logChance      float64
	// quiet counts the right symbols at the end, and apart the steps for which the
	// paths stay in different states if no more errors follow.
	quiet, apart int
	// unpaid is the energy of what the prefix still feeds into later branches, and
	// lost the part of it that comes after the paths have merged.
	unpaid, lost float64
	score        float64
}

// without returns the log of the prefix's probability, had it not gathered that
// much of its distance.
func (p prefix) without(energy float64) float64 {
	if energy == 0 {
		return likelihood(p.logChance, p.mean, p.variance)
	}
	if p.mean <= energy {
		return p.logChance
	}
	return likelihood(p.logChance, p.mean-energy, p.variance*(1-energy/p.mean))
}

// beam grows the prefixes of highest score, one symbol at a time.
type beam struct {
	*View
	// meanLags and varianceLags are Hermitian: a prefix has mean ⟨e, meanLags∗e⟩.
	meanLags, varianceLags []complex128
	// open keeps only the prefixes whose paths are still apart.
	open     bool
	score    func(prefix) float64
	prefixes []prefix
}

func (v *View) newBeam(maxLength int, score func(prefix) float64) *beam {
	mirror := []complex128{1}
	if !v.receiver.Correlation {
		mirror = cvec.Mirror(v.receiver.Target)
	}
	centre := v.origin + len(mirror) - 1
	response, residual := cvec.Convolve(mirror, v.response), cvec.Convolve(mirror, v.residual)
	// The centre tap meets only symbols inside the event, which vary less.
	residual[centre] = cvec.Times(math.Sqrt(v.link.Alphabet.differences[1].power), residual[centre]-complex(v.receiver.Energy, 0))
	filteredNoise := cvec.Convolve(cvec.TwoSided(v.noise), cvec.TwoSided(cvec.Autocorrelation(cvec.Mirror(mirror), len(mirror))))

	// Real symbols meet only the real part of the residual.
	if !v.link.Alphabet.Signal.Complex() {
		for i, r := range residual {
			residual[i] = complex(real(r), 0)
		}
	}
	b := &beam{View: v, score: score, prefixes: []prefix{{}}}
	for k, r := range cvec.Autocorrelation(residual, min(maxLength, max(len(residual), len(filteredNoise)))) {
		ahead, behind := cvec.At(response, centre+k), cvec.At(response, centre-k)
		b.meanLags = append(b.meanLags, complex(real(ahead)+real(behind), imag(ahead)-imag(behind))/2)
		b.varianceLags = append(b.varianceLags, cvec.Times(v.freePower(), r)+cvec.Times(4/float64(v.link.Axes), cvec.At(filteredNoise, len(filteredNoise)/2+k)))
	}
	return b
}

// grow extends every prefix by one symbol and keeps the best. It reports
// whether any is left.
func (b *beam) grow() bool {
	type child struct {
		prefix
		difference byte
	}
	differences, target := b.link.Alphabet.differences, b.receiver.Target
	children := make([]child, 0, len(b.prefixes)*len(differences))
	owed := make([]complex128, len(target))
	for _, p := range b.prefixes {
		if p.differences != "" && p.apart == 0 {
			continue
		}
		var meanCross, varianceCross complex128
		clear(owed)
		for k := 1; k <= min(len(p.differences), len(b.meanLags)-1); k++ {
			e := differences[p.differences[len(p.differences)-k]].value
			meanCross += b.meanLags[k] * e
			varianceCross += b.varianceLags[k] * e
			for j := 1; j+k < len(target); j++ {
				owed[j] += target[j+k] * e
			}
		}
		for i := range differences {
			e, apart := differences[i].value, b.stillApart(p.apart, byte(i))
			if (p.differences == "" && !differences[i].leads) || (apart == 0 && (i == 0 || b.open)) {
				continue
			}
			c := prefix{
				differences: p.differences,
				apart:       apart,
				mean:        p.mean + 2*cvec.Dot(e, meanCross) + real(b.meanLags[0])*cvec.Power(e),
				variance:    p.variance + 2*cvec.Dot(e, varianceCross) + real(b.varianceLags[0])*cvec.Power(e),
				logChance:   p.logChance + differences[i].logChance,
			}
			if i == 0 {
				c.quiet = p.quiet + 1
			}
			for j := 1; j < len(target); j++ {
				energy := cvec.Power(owed[j] + target[j]*e)
				if c.unpaid += energy; j > apart {
					c.lost += energy
				}
			}
			c.score = coarse(b.score(c))
			children = append(children, child{c, byte(i)})
		}
	}
	b.prefixes = b.prefixes[:0]
	for _, i := range highest(len(children), beamWidth, func(i int) float64 { return children[i].score }) {
		c := children[i]
		c.differences += string(rune(c.difference))
		b.prefixes = append(b.prefixes, c.prefix)
	}
	return len(b.prefixes) > 0
}

// coarse drops the low bits of a score, so that scores which are equal in
// theory, as those of an event and its reverse are, tie on every processor.
func coarse(score float64) float64 { return float64(float32(score)) }

// highest returns the indices of the keep highest of n scores, best first.
// A tie goes to the lower index.
func highest(n, keep int, score func(i int) float64) []int {
	type entry struct {
		score float64
		index int
	}
	better := func(a, b entry) int { return cmp.Or(cmp.Compare(b.score, a.score), a.index-b.index) }
	// Once some have been sorted, most of the others fall short of the last one kept.
	entries, sorted := make([]entry, 0, min(n, 2*keep)), false
	for i := range n {
		e := entry{score(i), i}
		if keep == 0 || sorted && e.score <= entries[keep-1].score {
			continue
		}
		if entries = append(entries, e); len(entries) == 2*keep {
			slices.SortFunc(entries, better)
			entries, sorted = entries[:keep], true
		}
	}
	slices.SortFunc(entries, better)
	order := make([]int, min(n, keep))
	for i := range order {
		order[i] = entries[i].index
	}
	return order
}

// likelihood is the log of a prefix's probability, to within a slow factor.
func likelihood(logChance, mean, variance float64) float64 {
	return logChance - max(mean, 0)*mean/(2*max(variance, 1e-300))
}
