package design

import (
	"github.com/cse-gen/cse-gen/design/channel"
	"github.com/cse-gen/cse-gen/design/signal"
	"github.com/cse-gen/cse-gen/internal/dsp/errevent"
)

const (
	// listedEvents is the most events in a Prediction, and listedShare the
	// least share of one.
	listedEvents = 10
	listedShare  = 1e-4
	// Where events have more than looseLength symbols on average, the long ones
	// share most of their noise, and their sum counts errors more than once.
	looseLength = 6
)

func prediction(link errevent.Link, view *errevent.View) Prediction {
	forecast := view.Forecast()
	p := Prediction{SER: link.Alphabet.Rate(forecast.Log)}
	length := 0.0
	for i, t := range forecast.Terms {
		length += t.Share * float64(len(t.Errors))
		if i < listedEvents && t.Share >= listedShare {
			p.Events = append(p.Events, Event{link.Alphabet.Pattern(t.Event), t.SNRdB(), t.Share})
		}
	}
	p.Loose = p.SER > errevent.LooseRate || length > looseLength
	return p
}

// PredictAt returns the error rate of the same filters on another valid
// channel, usually d.Channel at another SNR.
func (d *Design) PredictAt(ch channel.Channel) Prediction {
	link := errevent.NewLink(ch, d.Signal)
	return prediction(link, link.View(d.receiver()))
}

// FullLengthBound returns the error rate of the Viterbi detector that whitens
// the noise and searches the whole channel, which must be valid.
func FullLengthBound(ch channel.Channel, s signal.Signal) Prediction {
	p := linkProblem(ch, Options{Signal: s})
	return prediction(p.link, p.ideal())
}
