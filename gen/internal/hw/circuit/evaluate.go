package circuit

import "fmt"

// Evaluate follows given values of whole nodes through adders and pipeline
// registers, and returns the bits of every node on the way to the words.
func (c *Circuit) Evaluate(given map[int32]int64, words ...Word) map[int32]int64 {
	values := map[int32]int64{}
	var valueOf func(node int32) int64
	read := func(w Word) (value int64) {
		for i, b := range w.Bits {
			if b.Node == 0 {
				value |= int64(b.Index) << i
			} else {
				value |= valueOf(b.Node) >> b.Index & 1 << i
			}
		}
		return value
	}
	valueOf = func(node int32) int64 {
		if value, ok := given[node]; ok {
			return value
		}
		if _, ok := values[node]; !ok {
			switch n := c.Nodes[node]; n.Op {
			case Delay:
				values[node] = read(n.Args[0])
			case Add:
				values[node] = read(n.Args[0]) + read(n.Args[1])
			case Sub:
				values[node] = read(n.Args[0]) - read(n.Args[1])
			default:
				panic(fmt.Sprintf("circuit: %s is not linear", n.Name))
			}
		}
		return values[node]
	}
	for _, w := range words {
		read(w)
	}
	return values
}
