// A user's program, written against the first release. Given a design, it lists
// the kernels. Given a kernel too, it runs input.txt through that kernel.
package main

import (
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"
)

var (
	kernels = map[string]func() []string{}
	callers = map[string][]func(kernel string, inputs [][]int16){}
)

func show[T int | int8 | uint8](label string, values ...T) {
	fmt.Println(label, strings.Trim(fmt.Sprint(values), "[]"))
}

func main() {
	if len(os.Args) == 2 {
		fmt.Println(strings.Join(kernels[os.Args[1]](), " "))
		return
	}
	text, err := os.ReadFile("input.txt")
	if err != nil {
		log.Fatal(err)
	}
	var inputs [][]int16
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n") {
		var codes []int16
		for _, field := range strings.Fields(line)[1:] {
			code, err := strconv.ParseInt(field, 10, 16)
			if err != nil {
				log.Fatal(err)
			}
			codes = append(codes, int16(code))
		}
		inputs = append(inputs, codes)
	}
	for _, call := range callers[os.Args[1]] {
		call(os.Args[2], inputs)
	}
}
