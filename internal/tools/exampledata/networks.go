package main

import (
	"bytes"
	"fmt"
	"math"
	"math/cmplx"
)

// paths are the S-parameters of two like lines, from port 1 to 2 and from 3 to 4,
// by how the numbers of the two ports differ: reflection, through, near and far coupling.
type paths [4]complex128

// fourPort writes a network that is given over s = j·f, with f in GHz.
func fourPort(points int, stepGHz float64, at func(s complex128) paths) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "! %s\n# GHz S DB R 50\n", notice)
	for i := 1; i <= points; i++ {
		f := float64(i) * stepGHz
		network := at(complex(0, f))
		for to := range 4 {
			lead := ""
			if to == 0 {
				lead = fmt.Sprint(f)
			}
			fmt.Fprintf(&out, "%-6s", lead)
			for from := range 4 {
				magnitude, angle := cmplx.Polar(network[to^from])
				fmt.Fprintf(&out, " %.2f %.1f", 20*math.Log10(magnitude), angle*180/math.Pi)
			}
			out.WriteByte('\n')
		}
	}
	return out.Bytes()
}

func delay(s complex128, ns float64) complex128 { return cmplx.Exp(-s * complex(2*math.Pi*ns, 0)) }

// trace is a line with skin and dielectric loss, and an echo between two connectors.
func trace(s, skin, dielectric, connector complex128) complex128 {
	return cmplx.Exp(-skin*cmplx.Sqrt(s)-dielectric*cmplx.Pow(s, 0.85)) * delay(s, 0.7) / (1 - connector*connector*delay(s, 0.3))
}

func backplane() []byte {
	return fourPort(200, 0.125, func(s complex128) paths {
		connector := 0.2 * s / (s + 6)
		through := trace(s, 0.25, 0.7, connector)
		return paths{connector + 0.01, through, 0.02 * s / (s + 2), -0.005 * s * through}
	})
}

// The channel set for 53.125 GBd is a through path and three aggressors.
const serdesPoints, serdesStepGHz = 128, 0.375

func serdesConnector(s complex128) complex128 { return 0.2 * s / (s + 12) }

func serdesLine(s complex128) complex128 { return trace(s, 0.25, 0.72, serdesConnector(s)) }

// serdesPair is a pair of ports at each end, with a path between them.
func serdesPair(path func(s complex128) complex128) []byte {
	return fourPort(serdesPoints, serdesStepGHz, func(s complex128) paths {
		return paths{serdesConnector(s) + 0.01, path(s), 0.02 * s / (s + 2), -0.002 * s * path(s)}
	})
}

func serdesThrough() []byte { return serdesPair(serdesLine) }

// farEnd is a neighbouring pair whose coupling rises with frequency, and has the line's loss.
func farEnd(perGHz complex128, skewNs float64) []byte {
	return serdesPair(func(s complex128) complex128 { return -perGHz * s * serdesLine(s) * delay(s, skewNs) })
}

// nearEnd couples at three places in the connector beside the receiver.
func nearEnd() []byte {
	return serdesPair(func(s complex128) complex128 {
		return 0.005 * s / (s + 15) * cmplx.Exp(-0.15*cmplx.Sqrt(s)) * (delay(s, 0.1) - 0.8*delay(s, 0.17) + 0.6*delay(s, 0.29))
	})
}
