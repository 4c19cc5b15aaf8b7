package spec

import (
	"reflect"
	"strings"
	"testing"
)

func linkSpec(channel, noise string) string {
	return "channel: {file: a.s4p, " + channel + "}\nnoise: {" + noise + "}\n"
}

func TestALinkIsStoredAsItWasRead(t *testing.T) {
	validate := validator(t)
	for _, text := range []string{
		linkSpec(`symbol_rate: 53.125G, far_end: "f*.s4p", near_end: [a, b], tx: {amplitude: 0.4 V, ffe: [-0.1, 0.9], rise_time: 7.5ps}`, "density: 8.2e-9, sigma: 1e-3"),
		linkSpec("symbol_rate: 10G, rx: {bandwidth: 7 GHz, ctle: {gain_db: auto, low_gain_db: 0, poles: [0.4, 20G]}}", "snr_db: 20, tx_snr_db: 0, sampling_jitter: 0.01 UI"),
		linkSpec("kind: pulse, symbol_rate: 10G, samples_per_symbol: 32", "density: 1e-8"),
	} {
		s := mustParse(t, text)
		again := mustParse(t, resolved(t, s))
		if !again.IsLink() || !reflect.DeepEqual(s.Channel, again.Channel) || !reflect.DeepEqual(s.Noise, again.Noise) {
			t.Errorf("%s was stored as %s", text, resolved(t, s))
		}
		if err := validate(text); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAmplitudesInMillivolts(t *testing.T) {
	text := linkSpec("near_end: b.s4p, tx: {amplitude: 400mV, near_end_amplitude: 608.5 mV}", "sigma: 1")
	if tx := mustParse(t, text).Channel.Tx; tx.Amplitude != 0.4 || tx.NearEndAmplitude != 0.6085 {
		t.Errorf("got %+v", tx)
	}
	if err := validator(t)(text); err != nil {
		t.Error(err)
	}
}

func TestRefusalsOfALink(t *testing.T) {
	for text, want := range map[string]string{
		"channel: {taps: [1], tx: {amplitude: 1}}\nnoise: {sigma: 1}":      "channel.tx.amplitude: the key applies only with channel.file",
		linkSpec("kind: taps", "density: 1e-8"):                            "noise.density: the key applies only where channel.kind is pulse",
		linkSpec("far_end: b.s4p", "sigma: 1") + "signal: qpsk":            "channel.far_end: a link carries real levels",
		linkSpec("far_end: b.s4p", "tx_snr_db: 30"):                        "no noise level is given",
		linkSpec("symbol_rate: 1G", "density: 1e-8, snr_db: 9"):            "is given too",
		linkSpec("symbol_rate: 1G", "density: 1, autocorrelation: [2, 1]"): "noise.autocorrelation: it shapes noise.sigma",
		linkSpec("kind: pulse, samples_per_symbol: 8", "density: 1e-8"):    "noise.density: it needs channel.symbol_rate",
		linkSpec("kind: pulse, rx: {bandwidth: 5G}", "sigma: 1"):           "channel.rx.bandwidth: a frequency in hertz needs",
		linkSpec("symbol_rate: 53G, tx: {rise_time: 7.5}", "sigma: 1"):     "give it with its unit",
		linkSpec("symbol_rate: 53G, tx: {rise_time: 7 UI}", "sigma: 1"):    "is not a time",
		linkSpec("symbol_rate: 53G, rx: {ctle: {zero: 21}}", "sigma: 1"):   "or hertz, as in 21.25 GHz",
		linkSpec("rx: {ctle: {poles: [1]}}", "sigma: 1"):                   "the list is too short",
		linkSpec("tx: {ffe: [0, 0]}", "sigma: 1"):                          "all values are zero",
		linkSpec("tx: {ffe: [0.9, -0,1]}", "sigma: 1"):                     "may be one number or two",
	} {
		if _, err := Parse("link.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAnOverrideAloneStartsALink(t *testing.T) {
	for assignment, section := range map[string]string{
		"channel.tx.amplitude=0.4": "channel.tx", "channel.rx.bandwidth=0.75": "channel.rx", "channel.rx.ctle.gain_db=auto": "channel.rx.ctle",
	} {
		s, err := Parse("link.yaml", []byte(linkSpec("symbol_rate: 10G", "sigma: 1")), Override{Flag: "--set", Assignment: assignment})
		if err != nil || !s.IsLink() || !s.Given(section) {
			t.Errorf("%s does not count as a part of %s: %v", assignment, section, err)
		}
	}
}
