package vector

func low(v int64) int64 { return int64(int32(v)) }

// runGo is the twin of the machine in assembly.
func runGo(code []instruction, tables []int32, rows []Row, inputs []Block, steps int) {
	for step := range steps {
		for pc := 0; code[pc].op != opEnd; pc++ {
			i := &code[pc]
			dst, a, x, y, k, c := at(rows, i.dst), at(rows, i.a), at(rows, i.x), at(rows, i.y), i.k, i.c
			switch i.op {
			case opAffine:
				for l := range Lanes {
					dst[l] = a[l] + low(x[l])*k + c
				}
			case opFunnel:
				for l := range Lanes {
					dst[l] = a[l]<<uint64(k) | int64(uint64(x[l])>>uint64(c))
				}
			case opLoad:
				for l, v := range &inputs[i.table/blockBytes][step] {
					dst[l] = int64(v)
				}
			case opLookup, opGather:
				table := tables[i.table/4:]
				for l := range Lanes {
					dst[l] = a[l] + int64(table[uint64(x[l])>>uint64(k)&uint64(c)])*low(y[l])
				}
			case opProduct:
				for l := range Lanes {
					dst[l] = a[l] + low(x[l])*low(y[l])
				}
			case opChoose:
				pc += chooseGo(code[pc:], rows)
			case opBound:
				pc += boundGo(code[pc:], rows)
			}
		}
	}
}

func at(rows []Row, offset int32) *Row { return &rows[uint32(offset)/rowBytes] }

// chooseGo and boundGo return the number of operands that followed code[0].
func chooseGo(code []instruction, rows []Row) (operands int) {
	value, payload := *at(rows, code[0].a), *at(rows, code[0].x)
	if tag := code[0].k; tag != 0 {
		for l := range Lanes {
			payload[l] |= tag
		}
	}
	for ; code[operands+1].op == opOperand; operands++ {
		i := &code[operands+1]
		rival, bits, tag := at(rows, i.a), at(rows, i.x), i.k
		for l := range Lanes {
			difference := rival[l] - value[l]
			less := difference >> 63
			value[l] += difference & less
			payload[l] ^= (payload[l] ^ (bits[l] | tag)) & less
		}
	}
	*at(rows, code[0].dst), *at(rows, code[0].y) = value, payload
	return operands
}

func boundGo(code []instruction, rows []Row) (operands int) {
	var least Row
	for l := range Lanes {
		least[l] = code[0].c
	}
	for floor := at(rows, code[0].y); code[operands+1].op == opOperand; operands++ {
		a, b := at(rows, code[operands+1].a), at(rows, code[operands+1].x)
		for l := range Lanes {
			least[l] = min(least[l], a[l]+b[l]-floor[l])
		}
	}
	dst, lowest := at(rows, code[0].dst), code[0].k
	for l := range Lanes {
		dst[l] = max(least[l], lowest)
	}
	return operands
}
