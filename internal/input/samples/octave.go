package samples

import (
	"bytes"
	"errors"
	"regexp"
)

// octaveStart matches the text that Octave's save writes by default, whatever the
// extension. Users can change its title, or turn that off.
var octaveStart = regexp.MustCompile(`^# Created by Octave|(?m)^# name: \S+\s+# type: `)

var (
	octaveName   = regexp.MustCompile(`(?m)^# name: \S`)
	octaveMatrix = regexp.MustCompile(`(?m)^# type: (?:(?:float )?matrix\s+# rows:|scalar)`)
)

// openOctave reads one real matrix. Its other variables are told apart only by
// comments, so as text they would run together.
func openOctave(in input, o Options) (opened, error) {
	data, err := in.readAll()
	if err != nil {
		return opened{}, err
	}
	if len(octaveName.FindAllIndex(data, 2)) > 1 || !octaveMatrix.Match(data) || o.Variable != "" {
		return opened{}, in.wrap(errOctave)
	}
	return openText(bytes.NewReader(data), in.name, o)
}

var errOctave = errors.New("this is Octave's text format, which is read only for one real matrix and without a variable; write it again with save('name.mat', '-v7')")
