// Package fixed is the part of every generated Go package that does not depend
// on the design. Package golang embeds these files and copies their declarations
// unchanged, so their comments address the user of a detector. Their build
// constraints hold them to Go 1.21, and they import only the standard library.
//
// The files named generated_* and the folder golden hold the rest of one small
// design with soft output. With them this package is compiled, linted and
// tested like any other, and a change to the generator shows as a change in
// their text. To refresh them, run
//
//	go test ./gen/golang -run TestGeneratedHalf -update
package fixed

// The stored design has none of the features that use these.
var (
	_, _    = (*startMask).apply, (*precoder).undo
	_, _, _ = (*restarts).prepare, (*restarts).keep, (*restarts).drainNext
	_       = (*loadLimits).check
)

// Only a design with such a feature declares these.
const branches, blockLength, blockOverlap = 2 * states, 16, 4
