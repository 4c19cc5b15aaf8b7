package design_test

import (
	"fmt"
	"log"

	"github.com/cse-gen/cse-gen/design"
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
)

func Example() {
	ch := channel.Channel{Taps: []complex128{1, 0.61, 0.37, 0.22, 0.14}}.WithSNR(12)
	d, err := design.New(ch, design.Options{Signal: signal.BPSK, Method: design.Monic, TargetLength: 3, EqualizerLength: 21})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("target %.2f %.2f %.2f\n", real(d.Target[0]), real(d.Target[1]), real(d.Target[2]))
	fmt.Printf("loss %.2f dB, error rate %.1e\n", d.LossdB, d.Prediction.SER)
	// Output:
	// target 1.00 0.51 0.23
	// loss 0.23 dB, error rate 3.6e-04
}
